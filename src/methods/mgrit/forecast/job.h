/* A run of XBraid or PyMGRIT on blocks, as an analysis for the scan. */
#ifndef PINT_METHODS_MGRIT_FORECAST_JOB_H
#define PINT_METHODS_MGRIT_FORECAST_JOB_H

#include "command/inputs.h"
#include "methods/mgrit/propagator/blocks.h"
#include "methods/mgrit/propagator/mode_kernels.h"

typedef struct pint_run_job {
    pint_block_job blocks; /* first, so that this is its analysis's context too */
    const pint_inputs *inputs;
    const struct pint_run_settings *settings;
    bool starts;       /* from the coarsest level */
    bool start_cycles; /* with a V-cycle on each level on the way up */
    bool after_cycle;  /* the residual is taken there, and not after the relaxation */
    int samples;       /* of a random guess */
    int iterations;
    /* By thread: for each iteration, and then for the solution, `columns` sums of squares. Those
     * are of each C-point, or one of all. */
    double *squares;
    int64_t columns;
    double negligible; /* the share of a sum of squares that one run of one block may leave out */
} pint_run_job;

/* Its first figure is the size of Φ⁻¹ in the equation form, and else 1. Then comes what the block
 * adds to the squares of each iteration. */
PINT_DECLARE_BACKENDS(PINT_BLOCK_KERNEL, pint_run_kernel);
PINT_BLOCK_KERNEL(pint_run_kernel_blas);

#endif
