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

bool pint_is_replayed(const pint_hierarchy *h, int64_t processors) {
    return pint_min(processors, h->steps[0] + 1) <= PINT_MOST_REPLAYED;
}

/* In the formula the start costs half a cycle. */
double pint_time_by_solver(const pint_space *space, const pint_forecast_options *o,
                           const pint_candidate *c, int64_t processors, double iterations,
                           double *cycle) {
    const pint_hierarchy *h = &c->hierarchy;
    const bool skips = pint_is_on(o->skip);
    pint_machine machine = pint_machine_of(space, c);
    machine.processors = processors;
    if (isinf(iterations))
        return INFINITY;
    if (pint_is_replayed(h, processors))
        return pint_replay_time(space->solver->schedule, h, &machine, skips, iterations, cycle);
    const double each = pint_cycle_time(h, &machine);
    if (cycle)
        *cycle = each;
    return pint_mgrit_time(h, &machine, each,
                           iterations + skips * (0.5 - space->solver->program.start_is_line));
}

pint_status pint_count_mgrit_steps(pint_prediction *p, const pint_program *self,
                                   const pint_forecast_options *run, const pint_log *log,
                                   const pint_machine *machine, double *time) {
    const pint_mgrit_solver *solver = pint_solver_of(self);
    pint_hierarchy h;
    int fewest = 0;
    /* XBraid states only the most levels, and lists the factors of those that it has. */
    const pint_hierarchy_text text = {run->coarsen, solver->coarsens_itself ? NULL : run->levels,
                                      run->relax, NULL, run->cycle};
    pint_report *discarded = pint_report_new("");
    pint_status status =
        discarded ? pint_hierarchy_parse(&text, run->steps, discarded, &h, &fewest, p->error)
                  : pint_no_memory(p->error);
    pint_report_free(discarded);
    PINT_TRY(status == PINT_OK ? pint_hierarchy_count_steps(&h, p->error) : status);
    if (!pint_is_replayed(&h, machine->processors))
        return pint_bad_usage(p->error, "a pilot run may have at most 2^21 ranks");
    *time = pint_replay_time(solver->schedule, &h, machine,
                             solver->times_start && pint_is_on(run->skip),
                             log->end - self->first_number, NULL);
    return isnan(*time) ? pint_no_memory(p->error) : PINT_OK;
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
    const int64_t processors = c->steppers->machine.processors;
    double cycle = 0;
    if (isfinite(limit)) {
        const double excess =
            pint_time_by_solver(space, o, c, processors, most, &cycle) - limit * (1 + 1e-9);
        most = (int)fmax(1, most - fmax(0, ceil(excess / cycle)));
    }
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
                  : pint_time_by_solver(space, o, c, processors, c->iterations, NULL);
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
    for (pint_candidate *c = ranking->best; c < ranking->best + ranking->count; c++) {
        pint_ending end;
        PINT_TRY(follow(space, brief, c, 1, (pint_log_forecast){.bounded = true}, &end, error));
        c->factor = end.factor;
    }
    return PINT_OK;
}
