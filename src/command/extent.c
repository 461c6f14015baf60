/* How far a spectrum reaches, as a scan with no steppers. */
#include "command/prediction.h"

enum { RADIUS, OFF_REAL, OFF_IMAGINARY, LEFT, RIGHT, FIGURES };

static void evaluate(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)context;
    (void)incumbents;
    (void)workspace;
    for (int i = 0; i < modes->count; i++) {
        values[RADIUS][i] = hypot(modes->z_re[i], modes->z_im[i]);
        values[OFF_REAL][i] = fabs(modes->z_im[i]);
        values[OFF_IMAGINARY][i] = fabs(modes->z_re[i]);
        values[LEFT][i] = fmax(-modes->z_re[i], 0);
        values[RIGHT][i] = fmax(modes->z_re[i], 0);
    }
}

pint_status pint_measure_extent(pint_prediction *p, pint_extent *extent) {
    const pint_ladder none = {0};
    const pint_analysis analysis = {.figures = FIGURES, .evaluate = evaluate};
    const pint_scan scan = pint_quiet_scan(p, &none, &analysis);
    pint_peak peaks[FIGURES];
    PINT_TRY(pint_scan_maximum(&scan, peaks, NULL, p->error));
    const double rounding = isinf(peaks[RADIUS].value) ? 0 : 1e-12 * peaks[RADIUS].value;
    *extent = (pint_extent){peaks[RADIUS].value,
                            peaks[OFF_REAL].value,
                            -peaks[LEFT].value,
                            peaks[RIGHT].value,
                            peaks[OFF_REAL].value <= rounding && peaks[RIGHT].value <= rounding,
                            peaks[OFF_IMAGINARY].value <= rounding};
    return PINT_OK;
}
