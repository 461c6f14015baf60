/* `paradiag`: the three variants that iterate with an α-circulant matrix. */
#include "methods/paradiag/predict.h"

#include "methods/paradiag/iterative.h"
#include "report/picture.h"

typedef struct iteration {
    pint_prediction *p;
    pint_circulant circulant;
    int64_t order; /* of the circulant matrix */
    pint_ladder ladder;
    pint_analysis analysis;
    pint_extent extent;
    pint_peak peaks[PINT_CIRCULANT_FIGURES];
    pint_unstable unstable;
} iteration;

static pint_status require_modes(const pint_prediction *p) {
    return pint_refuse_untaken(p, 0, "this form of paradiag", "--krylov gmres");
}

pint_status pint_begin_numerov(pint_prediction *p, const pint_paradiag_options *options,
                               bool *first_order) {
    pint_timing timing = PINT_TIMING_OF(*options);
    pint_extent extent;
    timing.method = NULL;
    PINT_TRY(require_modes(p));
    PINT_TRY(pint_begin_timing(p, timing, PINT_NO_METHOD));
    PINT_TRY(pint_measure_extent(p, &extent));
    if (!extent.negative_real && !extent.imaginary)
        return pint_bad_data(p->error,
                             "numerov is for u'' = Lu: give the negative real eigenvalues of L "
                             "(check --negate), or the imaginary ones of the first-order system");
    *first_order = extent.imaginary;
    pint_note(p->report, "The eigenvalues are taken as those of %s.",
              extent.imaginary ? "the first-order form of u'' = Au" : "L in u'' = Lu");
    return PINT_OK;
}

static pint_status set_up_numerov(iteration *it, const pint_paradiag_options *options,
                                  double gamma) {
    bool first_order = false;
    PINT_TRY(pint_begin_numerov(it->p, options, &first_order));
    it->order = it->p->timing.steps;
    it->circulant = (pint_circulant){.kind = PINT_NUMEROV,
                                     .count = it->order,
                                     .gamma = gamma,
                                     .dt = it->p->timing.dt,
                                     .second_order = !first_order};
    return PINT_OK;
}

static pint_status set_up(iteration *it, const pint_paradiag_options *options,
                          const pint_paradiag_setting *setting) {
    pint_prediction *p = it->p;
    if (setting->numerov)
        return set_up_numerov(it, options, setting->gamma);
    const bool two_levels = setting->variant == PINT_CORRECTION;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options), PINT_ALLOW_STEPPERS));
    PINT_TRY(pint_limit_methods(&p->timing, two_levels ? 2 : 1,
                                two_levels ? "FINE,COARSE" : "one method", p->error));
    int64_t span = p->timing.steps;
    it->circulant = (pint_circulant){.kind = two_levels ? PINT_COARSE_CORRECTION : PINT_ONE_STEP,
                                     .sweeps = setting->sweeps,
                                     .increment = setting->increment};
    if (setting->variant == PINT_SOLVER)
        it->circulant.kind = PINT_COARSE_SOLVER;
    if (setting->variant != PINT_CIRCULANT)
        PINT_TRY(pint_parse_slices(&p->timing, options->coarsen, p->report, &span,
                                   &it->circulant.count, p->error));
    it->order = two_levels ? it->circulant.count - setting->sweeps : span;
    if (it->order < 1)
        return pint_bad_usage(p->error, "--relax FCF needs at least two slices; lower --coarsen");
    PINT_TRY(pint_make_ladder(p, two_levels ? 2 : 1, &span, &it->ladder));
    if (!two_levels)
        pint_ladder_repeat_last(&it->ladder, span);
    return setting->variant == PINT_SOLVER && p->spectrum->kind != PINT_STEPPERS
               ? pint_measure_extent(p, &it->extent)
               : PINT_OK;
}

static pint_status choose_alpha(iteration *it) {
    const double trial = 1e-6;
    it->circulant.alpha = trial;
    const pint_scan scan = pint_quiet_scan(it->p, &it->ladder, &it->analysis);
    PINT_TRY(pint_scan_maximum(&scan, it->peaks, NULL, it->p->error));
    const double second = it->peaks[PINT_CIRCULANT_SECOND].value;
    const double factor = it->peaks[PINT_CIRCULANT_FACTOR].value;
    const double tol = pint_modal_tolerance(it->p);
    if (it->circulant.kind == PINT_COARSE_CORRECTION)
        it->circulant.alpha =
            fmax(trial, second < 1 ? second / (1 + second) : fmin(0.5, factor / (1 + factor)));
    else if (it->circulant.kind == PINT_COARSE_SOLVER)
        it->circulant.alpha = pint_choose_alpha(&it->circulant, factor / trial, factor / trial,
                                                second, it->order, tol);
    else
        it->circulant.alpha =
            pint_choose_alpha(&it->circulant, fmax(1, second), second, second, it->order, tol);
    return PINT_OK;
}

/* Theorems 3.8 and 4.8 of Gander, Wu and Zhou (2025), where their hypotheses hold. */
static double published_bound(const iteration *it) {
    const double alpha = it->circulant.alpha;
    if (it->circulant.kind == PINT_COARSE_CORRECTION)
        return NAN;
    if (it->circulant.kind != PINT_COARSE_SOLVER)
        return alpha / (1 - alpha);
    if (it->extent.negative_real)
        return alpha;
    return it->extent.imaginary ? 2 * alpha * (double)it->circulant.count / (1 + alpha) : NAN;
}

static void warn(const iteration *it, double factor, double bound, double roundoff) {
    pint_prediction *p = it->p;
    const pint_circulant *c = &it->circulant;
    const double growth = it->peaks[PINT_CIRCULANT_SECOND].value;
    pint_warn_of_unstable(p, &it->unstable, it->ladder.levels, NULL);
    if (c->kind == PINT_NUMEROV && growth > 1 + 1e-6)
        pint_warn(p->report, "the method is unstable for these modes; it is stable at every step "
                             "size for gamma from 1/120");
    if (c->alpha == 1 && factor > 1e8)
        pint_warn(p->report,
                  "with alpha = 1 the circulant matrix is singular, or nearly so, at %s; use an "
                  "alpha below 1",
                  pint_describe_peak(p, &it->peaks[PINT_CIRCULANT_FACTOR]));
    if (factor > bound * (1 + 1e-6))
        pint_warn(p->report, "factor exceeds bound, whose theorem assumes %s",
                  growth > 1 + 1e-9
                      ? "a stable method"
                      : "that a slice never turns the sign of a mode; use an even --coarsen");
    if (roundoff > p->timing.tol && !c->increment)
        pint_warn(p->report, "the estimated round-off, %s, is above --tol; use a larger alpha%s",
                  pint_short(roundoff), c->kind == PINT_ONE_STEP ? ", or --form increment" : "");
}

static void put_results(const iteration *it) {
    pint_prediction *p = it->p;
    const pint_circulant *c = &it->circulant;
    const double second = it->peaks[PINT_CIRCULANT_SECOND].value;
    const bool whole_run = c->kind == PINT_ONE_STEP || c->kind == PINT_NUMEROV;
    /* Where αR^N reaches 1 the factor has a pole, which the boundary of an area does not show. */
    const bool hides_pole = p->spectrum->kind == PINT_REGION &&
                            p->spectrum->region.side_count != 4 &&
                            c->kind != PINT_COARSE_CORRECTION && c->alpha * second >= 1;
    const double factor = hides_pole ? INFINITY : it->peaks[PINT_CIRCULANT_FACTOR].value;
    const double condition = pint_circulant_condition(c->alpha, it->order);
    const double roundoff = DBL_EPSILON * condition;
    const double excess = second > 0 ? factor / (c->alpha * second) : 1;
    const double first = whole_run ? c->alpha * fmax(1, second) * excess : factor;
    double iterations = pint_circulant_iterations(c, fmax(first, whole_run ? c->alpha : 0), factor,
                                                  roundoff, pint_modal_tolerance(p));
    if (c->kind == PINT_COARSE_SOLVER && roundoff <= p->timing.tol)
        iterations = fmin(iterations, (double)c->count);
    pint_record *summary = &p->report->summary;
    pint_put_number(summary, "alpha", c->alpha);
    pint_put_number(summary, "factor", factor * p->spectrum->range_factor);
    pint_put_number(summary, "bound", published_bound(it));
    if (c->kind == PINT_COARSE_CORRECTION) {
        pint_put_number(summary, "parareal_factor", second);
        pint_put_number(summary, "max_alpha", isinf(second) ? NAN : second / (1 + second));
    }
    pint_put_number(summary, "condition", condition);
    pint_put_number(summary, "roundoff", roundoff);
    pint_put_worst(summary, &it->peaks[PINT_CIRCULANT_FACTOR]);
    pint_put_count(summary, "iterations", iterations);
    warn(it, factor, published_bound(it), roundoff);
    const pint_answer answer = {
        .subject = pint_text(&p->arena, "With alpha = %s ParaDiag", pint_short(c->alpha)),
        .factor = factor * p->spectrum->range_factor,
        .iterations = iterations,
        .exact_after =
            c->kind == PINT_COARSE_SOLVER && roundoff <= p->timing.tol ? (double)c->count : 0,
        .bound = c->kind != PINT_NUMEROV,
        .failure = whole_run && !hides_pole && factor >= 1,
        .norm = whole_run ? NULL : "maximum",
        .measure =
            whole_run ? "error at the end of the run" : "largest error over time of each mode",
        .peak = &it->peaks[PINT_CIRCULANT_FACTOR]};
    pint_give_answer(p, &answer);
    pint_note(p->report, "roundoff is an estimate, and iterations allows for it.%s",
              c->increment
                  ? " In this form it is a share of each correction, and adds to the factor."
                  : "");
}

/* A smaller α converges sooner, and loses more digits. */
static pint_status draw_alphas(iteration *it) {
    enum { SAMPLES = 25 };
    pint_prediction *p = it->p;
    const double chosen = it->circulant.alpha;
    const double least = fmin(1e-10, chosen / 10);
    const pint_scan scan = pint_quiet_scan(p, &it->ladder, &it->analysis);
    pint_picture_begin(p->report, "ParaDiag: the choice of alpha", "alpha",
                       "factor, and relative error", PINT_LOG_X | PINT_LOG_Y);
    for (int curve = 0; curve < 2; curve++) {
        pint_picture_curve(p->report, curve ? "Round-off" : "Convergence factor",
                           curve ? PINT_DASHED : PINT_SOLID);
        for (int k = 0; k < SAMPLES; k++) {
            const double alpha = it->circulant.alpha =
                least * pow(fmax(0.5, chosen) / least, k / (SAMPLES - 1.0));
            if (curve == 0)
                PINT_TRY(pint_scan_maximum(&scan, it->peaks, NULL, p->error));
            pint_picture_point(p->report, alpha,
                               curve ? DBL_EPSILON * pint_circulant_condition(alpha, it->order)
                                     : pint_peak_norm(p, &it->peaks[PINT_CIRCULANT_FACTOR]));
        }
    }
    pint_picture_level(p->report, "Tolerance", p->timing.tol);
    pint_picture_mark(
        p->report, pint_text(&p->report->arena, "Alpha in use, %s", pint_rounded(chosen, 3).text),
        chosen, pint_get_number(&p->report->summary, "factor"));
    return PINT_OK;
}

pint_status pint_predict_paradiag(pint_prediction *p, const void *given) {
    const pint_paradiag_options *options = given;
    pint_paradiag_setting setting;
    PINT_TRY(pint_paradiag_parse(options, p->report, &setting, p->error));
    if (setting.gmres)
        return pint_predict_gmres(p, options, &setting);
    PINT_TRY(require_modes(p));
    if (setting.variant == PINT_GEOMETRIC || setting.variant == PINT_BVM)
        return (setting.variant == PINT_BVM ? pint_predict_bvm : pint_predict_geometric)(p,
                                                                                         options);
    iteration it = {.p = p};
    PINT_TRY(set_up(&it, options, &setting));
    it.analysis = pint_circulant_analysis(&it.circulant);
    it.circulant.alpha = options->alpha;
    if (options->alpha == 0)
        PINT_TRY(choose_alpha(&it));
    const pint_scan scan = pint_scan_of(p, &it.ladder, &it.analysis);
    PINT_TRY(pint_scan_maximum(&scan, it.peaks, &it.unstable, p->error));
    put_results(&it);
    PINT_TRY(pint_check_digits(p, &scan, PINT_CIRCULANT_FACTOR, &it.peaks[PINT_CIRCULANT_FACTOR]));
    if (p->run.picture && p->spectrum->kind != PINT_BOX)
        return draw_alphas(&it);
    return pint_draw_modes(p, &scan, PINT_CIRCULANT_FACTOR, &it.peaks[PINT_CIRCULANT_FACTOR],
                           "ParaDiag: convergence factor by mode");
}
