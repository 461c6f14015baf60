/* Methods that diagonalise in time. docs/paradiag.md defines each figure. */
#ifndef PINTBOUND_PARADIAG_H
#define PINTBOUND_PARADIAG_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_paradiag_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol;
    const char *variant;
    double alpha, stretch;
    const char *coarsen, *relax;
    const char *form;
    const char *krylov, *initial, *forcing;
    int64_t iterations;
} pint_paradiag_options;

/* Factors are proven bounds, and round-off figures estimates. The variant bvm needs no `spectrum`.
 * The caller frees *report. */
PINT_API pint_status pint_paradiag(const pint_spectrum *spectrum,
                                   const pint_paradiag_options *options, const pint_run *run,
                                   pint_report **report, pint_error *error);

#endif
