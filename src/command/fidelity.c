/* How well sequential stepping itself solves the problem. */
#include "command/prediction.h"
#include "spectrum/blocks.h"

enum { ROUGH, SMOOTH, GROWTH, FIGURES };

static double or_infinity(long double value) { return isnan(value) ? INFINITY : (double)value; }

static void evaluate(const void *context, const pint_modes *modes, const double *floors,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)floors;
    (void)workspace;
    const double steps = *(const double *)context;
    for (int i = 0; i < modes->count; i++) {
        pint_level level;
        pint_batch_levels(modes, i, &level);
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
    PINT_TRY(pint_ladder_build(&p->arena, 1, &method, NULL, &ladder, p->error));
    pint_ladder_repeat_last(&ladder, p->timing.steps);
    const double steps = (double)p->timing.steps;
    const pint_analysis analysis = {.figures = FIGURES, .context = &steps, .evaluate = evaluate};
    const pint_sweep sweep = {modes, p->timing.dt, &ladder, &analysis, &p->quiet};
    pint_peak peaks[FIGURES];
    PINT_TRY(pint_sweep_maximum(&sweep, peaks, NULL, p->error));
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
