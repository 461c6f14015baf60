#include "methods/mgrit/tune/by_solver.h"

#include "command/program.h"
#include "core/names.h"
#include "methods/mgrit/predict.h"
#include "methods/mgrit/tune/boundary_nodes.h"
#include "methods/mgrit/tune/settings.h"

int pint_affordable_forecasts(const pint_space *space) {
    const double values = (double)space->problem->count * (double)space->fixed.steps[0];
    return (int)fmax(PINT_FINALISTS, fmin(PINT_SHORTLIST, 2e9 / values));
}

/* The start costs about half a cycle; XBraid counts it as an iteration, and PyMGRIT does not. */
static double time_with(const pint_space *space, const pint_tune_options *o,
                        const pint_candidate *c, double iterations, bool silent) {
    const bool starts = !o->skip || pint_same_name(o->skip, "on");
    return isinf(iterations) ? INFINITY
                             : pint_time_of(space, c, iterations - silent + 0.5 * starts);
}

/* Smooth data need far fewer iterations than the worst case, and the rivals tell how many. */
static pint_status forecast(pint_arena *arena, const pint_space *space, const pint_tune_options *o,
                            pint_candidate *c, double stretch, const pint_ranking *rivals,
                            pint_error *error) {
    const int known = rivals ? (int)pint_min(rivals->count, PINT_FINALISTS) : 0;
    const double limit = known == PINT_FINALISTS ? rivals->best[known - 1].time : INFINITY;
    const double likely =
        fmin(c->iterations, known ? 1.25 * rivals->best[known - 1].iterations : 10) + 2;
    int most = (int)fmin(1000, fmax(100, 2 * c->iterations));
    while (most > 1 && time_with(space, o, c, most, true) > limit * (1 + 1e-9))
        most--;
    pint_record setting = {.arena = arena};
    pint_hierarchy_record(&c->hierarchy, &setting);
    const pint_method *const *methods =
        c->lineup->methods[0] && !pint_is_designed(c) ? c->lineup->methods : NULL;
    const char *levels = pint_printf(arena, "%d", c->hierarchy.levels);
    if (arena->failed)
        return pint_no_memory(error);
    const bool stepped = !pint_holds_dt(space->problem);
    const pint_forecast_options options = {
        sizeof options,
        o->steps,
        stepped ? space->dt * stretch : 0,
        .method = methods ? NULL : pint_methods_text(arena, c),
        .methods = methods,
        .method_count = methods ? (size_t)c->hierarchy.levels : 0,
        .tol = o->tol,
        .abs_tol = o->abs_tol,
        .max_iterations = most,
        .solver = o->solver,
        .initial = o->initial,
        .forcing = o->forcing,
        .coarsen_space = c->halvings ? pint_halvings_text(arena, c) : NULL,
        .coarsen = pint_find_cell(&setting, "coarsen")->text,
        .levels = levels,
        .relax = pint_find_cell(&setting, "relax")->text,
        .weight = pint_find_cell(&setting, "weight")->text,
        .cycle = c->hierarchy.f_cycle ? "F" : "V",
        .guess = o->guess,
        .skip = o->skip,
        .min_coarse = !space->one_weight};
    const pint_program *program = pint_mgrit_programs;
    while (program[1].name && !pint_same_name(program->name, o->solver))
        program++;
    pint_ending end;
    PINT_TRY(pint_forecast_ending(program, space->problem, &options, (int)fmin(most, likely),
                                  most < c->iterations, space->run, &end, error));
    c->iterations = end.iterations;
    c->typical = end.typical;
    c->room = end.room;
    /* XBraid's first lines come before its first correction. */
    const double cycles = end.iterations - (program->first_number ? 0 : 1 + isnan(end.first));
    c->time = pint_boundary_iterations(space, c) > cycles
                  ? INFINITY
                  : time_with(space, o, c, end.iterations, isnan(end.first));
    return PINT_OK;
}

pint_status pint_count_by_solver(const pint_space *space, const pint_tune_options *o,
                                 pint_candidate *c, double stretch, const pint_ranking *rivals,
                                 pint_error *error) {
    pint_arena scratch = {0};
    return pint_leave(&scratch, forecast(&scratch, space, o, c, stretch, rivals, error));
}

pint_status pint_rank_by_solver(const pint_space *space, const pint_tune_options *options,
                                pint_ranking *ranking, pint_error *error) {
    const int count = (int)pint_min(ranking->count, pint_affordable_forecasts(space));
    ranking->count = 0;
    for (int i = 0; i < count; i++) {
        pint_candidate c = ranking->best[i];
        PINT_TRY(pint_count_by_solver(space, options, &c, 1, ranking, error));
        pint_enter_ranking(space, ranking, PINT_SHORTLIST, &c);
    }
    return PINT_OK;
}
