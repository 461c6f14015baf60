/* Every method on one problem. docs/compare.md explains the table. */
#ifndef PINTBOUND_COMPARE_H
#define PINTBOUND_COMPARE_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_compare_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol;
    int64_t processors;
    double message_cost;
    const char *coarsen_space;
    const char *system, *nonlinearity; /* as for pint_averaging; `spectrum` is then NULL */
    const char *coarse_methods, *level_cost;
    double cost;
} pint_compare_options;

/* A row per method, fastest first; the speed-ups are estimates. The caller frees *report. */
PINT_API pint_status pint_compare(const pint_spectrum *spectrum,
                                  const pint_compare_options *options, const pint_run *run,
                                  pint_report **report, pint_error *error);

#endif
