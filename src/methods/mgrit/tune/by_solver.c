#include "methods/mgrit/tune/by_solver.h"

#include "command/program.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/tune/boundary_nodes.h"
#include "methods/mgrit/tune/snippet.h"

static int affordable_forecasts(const pint_space *space) {
    enum { WORK_OF_A_VALUE = 50 };
    enum { REHEARSED = 3, PROJECTED = 24 };
    const pint_spectrum *full = pint_unprojected(space->problem);
    if (full->large)
        return space->problem->explicit_part.order || full->given.transfer_count ? REHEARSED
                                                                                 : PROJECTED;
    const double values = (double)space->problem->count * (double)space->fixed.steps[0];
    return (int)fmax(PINT_FINALISTS,
                     fmin(PINT_SHORTLIST, PINT_FORECASTS_LIMIT / WORK_OF_A_VALUE / values));
}

double pint_time_by_solver(const pint_space *space, const pint_forecast_options *o,
                           const pint_candidate *c, double iterations, bool silent) {
    const bool starts = pint_is_on(o->skip);
    return isinf(iterations) ? INFINITY
                             : pint_time_of(space, c, iterations - silent + 0.5 * starts);
}

static pint_status follow(const pint_space *space, pint_forecast_options o, const pint_candidate *c,
                          double stretch, pint_log_forecast how, pint_ending *end,
                          pint_error *error) {
    pint_arena arena = {0};
    pint_record setting = {.arena = &arena};
    pint_hierarchy_record(&c->hierarchy, &setting);
    o.levels = pint_printf(&arena, "%d", c->hierarchy.levels);
    if (arena.failed)
        return pint_leave(&arena, pint_no_memory(error));
    o.t_end = 0;
    o.dt = pint_holds_dt(space->problem) || space->problem->changes.times ? 0 : space->dt * stretch;
    o.methods = c->steppers->methods[0] && !pint_is_designed(c) ? c->steppers->methods : NULL;
    o.method_count = o.methods ? (size_t)c->hierarchy.levels : 0;
    o.method = o.methods ? NULL : pint_methods_text(&arena, c);
    o.coarsen_space = c->halvings ? pint_halvings_text(&arena, c) : NULL;
    o.coarsen = pint_find_cell(&setting, "coarsen")->text;
    o.relax = pint_find_cell(&setting, "relax")->text;
    o.weight = pint_find_cell(&setting, "weight")->text;
    o.cycle = c->hierarchy.f_cycle ? "F" : "V";
    o.min_coarse = space->solver->coarsens_itself;
    return pint_leave(&arena, pint_forecast_ending(&space->solver->program, space->problem, &o, how,
                                                   space->run, end, error));
}

/* Smooth data need far fewer iterations than the worst case, and the rivals tell how many. */
pint_status pint_count_by_solver(const pint_space *space, const pint_forecast_options *o,
                                 pint_candidate *c, double stretch, const pint_ranking *rivals,
                                 pint_error *error) {
    const int known = rivals ? (int)pint_min(rivals->count, PINT_FINALISTS) : 0;
    const double limit = known == PINT_FINALISTS ? rivals->best[known - 1].time : INFINITY;
    const double likely =
        fmin(c->iterations, known ? 1.25 * rivals->best[known - 1].iterations : 10) + 2;
    int most = (int)fmin(1000, fmax(100, 2 * c->iterations));
    while (most > 1 && pint_time_by_solver(space, o, c, most, true) > limit * (1 + 1e-9))
        most--;
    pint_forecast_options options = *o;
    options.max_iterations = most;
    const pint_log_forecast how = {.likely_lines = (int)fmin(most, likely),
                                   .screened = most < c->iterations};
    pint_ending end;
    PINT_TRY(follow(space, options, c, stretch, how, &end, error));
    /* Too few vectors make a run look faster than it is. */
    c->iterations = end.unsettled ? fmax(c->iterations, end.iterations) : end.iterations;
    c->ending = end;
    /* These lines come before the first correction. */
    const double cycles = end.iterations - !space->solver->after_cycle - isnan(end.first);
    c->time = pint_boundary_iterations(space, c) > cycles
                  ? INFINITY
                  : pint_time_by_solver(space, o, c, c->iterations, isnan(end.first));
    return PINT_OK;
}

pint_status pint_rank_by_solver(const pint_space *space, const pint_forecast_options *options,
                                pint_ranking *ranking, pint_error *error) {
    const int count = (int)pint_min(ranking->count, affordable_forecasts(space));
    ranking->cut_short |= count < ranking->count;
    ranking->count = 0;
    for (int i = 0; i < count; i++) {
        pint_candidate c = ranking->best[i];
        PINT_TRY(pint_count_by_solver(space, options, &c, 1, ranking, error));
        pint_enter_ranking(space, ranking, PINT_SHORTLIST, &c);
    }
    return PINT_OK;
}

pint_status pint_bound_equation_form(const pint_space *space, const pint_forecast_options *options,
                                     pint_ranking *ranking, pint_error *error) {
    pint_forecast_options brief = *options;
    brief.max_iterations = 1;
    const int count = ranking->count;
    ranking->count = 0;
    for (int i = 0; i < count; i++) {
        pint_candidate c = ranking->best[i];
        pint_ending end;
        PINT_TRY(follow(space, brief, &c, 1, (pint_log_forecast){.bounded = true}, &end, error));
        c.factor = end.factor;
        if (pow(c.factor, c.iterations) <= fmax(1, c.ending.room) ||
            c.iterations >= pint_finite_termination(&c.hierarchy))
            ranking->best[ranking->count++] = c;
    }
    return PINT_OK;
}
