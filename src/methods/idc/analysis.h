/* Deferred correction on one mode (Dutt, Greengard and Rokhlin 2000). */
#ifndef PINT_METHODS_IDC_ANALYSIS_H
#define PINT_METHODS_IDC_ANALYSIS_H

#include "methods/idc/deferral.h"
#include "scan/scan.h"

typedef struct pint_idc_plan {
    const pint_deferral *deferral;
    int64_t steps; /* to follow; 0 to leave the error out */
} pint_idc_plan;

/* Figure 2k is the amplification of a window after k corrections, and 2k + 1 the error at the end
 * of the run, over the initial value. No ladder. */
pint_analysis pint_idc_analysis(const pint_idc_plan *plan, const char *const *names);

int pint_idc_order(const pint_deferral *d, int corrections);

/* Over one processor, with one for each sweep. */
double pint_idc_speedup(const pint_deferral *d, int corrections, int64_t steps);

/* The multiplications for one mode of a pipeline, and whether it is quicker to leap than to step.
 */
double pint_idc_work(const pint_deferral *d, int64_t steps);
bool pint_idc_leaps(const pint_deferral *d, int64_t steps);

/* Of a pipeline's recurrence: from step to step, or from window to window. */
static inline int pint_recurrence_order(const pint_deferral *d) {
    return d->pipeline == PINT_RIDC ? d->window : 1;
}

/* ends[sweep][lane], after so many steps, for a vector of modes from `first` on. `room` is the
 * analysis's workspace. */
#define PINT_IDC_KERNEL(name)                                                                      \
    void name(const pint_deferral *d, const pint_modes *modes, int first, int64_t steps,           \
              void *room, double complex(*ends)[PINT_MAX_LANES])
PINT_DECLARE_BACKENDS(PINT_IDC_KERNEL, pint_idc_kernel);
PINT_DECLARE_BACKENDS(PINT_IDC_KERNEL, pint_idc_kernel_real);

#endif
