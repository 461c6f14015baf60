/* `validate averaging` */
#include "methods/averaging/solver/nested.h"
#include "validate/trial.h"
#include <float.h>
#include <mpi.h>
#include <pintbound/averaging.h>

typedef struct solver_options {
    pint_solver_options common;
    int64_t scan;
} solver_options;

static const solver_options *own(const pint_trial *t) { return t->request->solver_options; }

enum { MOST_POINTS = 1000000, MOST_SCANNED = 1000, MOST_DRAWN = 101 };

typedef struct averaging_run {
    pint_averaging_options options;
    pint_oscillator problem;
    pint_nested solver;
    int top;
    pint_timeline fine, truth; /* by sequential fine steps, and the true solution */
    double complex *values;    /* room for two states */
} averaging_run;

typedef struct outcome {
    double error, mean_error, end_error, serial_steps; /* after the given iterations */
    double iterations;                                 /* to the tolerance */
    double history[MOST_DRAWN];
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
    PINT_TRY(pint_cascade_timing(&run->options, NULL, &t->timing, t->report, t->error));
    PINT_TRY(pint_cascade_parse(&run->options, &t->timing, t->report, &s->cascade, t->error));
    for (int l = 1; l < s->cascade.levels; l++)
        s->cascade.iterations[l] = (int64_t)pint_report_number(t->report, l - 1, "iterations");
    run->values = PINT_NEW(&t->arena, double complex, 2 * n);
    if (!run->values)
        return pint_no_memory(t->error);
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
        const bool averaged = l > 0 && !run->options.no_averaging;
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

/* The user's unknowns at point i, less those of `other`, which may be NULL. */
static const double complex *values_at(const averaging_run *run, const pint_timeline *w,
                                       const pint_timeline *other, int64_t i) {
    const double time = (double)i * run->solver.cascade.step[run->top];
    for (int k = 0; k < w->n; k++)
        run->values[k] = (pint_at(w, i)[k] - (other ? pint_at(other, i)[k] : 0)) *
                         cexp(-I * run->problem.omega[k] * time);
    pint_user_values(&run->problem, run->values, run->values + w->n);
    return run->values + w->n;
}

/* Into u->sizes: the distance at each point, in one component or, for −1, in all. */
static double distances(const averaging_run *run, const pint_timeline *u,
                        const pint_timeline *other, int component) {
    double largest = 0;
    for (int64_t i = u->first; i < u->end; i++) {
        const double complex *values = values_at(run, u, other, i);
        double sum = 0;
        for (int k = 0; k < u->n; k++)
            if (component < 0 || k == component)
                sum += pint_abs2(values[k]);
        u->sizes[i - u->first] = sqrt(sum);
        largest = isnan(sum) ? INFINITY : fmax(largest, sqrt(sum));
    }
    return pint_largest(largest);
}

static pint_status keep_solution(pint_trial *t, const averaging_run *run) {
    const pint_timeline *u = &run->solver.u[run->top];
    const size_t width = (size_t)u->n + 1;
    const size_t count = width * ((size_t)u->steps + 1);
    double complex *all =
        count < INT32_MAX ? PINT_NEW(&t->report->arena, double complex, count) : NULL;
    PINT_TRY(pint_agree(all ? PINT_OK : pint_no_memory(t->error), t->error));
    for (int64_t i = u->first; i < u->end; i++) {
        all[(size_t)i * width] = (double)i * run->solver.cascade.step[run->top];
        pint_copy(u->n,
                  i == 0 && run->problem.written ? run->problem.written->initial
                                                 : values_at(run, u, NULL, i),
                  all + (size_t)i * width + 1);
    }
    MPI_Allreduce(MPI_IN_PLACE, all, (int)count, MPI_C_DOUBLE_COMPLEX, MPI_SUM, MPI_COMM_WORLD);
    t->report->solution =
        (pint_solution){(size_t)u->steps + 1, width, (double *)all, run->problem.is_real};
    return PINT_OK;
}

static outcome iterate(const pint_trial *t, averaging_run *run, bool to_tolerance) {
    const pint_timeline *u = &run->solver.u[run->top];
    const int64_t given = run->solver.cascade.iterations[run->top];
    const double size = fmax(DBL_MIN, distances(run, &run->fine, NULL, -1));
    outcome result = {INFINITY, INFINITY, INFINITY, NAN, NAN, {0}};
    double steps = pint_nested_guess(&run->solver, run->top, 0, run->problem.initial);
    result.history[0] = distances(run, u, &run->fine, -1) / size;
    for (int64_t k = 1; k <= given || (to_tolerance && isnan(result.iterations) &&
                                       k <= pint_min(t->max_iterations, u->steps));
         k++) {
        steps += pint_nested_iterate(&run->solver, run->top, 0);
        const double error = distances(run, u, &run->fine, -1) / size;
        if (!isfinite(error))
            break;
        if (k < MOST_DRAWN)
            result.history[k] = error;
        result.iterations =
            isnan(result.iterations) && error <= t->timing.tol ? (double)k : result.iterations;
        if (k != given)
            continue;
        distances(run, u, &run->truth, run->problem.watched);
        result.end_error = pint_largest(
            u->end > u->steps && u->first < u->end ? u->sizes[u->steps - u->first] : 0);
        distances(run, u, &run->truth, -1);
        result.error = error;
        result.mean_error = pint_exact_sum(u->sizes, u->end - u->first) / (double)(u->steps + 1);
        result.serial_steps = steps;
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
                                                             .options = &options,
                                                             .solver_options = t->options},
                                             &advice, t->error)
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
                       "window of the coarsest level", "relative error, and defect",
                       PINT_LOG_X | PINT_LOG_Y);
    pint_picture_rows(t->report, "window", "observed", PINT_OBSERVED);
    pint_picture_rows(t->report, "window", "accumulated_defect", PINT_DASHED);
    pint_picture_mark(t->report, "Recommended", pint_get_number(&t->report->summary, "window"),
                      pint_get_number(&t->report->summary, "observed"));
    return PINT_OK;
}

static void draw(const pint_trial *t, const outcome *result) {
    const double factor = pint_get_number(&t->report->summary, "factor");
    const double predicted = pint_get_number(&t->report->summary, "iterations");
    pint_picture_begin(t->report, "Averaging: the run beside its estimate",
                       "iteration on the coarsest level", "distance from sequential stepping",
                       PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_curve(t->report, "Estimated rate", PINT_SOLID);
    for (int k = 0; k <= predicted && k < MOST_DRAWN; k++)
        pint_picture_point(t->report, k, result->history[0] * pow(factor, k));
    pint_picture_curve(t->report, "Observed", PINT_OBSERVED);
    for (int k = 0; k < MOST_DRAWN; k++)
        pint_picture_point(t->report, k, result->history[k]);
    pint_picture_level(t->report, "Tolerance", t->timing.tol);
    pint_picture_mark(t->report, "Predicted iterations", predicted, t->timing.tol);
}

static pint_status observe(pint_trial *t, averaging_run *run) {
    if (isinf(distances(run, &run->fine, NULL, -1)))
        return pint_bad_data(t->error, "the solution blows up, even with sequential fine steps; "
                                       "check the signs of the terms, or take more --steps");
    const outcome result =
        iterate(t, run, !run->options.iterations || own(t)->scan || t->options->max_iterations);
    if (isinf(result.error) && !own(t)->scan)
        return pint_fail(t->error, PINT_FAILED, "the solver blew up; use %s",
                         run->options.no_averaging ? "averaging, or smaller coarse steps"
                                                   : "a wider --window, or smaller steps");
    pint_record *summary = &t->report->summary;
    draw(t, &result);
    if (!run->options.iterations && isnan(result.iterations))
        pint_warn(t->report, "the run stopped short of --tol");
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
    if (o->no_averaging && own(t)->scan)
        return pint_bad_usage(t->error, "--no-averaging has no window; leave out --scan");
    if (own(t)->scan == 1 || own(t)->scan > MOST_SCANNED)
        return pint_bad_usage(t->error, "--scan takes 2 to %d windows", MOST_SCANNED);
    PINT_TRY(pint_problem_open(&t->arena, o, t->request->source, t->request->run, &run->problem,
                               t->error));
    PINT_TRY(pint_trial_predict(t, o));
    o->coarsen = pint_report_text(t->report, PINT_SUMMARY, "coarsen");
    PINT_TRY(set_up(t, run));
    PINT_TRY(pint_agree(make_steps(t, run, t->report), t->error));
    PINT_TRY(observe(t, run));
    PINT_TRY(keep_solution(t, run));
    return own(t)->scan ? scan(t, run) : PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {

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
    .takes = PINT_TAKES_PLOT | PINT_TAKES_SOLUTION,
    .options = options,
    .options_size = sizeof(solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "level window iterations observed_iterations observed step coarsen "
                          "speedup mean_error end_error holds"}};
