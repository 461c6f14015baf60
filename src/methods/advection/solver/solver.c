/* `validate advection`: a sine wave, stepped on the grid and compared with the travelling one. */
#include "validate/trial.h"
#include <pintbound/advection.h>

static double input(const pint_trial *t, const char *key) {
    return pint_get_number(&t->report->input, key);
}

static double wave_at(const pint_trial *t, int point, double time) {
    return input(t, "amplitude") *
           sin(2 * PINT_PI * input(t, "wavenumber") * (point / input(t, "points") - fmod(time, 1)));
}

static pint_status measure(pint_trial *t, const pint_advection_options *options,
                           pint_spectrum *grid) {
    const double dt = input(t, "cfl") / input(t, "points");
    const double steps = input(t, "periods") / dt;
    if (fabs(steps - round(steps)) > 1e-9 * steps || steps > INT32_MAX)
        return pint_bad_usage(
            t->error,
            "periods * points / cfl must be a whole number of steps, below 2^31; change --cfl");
    grid->model = (pint_model){.equation = PINT_ADVECTION,
                               .boundary = PINT_PERIODIC,
                               .dim = 1,
                               .n = options->points,
                               .points = options->points,
                               .width = 1 / (double)options->points,
                               .speed = 1};
    PINT_TRY(pint_stencil_parse("--stencil", pint_report_text(t->report, PINT_INPUT, "stencil"),
                                &grid->model.stencil, t->error));
    PINT_TRY(pint_trial_begin(
        t, grid,
        (pint_timing){
            .steps = llround(steps), .dt = dt, .method = options->method, .tol = options->tol},
        0, false));
    pint_step_operator step;
    PINT_TRY(pint_make_step(&t->system, &t->timing, 0, dt, &step, t->error));
    for (int i = 0; i < t->system.n; i++) {
        t->initial[i] = wave_at(t, i, 0);
        t->spare[i] = wave_at(t, i, input(t, "periods"));
    }
    pint_take_steps(&step, 0, t->timing.steps, t->initial, t->initial);
    const double observed =
        sqrt(pint_distance_squared(&t->system, t->initial, t->spare) / t->system.n);
    pint_record *summary = &t->report->summary;
    const double error = pint_get_number(summary, "error");
    pint_put_number(summary, "observed", isnan(observed) ? INFINITY : observed);
    /* In an unstable scheme round-off grows in other waves, which `error` is not about. */
    pint_judge(t, summary,
               pint_within(fabs(observed - error),
                           1e-6 * error + 16 * DBL_EPSILON *
                                              (steps + input(t, "points") * input(t, "periods")) *
                                              input(t, "amplitude")),
               input(t, "cfl") <= pint_get_number(summary, "max_cfl"));
    pint_picture_curve(t->report, "Observed", PINT_OBSERVED);
    pint_picture_point(t->report, input(t, "points"), observed * sqrt(2) / input(t, "amplitude"));
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    const pint_advection_options *options = t->request->options;
    PINT_TRY(pint_trial_predict(t, options));
    if (!options->points)
        return pint_bad_usage(t->error, "give --points, the size of the grid to run on");
    pint_spectrum grid = {.kind = PINT_MODEL, .source.model = "advection"};
    return measure(t, options, &grid);
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_key keys[] = {PINT_TRIAL_KEYS, {0}};

const pint_command pint_advection_solver = {
    .name = "advection",
    .summary = "Measure the error of an advection scheme.",
    .example = "--stencil u3 --method ssprk3 --cfl 0.5 --points 128",
    .takes = PINT_TAKES_PLOT,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "error observed estimate holds", .figure = "error"}};
