/* What a report says of the worst mode, and of unstable ones. */
#include "command/prediction.h"

#include <inttypes.h>

void pint_put_worst(pint_record *record, const pint_peak *peak) {
    const bool found = peak && peak->value >= 0;
    pint_put_count(record, "worst_mode", found && peak->mode >= 0 ? (double)peak->mode : NAN);
    pint_put_number(record, "worst_real", found ? creal(peak->at) + 0.0 : NAN);
    pint_put_number(record, "worst_imag", found ? cimag(peak->at) + 0.0 : NAN);
}

bool pint_levels_of_peak(const pint_prediction *p, const pint_ladder *ladder, const pint_peak *peak,
                         pint_level *levels) {
    const pint_spectrum *s = p->spectrum;
    if (s->kind == PINT_BLOCKS)
        return false;
    if (!ladder->given)
        return isfinite(cabs(peak->at)) &&
               pint_split_levels_at(
                   ladder, peak->at * p->timing.dt,
                   ladder->split ? pint_spectrum_explicit(s, peak->mode) * p->timing.dt : 0,
                   levels) < 0;
    pint_modes modes = {.ladder = ladder};
    for (int l = 0; peak->mode >= 0 && l < ladder->levels; l++) {
        modes.level[l].lambda_re[0] = s->re[peak->mode * s->levels + l];
        modes.level[l].lambda_im[0] = s->im ? s->im[peak->mode * s->levels + l] : 0;
    }
    return peak->mode >= 0 && pint_mode_levels(&modes, 0, levels) < 0;
}

const char *pint_describe_peak(pint_prediction *p, const pint_peak *peak) {
    if (p->spectrum->kind == PINT_BLOCKS && isnan(creal(peak->at)))
        return pint_text(&p->arena, "block %" PRId64, peak->mode);
    const pint_digits value = pint_complex_text(creal(peak->at) + 0.0, cimag(peak->at));
    if (peak->mode < 0 && (peak->at == 0 || isinf(cabs(peak->at))))
        return peak->at == 0 ? "the limit at 0" : "the limit at infinity";
    if (peak->mode < 0)
        return pint_text(&p->arena, "%s%s", p->spectrum->scaled ? "z = " : "", value.text);
    return pint_text(&p->arena, "mode %" PRId64 " (%s)", peak->mode, value.text);
}

void pint_warn_of_unstable(pint_prediction *p, const pint_unstable *unstable, int levels,
                           const char *const *level_names) {
    for (int l = 0; l < levels; l++) {
        if (unstable->count[l] == 0)
            continue;
        const char *level = level_names ? level_names[l] : pint_printf(&p->arena, "level %d", l);
        if (p->spectrum->kind == PINT_REGION)
            pint_warn(p->report, "%s is unstable (|lambda| > 1) in part of the %s",
                      level ? level : "",
                      p->spectrum->matrix.order ? "region round the numerical range" : "region");
        else if (p->spectrum->kind == PINT_BLOCKS)
            pint_warn(p->report,
                      "%" PRId64 " of %" PRId64 " block(s) are unstable on %s: the powers of the "
                      "step keep growing; they are included",
                      unstable->count[l], p->spectrum->count, pint_or_empty(level));
        else
            pint_warn(p->report,
                      "%" PRId64 " of %" PRId64
                      " modes are unstable (|lambda| > 1) on %s; they are included",
                      unstable->count[l], p->spectrum->count, level ? level : "");
    }
}
