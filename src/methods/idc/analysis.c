#include "methods/idc/analysis.h"

static double work_to_step(const pint_deferral *d, int64_t steps) {
    return (double)steps * (d->corrections + 1) * (d->nodes + 4);
}

static double work_to_leap(const pint_deferral *d, int64_t steps) {
    const double entries = pint_recurrence_order(d) * (d->corrections + 2.0);
    return work_to_step(d, d->window) + log2(2 * (double)steps) * entries * entries;
}

double pint_idc_work(const pint_deferral *d, int64_t steps) {
    return fmin(work_to_step(d, steps), work_to_leap(d, steps));
}

bool pint_idc_leaps(const pint_deferral *d, int64_t steps) {
    return steps > d->window && work_to_leap(d, steps) < work_to_step(d, steps);
}

static double size_of(pint_wide value) {
    const long double size = cimagl(value) == 0 ? fabsl(creall(value)) : cabsl(value);
    return isnan(size) ? INFINITY : (double)size;
}

/* A leap's rounding grows with the steps, but is that of the prediction in every sweep. */
static pint_wide lost_in_leap(const pint_idc_plan *plan, pint_wide z, double complex predicted) {
    const double size = fabs(creal(predicted)) + fabs(cimag(predicted));
    if (!(size > 1e-30 && size < 1e30))
        return 0;
    const pint_wide change = z / (1 - plan->deferral->theta * z);
    return (size > 1e-6 ? 1 + pint_power_minus_one(change, plan->steps)
                        : pint_power(1 + change, plan->steps)) -
           predicted;
}

static void evaluate(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]) {
    static PINT_IDC_KERNEL((*const kernels[2][PINT_BACKENDS])) = {
        PINT_BACKEND_TABLE(pint_idc_kernel), PINT_BACKEND_TABLE(pint_idc_kernel_real)};
    (void)incumbents;
    const pint_idc_plan *plan = context;
    const pint_deferral *d = plan->deferral;
    const pint_backend backend = modes->backend;
    const int lanes = pint_backend_lanes(backend);
    double complex window[PINT_MOST_CORRECTIONS + 1][PINT_MAX_LANES];
    double complex run[PINT_MOST_CORRECTIONS + 1][PINT_MAX_LANES];
    const bool leaps = d->pipeline != PINT_IDC && pint_idc_leaps(d, plan->steps);
    bool real = true;
    for (int i = 0; i < modes->count; i++)
        real &= modes->z_im[i] == 0;
    for (int i = 0; i < modes->count; i++) {
        if (i % lanes == 0)
            kernels[real][backend](d, modes, i, d->window, workspace, window);
        if (i % lanes == 0 && d->pipeline != PINT_IDC)
            kernels[real][backend](d, modes, i, plan->steps, workspace, run);
        const pint_wide z = pint_complex(modes->z_re[i], modes->z_im[i]);
        const pint_wide exact = cexpl(z * (long double)plan->steps);
        const pint_wide lost = leaps ? lost_in_leap(plan, z, run[0][i % lanes]) : 0;
        for (ptrdiff_t k = 0; k <= d->corrections; k++) {
            const double complex amplification = window[k][i % lanes];
            const pint_wide end = d->pipeline == PINT_IDC
                                      ? pint_power(amplification, plan->steps / d->window)
                                      : run[k][i % lanes] + lost;
            values[2 * k][i] = size_of(amplification);
            values[2 * k + 1][i] = plan->steps ? size_of(end - exact) : PINT_NO_FIGURE;
        }
    }
}

pint_analysis pint_idc_analysis(const pint_idc_plan *plan, const char *const *names) {
    const pint_deferral *d = plan->deferral;
    const bool follows = d->pipeline != PINT_IDC && plan->steps > 0;
    /* Two sweeps, and the five arrays of series of a leap. */
    const int64_t values =
        2 * (1 + (follows && !pint_idc_leaps(d, plan->steps) ? plan->steps : d->window)) +
        5 * (int64_t)pint_recurrence_order(d) * (d->corrections + 1);
    return (pint_analysis){.figures = 2 * d->corrections + 2,
                           .names = names,
                           .context = plan,
                           .workspace = (size_t)values * PINT_MAX_LANES * sizeof(double complex),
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
