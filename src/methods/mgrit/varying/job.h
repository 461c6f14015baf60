/* MGRIT on blocks that change in time, as an analysis for the scan. */
#ifndef PINT_METHODS_MGRIT_VARYING_JOB_H
#define PINT_METHODS_MGRIT_VARYING_JOB_H

#include "methods/mgrit/propagator/blocks.h"
#include "spectrum/schedule.h"

enum { PINT_VARYING_LANCZOS_STEPS = 40 };

typedef struct pint_varying_job {
    const pint_hierarchy *hierarchy;
    pint_task task;
    pint_realisation single, whole; /* of E, and for a test of its power */
} pint_varying_job;

/* Whether the blocks go on vector lanes. */
bool pint_varying_is_small(const pint_blocks *blocks);

/* The order to which every level of a block is padded. */
int pint_widest_order(const pint_blocks *blocks, int levels);

pint_status pint_explain_varying(const pint_scan *scan, int64_t block, int fault,
                                 pint_error *error);

PINT_DECLARE_BACKENDS(PINT_BLOCK_KERNEL, pint_varying_kernel);
PINT_BLOCK_KERNEL(pint_varying_kernel_blas);

/* The same for a pint_run_job. */
PINT_DECLARE_BACKENDS(PINT_BLOCK_KERNEL, pint_varying_run_kernel);
PINT_BLOCK_KERNEL(pint_varying_run_kernel_blas);

#endif
