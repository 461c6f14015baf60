#include "methods/idc/analysis.h"

enum { LONG_RUN = 1 << 18 };

/* A long run takes the narrowest vectors, for their memory. */
static pint_backend backend_for(const pint_idc_plan *plan, pint_backend widest) {
    return plan->steps > LONG_RUN ? PINT_BASELINE : widest;
}

static double size_of(pint_wide value) {
    return isnan(cabsl(value)) ? INFINITY : (double)cabsl(value);
}

static void evaluate(const void *context, const pint_modes *modes, const double *floors,
                     void *workspace, double (*values)[PINT_BATCH]) {
    static PINT_IDC_KERNEL((*const kernels[2][PINT_BACKENDS])) = {
        PINT_BACKEND_TABLE(pint_idc_kernel), PINT_BACKEND_TABLE(pint_idc_kernel_real)};
    (void)floors;
    const pint_idc_plan *plan = context;
    const pint_deferral *d = plan->deferral;
    const pint_backend backend = backend_for(plan, modes->backend);
    const int lanes = pint_backend_lanes(backend);
    double complex window[PINT_MOST_CORRECTIONS + 1][PINT_MAX_LANES];
    double complex run[PINT_MOST_CORRECTIONS + 1][PINT_MAX_LANES];
    bool real = true;
    for (int i = 0; i < modes->count; i++)
        real &= modes->z_im[i] == 0;
    for (int i = 0; i < modes->count; i++) {
        if (i % lanes == 0)
            kernels[real][backend](d, modes, i, d->window, workspace, window);
        if (i % lanes == 0 && d->pipeline != PINT_IDC)
            kernels[real][backend](d, modes, i, plan->steps, workspace, run);
        const pint_wide exact = cexpl((pint_wide)pint_complex(modes->z_re[i], modes->z_im[i]) *
                                      (long double)plan->steps);
        for (ptrdiff_t k = 0; k <= d->corrections; k++) {
            const double complex amplification = window[k][i % lanes];
            const pint_wide end = d->pipeline == PINT_IDC
                                      ? pint_power(amplification, plan->steps / d->window)
                                      : run[k][i % lanes];
            values[2 * k][i] = size_of(amplification);
            values[2 * k + 1][i] = plan->steps ? size_of(end - exact) : PINT_NO_FIGURE;
        }
    }
}

pint_analysis pint_idc_analysis(const pint_idc_plan *plan, const char *const *names) {
    const bool follows = plan->deferral->pipeline != PINT_IDC && plan->steps > 0;
    const size_t points = 1 + (size_t)(follows ? plan->steps : plan->deferral->window);
    const size_t lanes = (size_t)pint_backend_lanes(backend_for(plan, PINT_AVX512));
    return (pint_analysis){.figures = 2 * plan->deferral->corrections + 2,
                           .names = names,
                           .context = plan,
                           .workspace = 2 * points * lanes * sizeof(double complex),
                           .costly = follows,
                           .in_vectors = follows,
                           .evaluate = evaluate};
}

/* An odd number of symmetric nodes integrates a whole window one order better. */
int pint_idc_order(const pint_deferral *d, int corrections) {
    return (int)pint_min((corrections + 1) * (d->theta == 0.5 ? 2 : 1),
                         d->nodes + (d->pipeline != PINT_RIDC && d->nodes % 2));
}

/* Each sweep starts a window behind the one before. */
double pint_idc_speedup(const pint_deferral *d, int corrections, int64_t steps) {
    return d->pipeline == PINT_IDC ? 1
                                   : (corrections + 1.0) * (double)steps /
                                         (double)(steps + (int64_t)corrections * d->window);
}
