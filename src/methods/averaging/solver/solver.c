/* `validate averaging` */
#include "methods/averaging/solver/nested.h"
#include "validate/trial.h"
#include <pintbound/averaging.h>

typedef struct solver_options {
    pint_solver_options common;
    const char *problem;
    int64_t scan;
    int no_averaging;
} solver_options;

static const solver_options *own(const pint_trial *t) { return t->request->solver_options; }

enum { MOST_POINTS = 1000000, MOST_SCANNED = 1000 };

typedef struct averaging_run {
    pint_averaging_options options;
    pint_oscillator problem;
    pint_nested solver;
    int top;
    pint_timeline fine, truth; /* by sequential fine steps, and the true solution */
} averaging_run;

typedef struct outcome {
    double error, mean_error, end_error, serial_steps; /* after the given iterations */
    double iterations;                                 /* to the tolerance */
} outcome;

static pint_status step_through(pint_trial *t, averaging_run *run, int refinement,
                                const pint_timeline *line) {
    const pint_cascade *c = &run->solver.cascade;
    const int64_t between = t->timing.steps / c->run[run->top] * refinement;
    pint_modulation step;
    PINT_TRY(pint_modulation_make(&t->arena, &run->problem, &c->methods[0]->tableau,
                                  c->step[0] / refinement, 0, 1, &step, t->error));
    pint_copy(line->n, run->problem.initial, line->values);
    for (int64_t i = 0; i < line->end; i++) {
        for (int64_t k = (i - 1) * between; i > 0 && k < i * between; k++)
            pint_modulation_step(&step, (double)k * step.dt, line->values, line->values);
        if (i >= line->first)
            pint_copy(line->n, line->values, pint_at(line, i));
    }
    return PINT_OK;
}

static pint_status set_up(pint_trial *t, averaging_run *run) {
    pint_nested *s = &run->solver;
    const int n = run->problem.n;
    PINT_TRY(pint_cascade_parse(&run->options, &t->timing, t->report, &s->cascade, t->error));
    run->top = s->cascade.levels - 1;
    pint_timeline *const shared[] = {&s->u[run->top], &s->coarse[run->top], &s->jump[run->top],
                                     &run->fine, &run->truth};
    for (size_t i = 0; i < PINT_COUNT(shared); i++)
        PINT_TRY(
            pint_timeline_make(&t->arena, n, s->cascade.run[run->top], 1, shared[i], t->error));
    for (int i = 3; i < 3 * run->top; i++)
        PINT_TRY(pint_timeline_make_local(
            &t->arena, n, s->cascade.run[i / 3],
            (pint_timeline *[]){s->u, s->coarse, s->jump}[i % 3] + i / 3, t->error));
    PINT_TRY(step_through(t, run, 1, &run->fine));
    for (int64_t i = run->truth.first; run->problem.exact && i < run->truth.end; i++)
        run->problem.exact(&run->problem, (double)i * s->cascade.step[run->top],
                           pint_at(&run->truth, i));
    if (!run->problem.exact && run->problem.refinement == 1)
        run->truth = run->fine;
    return run->problem.exact || run->problem.refinement == 1
               ? PINT_OK
               : step_through(t, run, run->problem.refinement, &run->truth);
}

static pint_status make_steps(pint_trial *t, averaging_run *run, const pint_report *advice) {
    const pint_cascade *c = &run->solver.cascade;
    for (int l = 0; l < c->levels; l++) {
        const bool averaged = l > 0 && !own(t)->no_averaging;
        const double points = averaged ? pint_report_number(advice, l - 1, "quadrature_points") : 1;
        if (!(points <= MOST_POINTS))
            return pint_bad_usage(
                t->error, "the window of level %d needs more than %d quadrature points; shorten it",
                l, MOST_POINTS);
        PINT_TRY(pint_modulation_make(&t->arena, &run->problem, &c->methods[l]->tableau, c->step[l],
                                      averaged ? pint_report_number(advice, l - 1, "window") : 0,
                                      (int)points, &run->solver.step[l], t->error));
    }
    return PINT_OK;
}

/* Into u->sizes: the distance at each point, in one component or, for −1, in all. */
static double distances(const pint_timeline *u, const pint_timeline *other, int component) {
    double largest = 0;
    for (int64_t i = u->first; i < u->end; i++) {
        double sum = 0;
        for (int k = 0; k < u->n; k++)
            if (component < 0 || k == component)
                sum += pint_abs2(pint_at(u, i)[k] - (other ? pint_at(other, i)[k] : 0));
        u->sizes[i - u->first] = sqrt(sum);
        largest = isnan(sum) ? INFINITY : fmax(largest, sqrt(sum));
    }
    return pint_largest(largest);
}

static outcome iterate(const pint_trial *t, averaging_run *run, bool to_tolerance) {
    const pint_timeline *u = &run->solver.u[run->top];
    const int64_t given = run->solver.cascade.iterations[run->top];
    const double size = distances(&run->fine, NULL, -1);
    outcome result = {INFINITY, INFINITY, INFINITY, NAN, NAN};
    double steps = pint_nested_guess(&run->solver, run->top, 0, run->problem.initial);
    for (int64_t k = 1; k <= given || (to_tolerance && isnan(result.iterations) &&
                                       k <= pint_min(t->max_iterations, u->steps));
         k++) {
        steps += pint_nested_iterate(&run->solver, run->top, 0);
        const double error = distances(u, &run->fine, -1) / size;
        if (!isfinite(error))
            break;
        result.iterations =
            isnan(result.iterations) && error <= t->timing.tol ? (double)k : result.iterations;
        if (k != given)
            continue;
        distances(u, &run->truth, run->problem.watched);
        result.end_error = pint_largest(
            u->end > u->steps && u->first < u->end ? u->sizes[u->steps - u->first] : 0);
        distances(u, &run->truth, -1);
        result =
            (outcome){error, pint_exact_sum(u->sizes, u->end - u->first) / (double)(u->steps + 1),
                      result.end_error, steps, result.iterations};
    }
    return result;
}

static pint_status scan_window(pint_trial *t, averaging_run *run, const char *finer_windows,
                               double window) {
    pint_averaging_options options = run->options;
    pint_report *advice = NULL;
    options.window = pint_printf(&t->arena, "%s%s", finer_windows, pint_exact_text(window).text);
    pint_status status =
        options.window ? pint_run_prediction(&(pint_request){pint_predictor_of(t->request->command),
                                                             .options = &options},
                                             PINT_ALLOW_IDLE, &advice, t->error)
                       : pint_no_memory(t->error);
    status = pint_agree(status == PINT_OK ? make_steps(t, run, advice) : status, t->error);
    if (status == PINT_OK) {
        const outcome result = iterate(t, run, true);
        pint_record *row = pint_add_row(t->report);
        pint_put_number(row, "window", window);
        pint_put_number(row, "defect", pint_report_number(advice, run->top - 1, "defect"));
        pint_put_number(row, "accumulated_defect",
                        pint_report_number(advice, run->top - 1, "accumulated_defect"));
        pint_put_number(row, "observed", result.error);
        pint_put_count(row, "observed_iterations", result.iterations);
    }
    pint_report_free(advice);
    return status;
}

static pint_status scan(pint_trial *t, averaging_run *run) {
    const char *finer = "";
    for (int l = 1; finer && l < run->top; l++)
        finer = pint_printf(&t->arena, "%s%s,", finer,
                            pint_exact_text(run->solver.step[l].window).text);
    if (!finer)
        return pint_no_memory(t->error);
    pint_put_number(&t->report->summary, "window", run->solver.step[run->top].window);
    t->report->row_count = 0;
    for (int64_t k = 0; k < own(t)->scan; k++)
        PINT_TRY(scan_window(t, run, finer,
                             run->solver.cascade.step[run->top] / 8 *
                                 pow(64, (double)k / (double)(own(t)->scan - 1))));
    pint_picture_begin(t->report, "Averaging: error and defect against window",
                       "window of the coarsest level", "size", PINT_LOG_X | PINT_LOG_Y);
    pint_picture_rows(t->report, "window", "observed", PINT_JOINED_DOTS);
    pint_picture_rows(t->report, "window", "accumulated_defect", PINT_DASHED);
    return PINT_OK;
}

static pint_status observe(pint_trial *t, averaging_run *run) {
    const outcome result =
        iterate(t, run, !run->options.iterations || own(t)->scan || t->options->max_iterations);
    if (isinf(result.error) && !own(t)->scan)
        return pint_fail(t->error, PINT_FAILED, "the solver blew up; use %s",
                         own(t)->no_averaging ? "averaging, or smaller coarse steps"
                                              : "a wider --window, or smaller steps");
    pint_record *summary = &t->report->summary;
    pint_put_number(summary, "observed", result.error);
    pint_put_count(summary, "observed_iterations", result.iterations);
    pint_put_count(summary, "observed_serial_steps", result.serial_steps);
    pint_put_number(summary, "mean_error", result.mean_error);
    pint_put_number(summary, "end_error", result.end_error);
    const bool counted = result.serial_steps == pint_get_number(summary, "serial_steps");
    const pint_outcome found =
        pint_both(counted ? PINT_UNTESTED : PINT_BROKEN,
                  pint_within(result.end_error, pint_get_number(summary, "bound")));
    pint_judge(t, summary, isinf(result.error) ? PINT_UNTESTED : found, true);
    pint_note(t->report,
              "After the given iterations, observed is the largest relative distance from "
              "sequential fine stepping; mean_error and end_error are against the true solution.");
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    averaging_run *run = PINT_NEW(&t->arena, averaging_run, 1);
    if (!run)
        return pint_no_memory(t->error);
    pint_averaging_options *o = &run->options;
    *o = *(const pint_averaging_options *)t->request->options;
    if (o->frequencies || o->weights || (own(t)->no_averaging && (o->window || own(t)->scan)))
        return pint_bad_usage(t->error, "--problem brings its own frequencies and weights, and "
                                        "--no-averaging has no window; leave those options out");
    if (own(t)->scan == 1 || own(t)->scan > MOST_SCANNED)
        return pint_bad_usage(t->error, "--scan takes 2 to %d windows", MOST_SCANNED);
    PINT_TRY(pint_oscillator_open(&t->arena, own(t)->problem, &run->problem, t->error));
    o->frequency_values = run->problem.frequencies;
    o->weight_values = run->problem.weights;
    o->frequency_count = run->problem.frequency_count;
    PINT_TRY(pint_trial_predict(t, o));
    pint_put_text(&t->report->input, "problem", own(t)->problem);
    PINT_TRY(set_up(t, run));
    PINT_TRY(pint_agree(make_steps(t, run, t->report), t->error));
    PINT_TRY(observe(t, run));
    return own(t)->scan ? scan(t, run) : PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {
    {"problem", "P", PINT_OPTION_TEXT, offsetof(solver_options, problem),
     .help = "decay, oscillation:R, three-scale, spring or shallow-water:BURGER"},
    {"no-averaging", NULL, PINT_OPTION_FLAG, offsetof(solver_options, no_averaging),
     .help = "Solve the unaveraged equation on every level"},
    {"scan", "N", PINT_OPTION_COUNT, offsetof(solver_options, scan),
     .help = "A row for each of N coarsest windows, from 1/8 to 8 steps"},
    PINT_LIMIT_OPTION,
    {0}};

static const pint_key keys[] = {
    PINT_TRIAL_KEYS,
    {"observed_serial_steps", "Observed serial steps", "The longest chain of steps"},
    {"mean_error", "Mean error", "Over the coarsest points"},
    {"end_error", "Error at the end", "Of the run"},
    {0}};

const pint_command pint_averaging_solver = {
    .name = "averaging",
    .summary = "Run multi-level Parareal with averaging on a nonlinear problem.",
    .example = "--problem spring --t-end 50 --steps 1000 --coarsen 10,10 --iterations 2,3",
    .takes = PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "level window iterations observed_iterations observed step coarsen "
                          "speedup mean_error end_error holds"}};
