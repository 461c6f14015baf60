/* Spectral deferred corrections and two-level PFASST. docs/pfasst.md defines each figure. */
#ifndef PINTBOUND_PFASST_H
#define PINTBOUND_PFASST_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_pfasst_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    double tol;
    const char *nodes, *quadrature;
    int64_t iterations;
    const char *variant, *sweeper, *coarse_solve, *coarsen_space;
    int64_t sweeps;
} pint_pfasst_options;

/* A row per iteration, with a proven bound on the error. The caller frees *report. */
PINT_API pint_status pint_pfasst(const pint_spectrum *spectrum, const pint_pfasst_options *options,
                                 const pint_run *run, pint_report **report, pint_error *error);

#endif
