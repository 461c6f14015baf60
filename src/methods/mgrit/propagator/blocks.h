/* MGRIT on blocks, as an analysis for the scan: a list of figures, and a kernel for each size. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_BLOCKS_H
#define PINT_METHODS_MGRIT_PROPAGATOR_BLOCKS_H

#include "methods/mgrit/propagator/mode_kernels.h"
#include "scan/block.h"
#include "scan/frame.h"
#include "spectrum/blocks.h"

typedef struct pint_block_task {
    pint_task asked;
    pint_realisation realisation;         /* where a test or an impulse needs one */
    const struct pint_block_task *single; /* the first power, if this is the norm of a higher one */
} pint_block_task;

enum { PINT_MOST_TASKS = 8, PINT_BLOCK_LANCZOS_STEPS = 12 };

typedef struct pint_block_job {
    pint_analysis analysis;
    pint_hierarchy hierarchy;
    const pint_blocks *blocks;
    bool paired;
    bool small;        /* its blocks go on vector lanes */
    bool equation;     /* residuals are Φ⁻¹u_i − u_(i−1), as with braid_SetResidual */
    bool sandwich;     /* the coarse step is P·Φ·R on the fine unknowns, as in Parareal */
    double per_octave; /* of the grid on which norms are sought */
    pint_block_task tasks[PINT_MOST_TASKS];
} pint_block_job;

/* Two levels, unweighted and on one grid: E is Toeplitz, and one block is all its state. */
static inline bool pint_is_plain(const pint_hierarchy *h) {
    return h->levels == 2 && !pint_is_weighted(h->relax) && !pint_has_transfers(h);
}

/* `job` must stay where it is. The hierarchy's transfers are those of the blocks, or none. */
void pint_block_job_begin(pint_block_job *job, const pint_hierarchy *h, const pint_blocks *blocks,
                          bool paired);

/* Adds a figure. */
pint_status pint_block_job_add(pint_arena *arena, pint_block_job *job, pint_task task,
                               pint_error *error);

/* As pint_work_of. `single` is the realisation of the first power. */
double pint_block_work(const pint_block_job *job, const pint_realisation *single, pint_task task,
                       double blocks);

/* The order of one block whose norm takes seconds. */
pint_status pint_affordable_order(const pint_hierarchy *h, int *order, pint_error *error);

pint_status pint_explain_block(const pint_scan *scan, int64_t block, int fault, pint_error *error);

#define PINT_BLOCK_KERNEL(name) bool name(const pint_scan *scan, pint_batch *batch)
PINT_DECLARE_BACKENDS(PINT_BLOCK_KERNEL, pint_block_kernel);
PINT_BLOCK_KERNEL(pint_block_kernel_blas);

/* A few modes under rational steppers, whose window task is too short to be worth a scan. */
typedef struct pint_mode_sample {
    const pint_spectrum *modes;
    double dt, tol;
    bool are_complex;
    const pint_method *const *methods;
    pint_stack *stacks; /* [PINT_BLOCK_STACKS] */
} pint_mode_sample;

/* The figure of PINT_WINDOW_TASK on PINT_MAX_LANES of them from `first` on. */
#define PINT_WINDOW_KERNEL(name)                                                                   \
    int name(const pint_mode_sample *sample, int first, const pint_hierarchy *h,                   \
             const pint_windows *windows)
PINT_DECLARE_BACKENDS(PINT_WINDOW_KERNEL, pint_window_kernel);

#endif
