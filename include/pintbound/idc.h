/* Integral deferred correction and its pipelines. docs/idc.md defines each figure. */
#ifndef PINTBOUND_IDC_H
#define PINTBOUND_IDC_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_idc_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol; /* no figure depends on it */
    const char *variant;
    int64_t nodes, corrections;
} pint_idc_options;

/* A row per correction. The caller frees *report. */
PINT_API pint_status pint_idc(const pint_spectrum *spectrum, const pint_idc_options *options,
                              const pint_run *run, pint_report **report, pint_error *error);

#endif
