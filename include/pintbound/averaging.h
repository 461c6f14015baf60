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
    double tol; /* only with a system or a problem */
    const char *coarsen, *levels, *window, *iterations;
    const char *frequencies, *weights;
    const double *frequency_values,
        *weight_values; /* [frequency_count], in place of the two texts */
    size_t frequency_count;
    double epsilon;
    const char *constants, *averaged_constants;

    /* In place of the frequencies, for a prediction of the iterations too. */
    const char *system; /* a file, or the name of a pint_data with its text */
    const char
        *nonlinearity;   /* the name of a pint_data with a `map`, which is added to the terms */
    const char *problem; /* a built-in one */
    int64_t processors;
    int64_t no_averaging;
} pint_averaging_options;

/* A row per coarse level; the recommended windows are estimates. `spectrum`, that of L, may be NULL
 * if frequencies or a system are given. The caller frees *report. */
PINT_API pint_status pint_averaging(const pint_spectrum *spectrum,
                                    const pint_averaging_options *options, const pint_run *run,
                                    pint_report **report, pint_error *error);

#endif
