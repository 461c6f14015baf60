#include "validate/trial.h"

#include "core/host.h"
#include "core/names.h"
#include "core/number_text.h"
#include "read/system_file.h"
#include "validate/burgers.h"

/* A ratio is only reported if both norms are this far above round-off. */
static const double CLEAR_OF_NOISE = 30;

static pint_status read_options(pint_trial *t) {
    static const char *const guesses[] = {"random", "coarse", "worst"};
    int guess = 0;
    if (t->options->guess)
        PINT_TRY(pint_choose("--guess", t->options->guess, guesses, PINT_COUNT(guesses), &guess,
                             t->error));
    if (t->options->burgers && t->options->guess && guess != PINT_COARSE_GUESS)
        return pint_bad_usage(t->error, "--burgers starts from a smooth guess; leave out --guess");
    t->guess = t->options->burgers ? PINT_COARSE_GUESS : (pint_guess)guess;
    if (t->options->max_iterations > PINT_MAX_ITERATIONS ||
        t->options->seed != floor(t->options->seed) || t->options->seed > (double)PINT_MAX_STEPS)
        return pint_bad_usage(
            t->error, "--max-iterations is at most %d, and --seed a whole number up to 2^53",
            PINT_MAX_ITERATIONS);
    t->max_iterations = t->options->max_iterations ? (int)t->options->max_iterations : 100;
    return PINT_OK;
}

static void put_holds(pint_record *record, pint_outcome outcome) {
    if (outcome == PINT_UNTESTED)
        pint_put_number(record, "holds", NAN);
    else
        pint_put_flag(record, "holds", outcome == PINT_OBEYED);
}

static void announce(pint_trial *t) {
    static const char *const outcomes[] = {"No proven bound was tested, so holds is empty",
                                           "Every bound that it tested held", "It broke a bound"};
    pint_report *report = t->report;
    const pint_record *last = &report->summary;
    if (!pint_find_cell(last, "observed_iterations") && report->row_count)
        last = report->rows[report->row_count - 1];
    const double taken = pint_get_number(last, "observed_iterations");
    const double predicted = pint_get_number(&report->summary, "iterations");
    const char *run = "ran";
    if (!isnan(taken))
        run = pint_text(&t->arena, "took %s iteration%s%s", pint_rounded(taken, 9).text,
                        taken == 1 ? "" : "s",
                        isfinite(predicted) ? pint_text(&t->arena, " against %s predicted",
                                                        pint_rounded(predicted, 9).text)
                                            : "");
    pint_headline(report, "The real solver %s. %s.", run, outcomes[t->outcome]);
}

pint_status pint_run_trial(const pint_request *request, pint_status (*solve)(pint_trial *t),
                           pint_report **report, pint_error *error) {
    pint_trial t = {.request = request,
                    .options = request->solver_options,

                    .error = error};
    pint_status status = read_options(&t);
    if (status == PINT_OK) {
        const pint_host_state host = pint_host_save(request->run->threads);
        status = pint_host_restore(&host, solve(&t));
    }
    if (status == PINT_OK) {
        t.report->command = pint_printf(&t.report->arena, "validate %s", t.report->command);
        pint_put_count(&t.report->input, "ranks", pint_rank_count());
        pint_put_count(&t.report->input, "seed", t.options->seed);
        pint_put_text(&t.report->input, "guess", t.options->guess);
        pint_put_number(&t.report->input, "claim", t.options->claim > 0 ? t.options->claim : NAN);
        put_holds(&t.report->summary, t.outcome);
        announce(&t);
        if (t.outcome == PINT_BROKEN)
            pint_warn(t.report, "an observation broke %s",
                      t.options->claim > 0 ? "the claimed factor" : "a proven bound");
    }
    pint_system_close(&t.system);
    pint_timing_close(&t.timing);
    return pint_leave(&t.arena, pint_report_finish(t.report, status, report, error));
}

pint_status pint_trial_predict(pint_trial *t, const void *options) {
    pint_request request = *t->request;
    request.command = pint_predictor_of(request.command);
    request.options = options;
    PINT_TRY(pint_run_prediction(&request, &t->report, t->error));
    t->report->legend = pint_legend_of(t->request->command);
    return PINT_OK;
}

static pint_status prepare_for_changes(pint_trial *t, const pint_spectrum *spectrum) {
    const pint_written_system *system = spectrum->changes.system;
    if (t->options->burgers || t->guess == PINT_WORST_GUESS)
        return pint_bad_usage(t->error, "--burgers and --guess worst are for equal steps and a "
                                        "constant L; leave them out");
    if (system && t->options->guess && t->guess != PINT_COARSE_GUESS)
        return pint_bad_usage(t->error, "a --system starts from a coarse guess; leave out --guess");
    if (system) {
        t->guess = PINT_COARSE_GUESS;
        pint_copy(t->n, system->initial, t->initial);
    }
    return PINT_OK;
}

pint_status pint_trial_begin(pint_trial *t, const pint_spectrum *spectrum, pint_timing timing,
                             int flags, bool second_order) {
    PINT_TRY(pint_system_open(&t->arena, spectrum, second_order, t->report, &t->system, t->error));
    t->timing = timing;
    PINT_TRY(pint_timing_open(&t->timing, spectrum, flags, t->report, t->error));
    t->modes_bound = !spectrum->estimate && !pint_find_cell(&t->report->summary, "krylov_vectors");
    t->n = t->system.n << pint_is_paired(&t->timing);
    t->grids[0].system = t->grids[1].system = &t->system;
    t->initial = PINT_NEW(&t->arena, double complex, 4 * (size_t)t->n);
    if (!t->initial)
        return pint_no_memory(t->error);
    t->spare = t->initial + t->n;
    pint_random_vector(t->n, (int64_t)t->options->seed, 0, t->initial);
    if (pint_changes(spectrum))
        PINT_TRY(prepare_for_changes(t, spectrum));
    if (!t->options->burgers)
        return PINT_OK;
    pint_note(t->report, "The solver ran on Burgers' equation, so the predictions, from its "
                         "linearisation, are estimates.");
    pint_put_text(&t->report->summary, "standing", "estimate");
    t->report->problem = pint_printf(&t->report->arena, "Burgers' equation, linearised as %s",
                                     pint_or_empty(t->report->problem));
    return pint_become_burgers(&t->system, spectrum, t->initial, t->error);
}

pint_status pint_trial_open_grids(pint_trial *t, const pint_spectrum *problem, int levels,
                                  const char *coarsen_space) {
    PINT_TRY(pint_open_grids(&t->system, problem, levels, coarsen_space, t->grids, t->error));
    int64_t widest = 0;
    for (int l = 0; l < levels; l++)
        widest = pint_max(widest, t->grids[l].system->n);
    t->spare = PINT_NEW(&t->arena, double complex, 3 * widest << pint_is_paired(&t->timing));
    return t->spare ? PINT_OK : pint_no_memory(t->error);
}

void pint_step_through(const pint_trial *t, const pint_step_operator *step, int64_t between,
                       const pint_timeline *line) {
    pint_take_steps(step, 0, pint_max(line->first - 1, 0) * between, t->initial, line->values);
    for (int64_t i = line->first; i < line->end; i++)
        pint_take_steps(step, (i - 1) * between, i ? between : 0, pint_at(line, i - 1),
                        pint_at(line, i));
}

void pint_fill_randomly(const pint_trial *t, const pint_timeline *line) {
    for (int64_t i = line->first; i < line->end; i++)
        pint_random_vector(line->n, (int64_t)t->options->seed, i * line->span, pint_at(line, i));
}

pint_status pint_history_make(pint_trial *t, pint_history *history) {
    *history = (pint_history){.norms = PINT_NEW(&t->arena, double, PINT_MAX_ITERATIONS + 1)};
    return history->norms ? PINT_OK : pint_no_memory(t->error);
}

void pint_history_add(pint_history *h, double norm, double scale, double steps) {
    if (isfinite(scale + norm))
        h->noise = fmax(h->noise, 8 * DBL_EPSILON * sqrt(steps) * (scale + norm));
    h->norms[h->count++] = norm;
}

bool pint_is_finished(const pint_trial *t, const pint_history *h) {
    const double last = h->norms[h->count - 1];
    const bool stalled = h->count > 1 && last <= h->noise && last >= h->norms[h->count - 2];
    return last <= t->timing.tol * h->norms[0] || stalled || !isfinite(last) ||
           h->count > t->max_iterations;
}

double pint_worst_ratio(const pint_history *h, int from) {
    double worst = NAN;
    for (int k = from; k + 1 < h->count; k++)
        if (fmin(h->norms[k], h->norms[k + 1]) > CLEAR_OF_NOISE * h->noise)
            worst = fmax(worst, h->norms[k + 1] / h->norms[k]);
    return worst;
}

pint_outcome pint_obeys(const pint_history *h, int from, double factor) {
    pint_outcome outcome = PINT_UNTESTED;
    for (int k = from; k + 1 < h->count; k++) {
        const pint_outcome step =
            pint_within(h->norms[k + 1],
                        factor * (h->norms[k] * (1 + 1e-6) + h->noise) + CLEAR_OF_NOISE * h->noise);
        if (step == PINT_BROKEN || h->norms[k] > CLEAR_OF_NOISE * h->noise)
            outcome = pint_both(outcome, step);
    }
    return outcome == PINT_OBEYED && !isfinite(h->norms[h->count - 1]) ? PINT_UNTESTED : outcome;
}

void pint_put_outcome(pint_trial *t, const pint_history *errors, double solution_size,
                      pint_record *record) {
    const double last = errors->norms[errors->count - 1];
    const bool converged = isfinite(last) && last <= t->timing.tol * errors->norms[0];
    pint_put_count(record, "observed_iterations", converged ? errors->count - 1.0 : NAN);
    pint_put_number(record, "final_error", isfinite(last) ? last / solution_size : INFINITY);
    if (!isfinite(last))
        pint_warn(t->report, "the solver overflowed, so nothing could be checked; use a stable "
                             "method or fewer steps");
    else if (!converged)
        pint_warn(t->report, "a run stopped short of --tol: %s",
                  errors->count > t->max_iterations ? "raise --max-iterations"
                                                    : "round-off is larger");
}

void pint_judge(pint_trial *t, pint_record *record, pint_outcome outcome, bool proven) {
    const bool binding =
        (proven && t->modes_bound && !t->options->burgers) || t->options->claim > 0;
    const double former = pint_get_number(record, "holds");
    if (isnan(former) || (binding && outcome == PINT_BROKEN))
        put_holds(record, binding ? outcome : PINT_UNTESTED);
    if (binding)
        t->outcome = pint_both(t->outcome, outcome);
    else if (outcome == PINT_UNTESTED)
        pint_put_number(record, "estimate_exceeded", NAN);
    else
        pint_put_flag(record, "estimate_exceeded", outcome == PINT_BROKEN);
}

void pint_judge_rows(pint_trial *t, const pint_history *errors, const char *key) {
    for (int k = 1; k <= (int)t->report->row_count; k++) {
        pint_record *row = t->report->rows[k - 1];
        const double bound =
            t->options->claim > 0 ? pow(t->options->claim, k) : pint_get_number(row, key);
        pint_put_number(row, "observed", k < errors->count ? pint_reduction(errors, k) : NAN);
        pint_outcome outcome = PINT_UNTESTED;
        if (k < errors->count)
            outcome = pint_obeys(
                &(pint_history){(double[]){errors->norms[0], errors->norms[k]}, 2, errors->noise},
                0, bound);
        const bool overflowed = !isfinite(errors->norms[errors->count - 1]);
        pint_judge(t, row, overflowed && outcome == PINT_OBEYED ? PINT_UNTESTED : outcome, true);
    }
}

double pint_late_ratio(const pint_history *h) {
    int last = h->count - 1;
    while (last > 0 && !(h->norms[last] > CLEAR_OF_NOISE * h->noise))
        last--;
    const int first = last / 2;
    return last ? pow(h->norms[last] / h->norms[first], 1.0 / (last - first)) : NAN;
}

void pint_draw_history(pint_report *report, const char *name, const pint_history *history,
                       double factor) {
    pint_picture_curve(report, pint_text(&report->arena, "Predicted %s", name),
                       strcmp(name, "residual") != 0 ? PINT_SOLID : PINT_DASHED);
    for (int k = 0; k < history->count; k++)
        pint_picture_point(report, k, pow(factor, k));
    pint_picture_curve(report, pint_text(&report->arena, "Observed %s", name), PINT_ECHO);
    for (int k = 0; k < history->count; k++)
        pint_picture_point(report, k, pint_reduction(history, k));
    pint_picture_level(report, "Tolerance",
                       strcmp(name, "residual") != 0 ? pint_get_number(&report->input, "tol")
                                                     : NAN);
}

void pint_draw_one_figure(pint_report *report, const char *title, const char *limit_name,
                          double limit, double observed) {
    pint_picture_begin(report, title, "", "relative error", PINT_LOG_Y);
    pint_picture_tick(report, 0, "this run");
    pint_picture_curve(report, limit_name, PINT_SOLID);
    pint_picture_point(report, -0.5, limit);
    pint_picture_point(report, 0.5, limit);
    pint_picture_curve(report, "Observed", PINT_OBSERVED);
    pint_picture_point(report, 0, fmax(observed, DBL_EPSILON));
}
