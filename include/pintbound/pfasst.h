/* Spectral deferred corrections and PFASST. docs/pfasst.md defines each figure. */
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
    const char *sweeps_by_level; /* the list of --sweeps; `sweeps` sets only level 0 */
    const char *explicit_sweeper, *interpolation_order, *restriction_order;
    int64_t block_steps;
} pint_pfasst_options;

/* A row per iteration, with a proven bound on the error. The caller frees *report. */
PINT_API pint_status pint_pfasst(const pint_spectrum *spectrum, const pint_pfasst_options *options,
                                 const pint_run *run, pint_report **report, pint_error *error);

#endif
