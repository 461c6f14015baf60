#include "methods/idc/analysis.h"

/* `before` is the last sweep, or NULL for the prediction. Returns the value at the end. */
static double complex sweep(const pint_deferral *d, double complex z, int64_t steps,
                            const double complex *before, double complex *u) {
    const double complex inverse = 1 / (1 - d->theta * z);
    u[0] = 1;
    for (int64_t n = 0; n < steps; n++) {
        const int64_t first = pint_first_node(d, n);
        double complex rate = (1 - d->theta) * (u[n] - (before ? before[n] : 0)) -
                              (before ? d->theta * before[n + 1] : 0);
        for (int j = 0; before && j < d->nodes; j++)
            rate += d->weights[n - first][j] * before[first + j];
        u[n + 1] = (u[n] + z * rate) * inverse;
        if (pint_abs2(u[n + 1]) == 0)
            u[n + 1] = 0; /* subnormal numbers are slow */
    }
    return u[steps];
}

static double size_of(pint_wide value) {
    return isnan(cabsl(value)) ? INFINITY : (double)cabsl(value);
}

static void evaluate(const void *context, const pint_modes *modes, const double *floors,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)floors;
    const pint_idc_plan *plan = context;
    const pint_deferral *d = plan->deferral;
    double complex window[2][PINT_MAX_STAGES];
    double complex *const run[2] = {workspace, (double complex *)workspace +
                                                   (d->pipeline == PINT_IDC ? 0 : plan->steps + 1)};
    for (int i = 0; i < modes->count; i++) {
        const double complex z = pint_complex(modes->z_re[i], modes->z_im[i]);
        for (int k = 0; k <= d->corrections; k++) {
            const double complex amplification =
                sweep(d, z, d->window, k ? window[(k + 1) % 2] : NULL, window[k % 2]);
            const double complex *previous = k ? run[(k + 1) % 2] : NULL;
            const pint_wide end = d->pipeline == PINT_IDC
                                      ? pint_power(amplification, plan->steps / d->window)
                                      : sweep(d, z, plan->steps, previous, run[k % 2]);
            values[2 * k][i] = size_of(amplification);
            values[2 * k + 1][i] =
                plan->steps ? size_of(end - cexpl((pint_wide)z * (long double)plan->steps))
                            : PINT_NO_FIGURE;
        }
    }
}

pint_analysis pint_idc_analysis(const pint_idc_plan *plan, const char *const *names) {
    const bool follows = plan->deferral->pipeline != PINT_IDC;
    return (pint_analysis){.figures = 2 * plan->deferral->corrections + 2,
                           .names = names,
                           .context = plan,
                           .workspace =
                               follows ? 2 * ((size_t)plan->steps + 1) * sizeof(double complex) : 0,
                           .costly = follows && plan->steps > 0,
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
