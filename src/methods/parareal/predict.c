#include "methods/parareal/predict.h"
#include "command/answer.h"
#include "command/machine.h"
#include "methods/advection/advection.h"
#include "methods/mgrit/mgrit.h"
#include "methods/parareal/analysis.h"

enum { DEFAULT_ROWS = 20, TRIALS = 16, SCANNED_STEPS = 128 };

static const char *const LEVEL_NAMES[] = {"level 0 (fine)", "level 1 (coarse)"};

typedef struct parareal {
    pint_prediction *p;
    const pint_parareal_options *options;
    int64_t per_slice, slices;
    pint_ladder ladder;
    bool rough; /* a supremum may have been missed */
} parareal;

/* Up to TRIALS counts, evenly spaced strictly between `low` and `high`. Returns how many. */
static int spread_trials(int64_t low, int64_t high, int64_t *trials) {
    const int64_t spacing = pint_max(1, (high - low) / (TRIALS + 1));
    int used = 0;
    for (int64_t k = low; used < TRIALS && k + 1 < high; used++) {
        k = pint_min(high - 1, k + spacing);
        trials[used] = k;
    }
    return used;
}

/* The least k with ‖E^k‖ ≤ tol. The norm rises, if at all, before it falls, so that k can be
 * bracketed, with several trials in each scan. */
static pint_status count_iterations(parareal *r, double linear, double *count) {
    pint_prediction *p = r->p;
    const double tol = pint_modal_tolerance(p);
    *count = pint_iterations_to(tol, linear);
    if (r->slices == PINT_STEPS_INFINITE)
        return PINT_OK;
    int64_t too_few = 0;
    int64_t enough = (int64_t)fmin((double)r->slices, *count);
    while (enough - too_few > 1) {
        int64_t trials[TRIALS];
        const int used = spread_trials(too_few, enough, trials);
        pint_parareal_plan plan;
        pint_peak peaks[PINT_PARAREAL_FACTORS + 2 * TRIALS];
        PINT_TRY(pint_parareal_prepare(&p->arena, r->slices, trials, used, &plan, p->error));
        const pint_scan scan = pint_quiet_scan(p, &r->ladder, &plan.analysis);
        PINT_TRY(pint_scan_maximum(&scan, peaks, NULL, p->error));
        for (int i = 0; i < used && trials[i] < enough; i++)
            if (peaks[pint_parareal_exact(i)].value <= tol)
                enough = trials[i];
            else
                too_few = trials[i];
    }
    *count = (double)enough;
    return PINT_OK;
}

/* The linear factor with `steps` of `fine` in each slice of the same length. */
static pint_status linear_factor(const parareal *r, const pint_method *fine, int64_t steps,
                                 double *factor) {
    const pint_prediction *p = r->p;
    pint_arena scratch = {0};
    pint_ladder ladder;
    pint_parareal_plan plan;
    pint_peak peaks[PINT_PARAREAL_FACTORS] = {{0}};
    pint_status status =
        pint_ladder_build(&scratch, 2, (const pint_method *[]){fine, p->timing.methods[1]}, &steps,
                          &ladder, p->error);
    if (status == PINT_OK)
        status = pint_parareal_prepare(&scratch, r->slices, NULL, 0, &plan, p->error);
    if (status == PINT_OK)
        status = pint_scan_maximum(&(pint_scan){p->spectrum,
                                                p->timing.dt * (double)r->per_slice / (double)steps,
                                                &ladder, &plan.analysis, .run = &p->quiet},
                                   peaks, NULL, p->error);
    *factor = peaks[PINT_LINEAR].value;
    return pint_leave(&scratch, status);
}

/* Small counts go one by one, as odd and even ones can differ; with the coarse method as the
 * fine, a single step is no fine solver at all. */
static pint_status least_fine_steps(const parareal *r, double target, double *least) {
    const pint_timing *t = &r->p->timing;
    int64_t low = t->methods[0] == t->methods[1];
    int64_t high = 0;
    while (high ? high - low > 1 : low < PINT_MAX_COARSENING) {
        const int64_t further = low < SCANNED_STEPS ? low + 1 : 2 * low;
        const int64_t trial = high ? (low + high) / 2 : further;
        double factor = 0;
        PINT_TRY(linear_factor(r, t->methods[0], trial, &factor));
        *(factor <= target ? &high : &low) = trial;
    }
    *least = high ? (double)high : INFINITY;
    return PINT_OK;
}

static pint_status add_margin(const parareal *r) {
    pint_prediction *p = r->p;
    if (p->spectrum->kind == PINT_STEPPERS)
        return pint_bad_usage(p->error, "--margin varies the fine step, so it needs eigenvalues of "
                                        "L, not --stepper-eigenvalues");
    pint_method *exact = NULL;
    double ideal = 0;
    double least = NAN;
    PINT_TRY(pint_method_open("exact", &exact, p->error));
    const pint_status status = linear_factor(r, exact, r->per_slice, &ideal);
    pint_method_free(exact);
    PINT_TRY(status);
    if (isfinite(ideal))
        PINT_TRY(least_fine_steps(r, ideal * (1 + r->options->margin), &least));
    pint_put_number(&p->report->input, "margin", r->options->margin);
    pint_put_number(&p->report->summary, "linear_exact_fine", ideal);
    pint_put_count(&p->report->summary, "min_coarsen", least);
    if (!isfinite(least))
        pint_note(p->report, "No number of fine steps per slice helps: %s.",
                  isnan(least)
                      ? "the linear factor is infinite even with an exact fine solver"
                      : "the fine method does not damp the stiffest modes; use an L-stable one");
    return PINT_OK;
}

static pint_status add_answer(const parareal *r, const pint_peak *factors, pint_answer counted) {
    pint_prediction *p = r->p;
    const double iterations = counted.iterations;
    double costs[2];
    PINT_TRY(pint_parse_costs(&p->timing, r->options->cost, &p->arena, 2, costs, p->error));
    const double slices = r->slices == PINT_STEPS_INFINITE ? INFINITY : (double)r->slices;
    const double fine = (double)r->per_slice * costs[0];
    const double speedup =
        isinf(iterations) ? 0 : fine / ((iterations + 1) * costs[1] + iterations * fine / slices);
    const double linear = factors[PINT_LINEAR].value;
    const char *regime = "linear";
    if (iterations >= slices)
        regime = "sequential";
    else if (iterations < pint_iterations_to(pint_modal_tolerance(p), linear) - 1)
        regime = "superlinear";
    pint_record *summary = &p->report->summary;
    pint_put_worst(summary, &factors[PINT_LINEAR]);
    pint_put_count(summary, "iterations", iterations);
    pint_put_text(summary, "regime", regime);
    pint_put_number(summary, "speedup", speedup);
    const pint_peak worst = {.value = linear,
                             .mode = factors[PINT_LINEAR].mode,
                             .at = factors[PINT_LINEAR].at,
                             .rough = r->rough};
    const pint_answer answer = {.subject = "Parareal",
                                .factor = pint_report_number(p->report, 0, "exact"),
                                .iterations = iterations,
                                .exact_after = slices,
                                .least = counted.least,
                                .limit = counted.limit,
                                .count_is_estimate = counted.count_is_estimate,
                                .bound = true,
                                .failure = !p->spectrum->blocks,
                                .peak = &worst,
                                .next = isinf(slices) ? "give the number of --steps" : NULL};
    pint_give_answer(p, &answer);
    if (pint_verdict_of(p, &answer) == PINT_CONVERGES)
        pint_note(
            p->report,
            "That is the %s regime. With a processor per slice the estimated speed-up is %s%s.",
            regime, pint_short(speedup), speedup > 1 ? "" : ", which is no gain");
    pint_note(p->report,
              "exact, superlinear and linear are %s for the error over the initial error.",
              r->rough ? "estimates" : pint_bounds_are(p));
    return PINT_OK;
}

static pint_status add_rows(parareal *r, int count, double linear) {
    pint_prediction *p = r->p;
    int64_t *iterations = PINT_NEW(&p->arena, int64_t, count);
    pint_peak *peaks = PINT_NEW(&p->arena, pint_peak, pint_parareal_exact(count));
    if (!iterations || !peaks)
        return pint_no_memory(p->error);
    for (int i = 0; i < count; i++)
        iterations[i] = i + 1;
    pint_parareal_plan plan;
    PINT_TRY(pint_parareal_prepare(&p->arena, r->slices, iterations, count, &plan, p->error));
    const pint_scan scan = pint_scan_of(p, &r->ladder, &plan.analysis);
    PINT_TRY(pint_scan_maximum(&scan, peaks, NULL, p->error));
    for (int i = 0; i < count; i++) {
        pint_record *row = pint_add_row(p->report);
        r->rough |= peaks[pint_parareal_exact(i)].rough;
        pint_put_count(row, "iteration", i + 1);
        pint_put_number(row, "exact", pint_peak_norm(p, &peaks[pint_parareal_exact(i)]));
        pint_put_number(row, "superlinear", pint_peak_norm(p, &peaks[pint_parareal_exact(i) + 1]));
        pint_put_number(row, "linear", p->spectrum->range_factor * pow(linear, i + 1));
    }
    return PINT_OK;
}

static pint_status add_block_theory(parareal *r, const pint_two_levels *found) {
    pint_prediction *p = r->p;
    if (r->options->margin > 0)
        return pint_bad_usage(p->error, "--margin is for modes, and this problem has blocks; give "
                                        "--modal or --enclosure, or try --vary 'coarsen=...'");
    pint_warn_of_unstable(p, &found->unstable, 2, LEVEL_NAMES);
    pint_put_number(&p->report->summary, "superlinear", pint_peak_norm(p, &found->difference));
    pint_put_number(&p->report->summary, "linear", pint_peak_norm(p, &found->limit));
    for (int k = 1; k <= found->count; k++) {
        pint_record *row = pint_add_row(p->report);
        pint_put_count(row, "iteration", k);
        pint_put_number(row, "exact", p->spectrum->range_factor * found->powers[k - 1]);
        pint_put_number(row, "superlinear", NAN);
        pint_put_number(row, "linear", p->spectrum->range_factor * pow(found->limit.value, k));
    }
    pint_note(p->report, "The rows are 2-norms over space and time. They have no superlinear, "
                         "which is for modes that are numbers.");
    if (found->loose)
        pint_note(p->report, "The later rows stopped at the limit on work, and are bounded by "
                             "products of earlier ones.");
    pint_peak factors[PINT_PARAREAL_FACTORS];
    factors[PINT_LINEAR] = found->first;
    factors[PINT_LINEAR].value = found->limit.value;
    PINT_TRY(add_answer(r, factors, found->counted));
    return pint_add_accuracy(p);
}

static pint_status add_linear_theory(parareal *r) {
    pint_prediction *p = r->p;
    pint_parareal_plan plan;
    pint_peak factors[PINT_PARAREAL_FACTORS];
    pint_unstable unstable;
    double iterations = 0;
    pint_two_levels blocks = {0};
    const int shown = r->options->iterations ? (int)r->options->iterations : -DEFAULT_ROWS;
    /* --margin needs modes, so with it a matrix is taken whole only where it must be. */
    p->prefers_modes = r->options->margin > 0;
    PINT_TRY(pint_two_levels_on_blocks(p, r->per_slice, r->slices, r->options->coarsen_space, shown,
                                       &blocks));
    if (p->spectrum->blocks)
        return add_block_theory(r, &blocks);
    PINT_TRY(pint_make_ladder(p, 2, &r->per_slice, &r->ladder));
    PINT_TRY(pint_parareal_prepare(&p->arena, r->slices, NULL, 0, &plan, p->error));
    const pint_scan scan = pint_quiet_scan(p, &r->ladder, &plan.analysis);
    PINT_TRY(pint_scan_maximum(&scan, factors, &unstable, p->error));
    pint_warn_of_unstable(p, &unstable, 2, LEVEL_NAMES);
    pint_put_number(&p->report->summary, "superlinear",
                    pint_peak_norm(p, &factors[PINT_SUPERLINEAR]));
    pint_put_number(&p->report->summary, "linear", pint_peak_norm(p, &factors[PINT_LINEAR]));
    PINT_TRY(count_iterations(r, factors[PINT_LINEAR].value, &iterations));

    PINT_TRY(add_rows(r,
                      r->options->iterations ? (int)r->options->iterations
                                             : (int)fmax(1, fmin(iterations, DEFAULT_ROWS)),
                      factors[PINT_LINEAR].value));
    PINT_TRY(add_answer(r, factors, (pint_answer){.iterations = iterations, .least = iterations}));
    const int checked = isfinite(factors[PINT_LINEAR].value) ? PINT_LINEAR : PINT_SUPERLINEAR;
    PINT_TRY(pint_check_digits(p, &scan, checked, &factors[checked]));
    if (r->options->margin > 0)
        PINT_TRY(add_margin(r));
    if (p->spectrum->scaled && !r->options->iterations)
        PINT_TRY(pint_draw_modes(p, &scan, PINT_LINEAR, &factors[PINT_LINEAR],
                                 "Parareal: convergence factor by mode"));
    return pint_add_accuracy(p);
}

static pint_status add_nonlinear_theory(const parareal *r) {
    pint_prediction *p = r->p;
    const pint_method *coarse = p->timing.methods[1];
    if (p->timing.t_end == 0 || isinf(p->timing.t_end) || !coarse || coarse->stability.exponential)
        return pint_bad_usage(p->error, "--constants needs --dt or --t-end, a finite number of "
                                        "--steps and a coarse method with an order");
    pint_strings list;
    double constants[3] = {0};
    PINT_TRY(pint_parse_list(&p->arena, "--constants", r->options->constants, "", &list, p->error));
    for (size_t i = 0; list.count == 3 && i < 3; i++)
        PINT_TRY(pint_parse_real("--constants", list.items[i], &constants[i], p->error));
    if (constants[0] <= 0 || constants[1] < 0 || constants[2] <= 0)
        return pint_bad_usage(
            p->error, "--constants takes C1,C2,C3, with C1 and C3 above 0 and C2 at least 0");
    pint_put_text(&p->report->input, "constants", r->options->constants);
    const int64_t asked =
        r->options->iterations ? r->options->iterations : pint_min(r->slices, DEFAULT_ROWS);
    const int64_t rows = p->spectrum ? (int64_t)p->report->row_count : asked;
    for (int64_t k = 1; k <= rows; k++) {
        pint_record *row = p->spectrum ? p->report->rows[k - 1] : pint_add_row(p->report);
        pint_put_count(row, "iteration", (double)k);
        pint_put_number(row, "nonlinear",
                        pint_parareal_nonlinear_bound(constants, coarse->order,
                                                      p->timing.dt * (double)r->per_slice,
                                                      r->slices, k));
    }
    pint_note(p->report, "nonlinear bounds the absolute error at the end, from a coarse first "
                         "guess, if the constants hold (Gander and Hairer 2008).");
    return PINT_OK;
}

pint_status pint_predict_parareal(pint_prediction *p, const void *given) {
    static const char *const curves[] = {"exact", "superlinear", "linear", "nonlinear"};
    const pint_parareal_options *options = given;
    parareal r = {.p = p, .options = options};
    if (p->spectrum || !options->constants) {
        PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options),
                                   PINT_ALLOW_INFINITE | PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS));
    } else {
        p->timing = PINT_TIMING_OF(*options);
        PINT_TRY(pint_timing_open(&p->timing, NULL, 0, p->report, p->error));
    }
    PINT_TRY(pint_limit_methods(&p->timing, 2, "FINE,COARSE", p->error));
    PINT_TRY(pint_parse_slices(&p->timing, options->coarsen, p->report, &r.per_slice, &r.slices,
                               p->error));
    if (options->iterations < 0 || options->iterations > PINT_MAX_ITERATIONS ||
        !(options->margin >= 0))
        return pint_bad_usage(p->error, "--iterations must be from 1 to %d, and --margin above 0",
                              PINT_MAX_ITERATIONS);
    if (!p->spectrum &&
        (options->margin > 0 || options->cost || options->coarsen_space || options->tol != 0))
        return pint_bad_usage(p->error,
                              "--margin, --cost, --coarsen-space and --tol need a spectrum");
    if (p->spectrum)
        PINT_TRY(add_linear_theory(&r));
    if (options->constants)
        PINT_TRY(add_nonlinear_theory(&r));
    if (!p->spectrum)
        pint_give_answer(p,
                         &(pint_answer){.subject = "Without a spectrum Parareal",
                                        .factor = NAN,
                                        .iterations = NAN,
                                        .next = "compare nonlinear with the error that you need"});
    if (p->report->picture)
        return PINT_OK;
    pint_picture_begin(p->report, "Parareal: bounds on the error", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    for (size_t i = 0; i < PINT_COUNT(curves); i++)
        pint_picture_rows(p->report, "iteration", curves[i], i ? PINT_DASHED : PINT_SOLID);
    pint_picture_level(p->report, "Tolerance", p->timing.tol);
    pint_picture_mark(p->report, "Predicted iterations",
                      pint_get_number(&p->report->summary, "iterations"), p->timing.tol);
    return PINT_OK;
}
