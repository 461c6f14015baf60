/* Deferred correction on one mode (Dutt, Greengard and Rokhlin 2000). */
#ifndef PINT_METHODS_IDC_ANALYSIS_H
#define PINT_METHODS_IDC_ANALYSIS_H

#include "methods/idc/deferral.h"
#include "sweep/sweep.h"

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

/* ends[sweep][lane], after so many steps, for a vector of modes from `first` on. `room` holds two
 * sweeps. */
#define PINT_IDC_KERNEL(name)                                                                      \
    void name(const pint_deferral *d, const pint_modes *modes, int first, int64_t steps,           \
              void *room, double complex(*ends)[PINT_MAX_LANES])
PINT_DECLARE_BACKENDS(PINT_IDC_KERNEL, pint_idc_kernel);
PINT_DECLARE_BACKENDS(PINT_IDC_KERNEL, pint_idc_kernel_real);

#endif
