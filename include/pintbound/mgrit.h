/* Convergence of multigrid reduction in time. docs/mgrit.md defines each figure. */
#ifndef PINTBOUND_MGRIT_H
#define PINTBOUND_MGRIT_H

#include "method.h"
#include "spectrum.h"

/* A field has the meaning of the option of its name, and a text field takes the option's text:
 * .coarsen = "4,4". Zero or NULL is the default. */
typedef struct pint_mgrit_options {
    size_t size;
    int64_t steps; /* or PINT_STEPS_INFINITE */
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol;
    const char *coarsen, *levels, *relax, *weight, *cycle;
    const char *bound, *engine;
    int64_t iterations;
    const char *coarsen_space;
} pint_mgrit_options;

/* A row per hierarchy. `exact`, `residual` and `all_points` are upper bounds that are sharp to a
 * relative 1e-6. `run` may be NULL. The caller frees *report. */
PINT_API pint_status pint_mgrit(const pint_spectrum *spectrum, const pint_mgrit_options *options,
                                const pint_run *run, pint_report **report, pint_error *error);

#endif
