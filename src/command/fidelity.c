/* How well sequential stepping itself solves the problem. */
#include "command/prediction.h"
#include "spectrum/blocks.h"

enum { ROUGH, SMOOTH, GROWTH, FIGURES };

static double or_infinity(long double value) { return isnan(value) ? INFINITY : (double)value; }

/* In a mode that has died away, both in truth and by the steps, the error is at most their sum. */
static bool is_pruned(const pint_modes *modes, int i, double steps, const double *incumbents) {
    const double gap = modes->level[0].gap[i];
    if (!incumbents || modes->beyond_double[i] || !(gap > 0))
        return false;
    const double size = steps * (fabs(modes->z_re[i]) + fabs(modes->z_im[i])) / 2;
    const double most = 2.01 * exp(fmax(-700, steps * fmax(-gap, modes->z_re[i])));
    return most < incumbents[ROUGH] && most < incumbents[SMOOTH] * (1 + size) * (1 + size) &&
           incumbents[GROWTH] >= 1;
}

/* The context is the ladder of the whole run; that of the modes takes one step. */
static void evaluate(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)workspace;
    const pint_ladder *run = context;
    const double steps = (double)run->rungs->factor;
    for (int i = 0; i < modes->count; i++) {
        values[ROUGH][i] = values[SMOOTH][i] = values[GROWTH][i] = PINT_NO_FIGURE;
        if (is_pruned(modes, i, steps, incumbents))
            continue;
        pint_level level = {.power = NAN, .gap = NAN};
        pint_split_levels_at(run, pint_wide_of(modes->z_re[i], modes->z_im[i]),
                             run->split ? modes->explicit_z[i] : 0, &level);
        const pint_wide whole = steps * pint_wide_of(modes->z_re[i], modes->z_im[i]);
        const pint_wide truth = cexpl(whole);
        values[ROUGH][i] = or_infinity(cabsl(level.power - truth));
        values[SMOOTH][i] = or_infinity(values[ROUGH][i] / powl(1 + cabsl(whole), 2));
        values[GROWTH][i] =
            level.gap >= 0
                ? 1
                : or_infinity(expl(steps * logl(level.modulus) - fmaxl(0, creall(whole))));
    }
}

pint_status pint_measure_fidelity(pint_prediction *p, const pint_method *method,
                                  pint_fidelity *fidelity) {
    const pint_spectrum *modes = p->spectrum->blocks ? p->spectrum->blocks->source : p->spectrum;
    *fidelity = (pint_fidelity){0, 0, 1};
    if (!method || (method->form == PINT_IMEX && modes->matrix.order))
        return PINT_OK;
    pint_ladder ladder;
    pint_ladder run;
    PINT_TRY(pint_ladder_build(&p->arena, 1, &method, NULL, &ladder, p->error));
    PINT_TRY(pint_ladder_build(&p->arena, 1, &method, NULL, &run, p->error));
    pint_ladder_repeat_last(&run, p->timing.steps);
    const pint_analysis analysis = {
        .figures = FIGURES, .context = &run, .prunes = true, .evaluate = evaluate};
    const pint_scan scan = {modes, p->timing.dt, &ladder, &analysis, .run = &p->quiet};
    pint_peak peaks[FIGURES];
    PINT_TRY(pint_scan_maximum(&scan, peaks, NULL, p->error));
    *fidelity = (pint_fidelity){peaks[ROUGH].value * modes->range_factor,
                                peaks[SMOOTH].value * modes->range_factor, peaks[GROWTH].value};
    return PINT_OK;
}

pint_status pint_check_fine_stepper(pint_prediction *p, pint_fidelity *fidelity) {
    PINT_TRY(pint_measure_fidelity(p, p->timing.methods[0], fidelity));
    if (pint_is_unstable(fidelity))
        pint_warn(
            p->report,
            "the fine stepper %s unstable on this problem: sequential stepping itself %s grow %s "
            "times more than the solution; take more --steps, or an implicit --method",
            pint_spectrum_is_sharp(p->spectrum) ? "is" : "may be",
            pint_spectrum_is_sharp(p->spectrum) ? "can" : "may", pint_short(fidelity->growth));
    return PINT_OK;
}
