/* Multi-level Parareal with averaging. docs/averaging.md defines each figure. */
#ifndef PINTBOUND_AVERAGING_H
#define PINTBOUND_AVERAGING_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_averaging_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol; /* for the MPI solver; no prediction depends on it */
    const char *coarsen, *levels, *window, *iterations;
    const char *frequencies, *weights;
    const double *frequency_values,
        *weight_values; /* [frequency_count], in place of the two texts */
    size_t frequency_count;
    double epsilon;
    const char *constants, *averaged_constants;
} pint_averaging_options;

/* A row per coarse level; the recommended windows are estimates. `spectrum`, that of L, may be NULL
 * if frequencies are given. The caller frees *report. */
PINT_API pint_status pint_averaging(const pint_spectrum *spectrum,
                                    const pint_averaging_options *options, const pint_run *run,
                                    pint_report **report, pint_error *error);

#endif
