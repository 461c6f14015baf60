/* What the rounding of the modes means for the run in hand. */
#include "command/prediction.h"
#include "spectrum/blocks.h"
#include "spectrum/sensitivity.h"
#include "spectrum/symmetry.h"

#include <inttypes.h>
#include <string.h>

/* Of an error in L over the run: what may be left out, and what leaves the figures proven. */
static const double NEGLIGIBLE_EFFECT = 1e-6;
static const double STATED_ACCURACY = 1e-5;

/* Makes p->spectrum a copy, whose real parts *re may be changed. */
static pint_status own_real_parts(pint_prediction *p, double **re) {
    const pint_spectrum *s = p->spectrum;
    pint_spectrum *copy = PINT_NEW(&p->arena, pint_spectrum, 1);
    *re = PINT_NEW(&p->arena, double, s->count * s->levels);
    if (!copy || !*re)
        return pint_no_memory(p->error);
    *copy = *s;
    copy->re = memcpy(*re, s->re, (size_t)(s->count * s->levels) * sizeof **re);
    p->spectrum = copy;
    return PINT_OK;
}

/* Only growth that is both rounding beside the largest mode and nothing over the run. */
static pint_status settle_eigenvalues(pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    const bool endless = p->timing.steps == PINT_STEPS_INFINITE;
    const double nothing =
        fmin(1e-12 * s->radius, (endless ? 1e-5 : 1e-8) / pint_horizon(&p->timing));
    if (!(s->least_growth > 0 && s->least_growth <= nothing))
        return PINT_OK;
    double *re = NULL;
    PINT_TRY(own_real_parts(p, &re));
    int64_t count = 0;
    double largest = 0;
    for (int64_t i = 0; i < s->count; i++)
        if (re[i] > 0 && re[i] <= nothing) {
            largest = fmax(largest, re[i]);
            re[i] = 0;
            count++;
        }
    pint_warn(p->report,
              "%" PRId64 " positive real part(s), up to %s, are rounding beside the largest "
              "eigenvalue, and were taken as zero",
              count, pint_short(largest));
    return PINT_OK;
}

static pint_status settle_steppers(pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    double *re = NULL;
    for (int64_t at = 0; at < s->count * s->levels; at += s->levels) {
        bool near = true;
        bool exact = true;
        for (int64_t k = at; near && k < at + s->levels; k++) {
            near = fabs(s->re[k] - 1) <= 1e-13 && !(s->im && s->im[k] != 0);
            exact &= s->re[k] == 1;
        }
        if (!near || exact)
            continue;
        if (!re)
            PINT_TRY(own_real_parts(p, &re));
        for (int64_t k = at; k < at + s->levels; k++)
            re[k] = 1;
    }
    if (re)
        pint_warn(p->report, "a mode whose stepper eigenvalues are all within 1e-13 of 1 was taken "
                             "as zero in L, so as exactly 1");
    return PINT_OK;
}

static pint_status carry_error(pint_prediction *p, double effect) {
    const char *name = p->spectrum->matrix.name;
    const pint_digits rate = pint_rounded(effect / pint_horizon(&p->timing), 4);
    if (effect > 1)
        return pint_bad_data(
            p->error,
            "%s has entries so large that its slow eigenvalues are lost in an error of %s; remove "
            "the penalty rows or the like, or give --enclosure",
            name, rate.text);
    p->unresolved |= effect > STATED_ACCURACY;
    if (effect > STATED_ACCURACY)
        pint_warn(
            p->report,
            "the slow eigenvalues of %s are known only to within %s, so the figures are estimates",
            name, rate.text);
    return PINT_OK;
}

/* The spectrum was opened before the run was known. Where that has misled it, the run ends here,
 * and pint_with_right_treatment starts it again. */
static pint_status check_treatment(pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    if (!s->correction)
        return PINT_OK;
    const double horizon = pint_horizon(&p->timing);
    pint_treatment *wanted = s->correction;
    if (p->timing.dt < s->least_dt && s->treatment.dt == 0)
        wanted->dt = p->timing.dt;
    else if (!s->treatment.unrounded && s->doubt.growth * horizon > STATED_ACCURACY)
        wanted->unrounded = true;
    else if (!s->treatment.unrounded)
        PINT_TRY(
            pint_asymmetry_matters(s, horizon, NEGLIGIBLE_EFFECT, &wanted->unrounded, p->error));
    return wanted->dt == s->treatment.dt && wanted->unrounded == s->treatment.unrounded
               ? PINT_OK
               : pint_fail(p->error, PINT_CANCELLED, "%s must be read again", s->matrix.name);
}

pint_status pint_weigh_whole(pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    const double horizon = pint_horizon(&p->timing);
    if (s->blocks->margin > STATED_ACCURACY)
        pint_warn(p->report,
                  "the steps are far from normal, so rounding may move a norm by %s of it. %s",
                  pint_rounded(s->blocks->margin, 2).text,
                  s->blocks->margin > 0.1
                      ? "The figures are estimates; --mass can give a norm that suits them"
                      : "The bounds are raised by that");
    p->unresolved |= s->blocks->margin > 0.1;
    double effect = 0;
    if (s->matrix.order && !s->projected.full) /* there it would keep the answer from settling */
        PINT_TRY(pint_rounding_effect(s, horizon, &effect, p->error));
    return p->unresolved ? PINT_OK : carry_error(p, effect + s->doubt.entries * horizon);
}

pint_status pint_weigh_rounding(pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    const double horizon = pint_horizon(&p->timing);
    PINT_TRY(check_treatment(p));
    const bool by_eigenvalues = s->kind != PINT_REGION || s->source.stiffness;
    const double rate = by_eigenvalues ? s->doubt.eigenvalue : s->doubt.entries;
    PINT_TRY(carry_error(p, (rate + s->doubt.square * horizon) * horizon));
    if (s->kind == PINT_STEPPERS)
        return p->timing.steps == PINT_STEPS_INFINITE ? settle_steppers(p) : PINT_OK;
    return s->kind == PINT_LIST ? settle_eigenvalues(p) : PINT_OK;
}

pint_status pint_check_digits(pint_prediction *p, const pint_scan *scan, int figure,
                              const pint_peak *peak) {
    enum { TRIALS = 8 };
    const pint_spectrum *s = p->spectrum;
    if (s->precision.digits == 0 || scan->ladder->split || s->kind == PINT_BLOCKS ||
        peak->mode < 0 || !isfinite(peak->value))
        return PINT_OK;
    const int levels = (int)pint_min(s->levels, PINT_MAX_LEVELS);
    double re[TRIALS * PINT_MAX_LEVELS];
    double im[TRIALS * PINT_MAX_LEVELS];
    bool moved = false;
    for (int k = 0; k < TRIALS * levels; k++) {
        const int trial = k / levels;
        const int64_t at = peak->mode * s->levels + k % levels;
        const double sign = (trial & 4) && k % levels % 2 ? -1 : 1; /* neighbouring levels apart */
        const double imag = s->im ? s->im[at] : 0;
        re[k] = s->re[at] + (trial & 1 ? sign : -sign) * pint_rounding_of(s->precision, s->re[at]);
        im[k] = imag + (trial & 2 ? sign : -sign) * pint_rounding_of(s->precision, imag);
        moved |= fabs(re[k] - s->re[at]) + fabs(im[k] - imag) >
                 (s->kind == PINT_STEPPERS ? 0 : 1e-12 * cabs(peak->at));
    }
    if (!moved)
        return PINT_OK;
    const pint_spectrum nearby = {
        .kind = s->kind, .count = TRIALS, .levels = levels, .re = re, .im = im};
    double *values = PINT_NEW(&p->arena, double, TRIALS * scan->analysis->figures);
    if (!values)
        return pint_no_memory(p->error);
    PINT_TRY(pint_scan_values(
        &(pint_scan){&nearby, scan->dt, scan->ladder, scan->analysis, .run = &p->quiet}, values,
        NULL, p->error));
    double change = 0;
    for (int trial = 0; trial < TRIALS; trial++)
        if (values[trial * scan->analysis->figures + figure] >= 0)
            change =
                fmax(change, fabs(values[trial * scan->analysis->figures + figure] - peak->value));
    if (change > 0.01 * peak->value)
        pint_warn(p->report,
                  "the values were saved with %d digits, too few: their rounding can move %s = %s "
                  "by %s; save 17 digits",
                  s->precision.digits, scan->analysis->names[figure], pint_short(peak->value),
                  pint_rounded(change, 2).text);
    return PINT_OK;
}
