/* Convergence of Parareal. docs/parareal.md defines each figure. */
#ifndef PINTBOUND_PARAREAL_H
#define PINTBOUND_PARAREAL_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_parareal_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol;
    const char *coarsen;
    int64_t iterations;
    const char *cost;
    double margin;
    const char *constants;
    const char *coarsen_space;
} pint_parareal_options;

/* A row per iteration, of proven bounds on the error over the initial error. `spectrum` may be NULL
 * if `constants` is set. The caller frees *report. */
PINT_API pint_status pint_parareal(const pint_spectrum *spectrum,
                                   const pint_parareal_options *options, const pint_run *run,
                                   pint_report **report, pint_error *error);

#endif
