#include "methods/mgrit/tune/by_solver.h"

#include "command/program.h"
#include "core/names.h"
#include "methods/mgrit/predict.h"
#include "methods/mgrit/tune/settings.h"

int pint_affordable_forecasts(const pint_space *space) {
    const double values = (double)space->problem->count * (double)space->fixed.steps[0];
    return (int)fmax(PINT_FINALISTS, fmin(PINT_SHORTLIST, 2e9 / values));
}

static pint_status forecast(pint_arena *arena, const pint_space *space, const pint_tune_options *o,
                            const pint_candidate *c, double stretch, pint_report **report,
                            pint_error *error) {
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
        .max_iterations = (int64_t)fmin(1000, fmax(100, 2 * c->iterations)),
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
    return pint_forecast(space->problem, &options, space->run, report, error);
}

/* The start costs about half a cycle; XBraid counts it as an iteration, and PyMGRIT does not. */
pint_status pint_count_by_solver(const pint_space *space, const pint_tune_options *o,
                                 pint_candidate *c, double stretch, pint_error *error) {
    pint_arena scratch = {0};
    pint_report *report = NULL;
    PINT_TRY(pint_leave(&scratch, forecast(&scratch, space, o, c, stretch, &report, error)));
    const int silent = isnan(pint_report_number(report, 0, "residual"));
    const double last =
        pint_report_number(report, (int64_t)pint_report_rows(report) - 1, "residual");
    const double target = fmax(pint_report_number(report, PINT_INPUT, "abs_tol"),
                               pint_report_number(report, PINT_INPUT, "tol") *
                                   pint_report_number(report, silent, "residual"));
    const bool starts = !o->skip || pint_same_name(o->skip, "on");
    c->iterations = pint_report_number(report, PINT_SUMMARY, "iterations");
    c->time =
        last <= target ? pint_time_of(space, c, c->iterations - silent + 0.5 * starts) : INFINITY;
    pint_report_free(report);
    return PINT_OK;
}

pint_status pint_rank_by_solver(const pint_space *space, const pint_tune_options *options,
                                pint_ranking *ranking, pint_error *error) {
    const int count = (int)pint_min(ranking->count, pint_affordable_forecasts(space));
    ranking->count = 0;
    for (int i = 0; i < count; i++) {
        pint_candidate c = ranking->best[i];
        PINT_TRY(pint_count_by_solver(space, options, &c, 1, error));
        pint_enter_ranking(space, ranking, PINT_SHORTLIST, &c);
    }
    return PINT_OK;
}
