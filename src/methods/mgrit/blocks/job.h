/* MGRIT on blocks, as an analysis for the sweep: a list of figures, and a kernel for each size. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_JOB_H
#define PINT_METHODS_MGRIT_BLOCKS_JOB_H

#include "methods/mgrit/kernels.h"
#include "methods/mgrit/window.h"
#include "spectrum/blocks.h"
#include "sweep/block.h"
#include "sweep/frame.h"

typedef enum pint_task_kind {
    PINT_NO_TASK,
    PINT_RICCATI_TASK,  /* the 2-norm, from above */
    PINT_DECISION_TASK, /* 0 if that is below `guess`, else 1 */
    PINT_TRAIL_TASK,    /* about the iterations to the tolerance `guess`, from below, and at most
                           `power` + 1 */
    PINT_WINDOW_TASK,   /* a lower bound on them from `windows` */
    PINT_LANCZOS_TASK,  /* the 2-norm from below, without a matrix */
    PINT_IMPULSE_TASK   /* √(‖E‖₁‖E‖∞) */
} pint_task_kind;

typedef struct pint_task {
    pint_task_kind kind;
    pint_propagator propagator;
    int power;
    bool all_points;
    bool smooth; /* a trail treats all modes alike, so that its length has no jumps */
    double guess;
    const pint_windows *windows;
    pint_circuit circuit;           /* unless the hierarchy is plain, for Riccati's test */
    const struct pint_task *single; /* the first power, if this is a test of a higher one */
} pint_task;

enum { PINT_MOST_TASKS = 8 };

typedef struct pint_block_job {
    pint_analysis analysis;
    pint_hierarchy hierarchy;
    const pint_blocks *blocks;
    bool paired;
    bool small;        /* its blocks go on vector lanes */
    bool equation;     /* residuals are Φ⁻¹u_i − u_(i−1), as with braid_SetResidual */
    bool sandwich;     /* the coarse step is P·Φ·R on the fine unknowns, as in Parareal */
    double per_octave; /* of the grid on which norms are sought */
    pint_task tasks[PINT_MOST_TASKS];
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

/* About the multiplications of a task on all blocks, counting a vector as one; infinite if it
 * cannot be done. `single` is the circuit of the first power. */
double pint_task_work(const pint_block_job *job, const pint_circuit *single, pint_task_kind kind,
                      int power);

/* The order of one block whose norm takes seconds. */
pint_status pint_affordable_order(const pint_hierarchy *h, int *order, pint_error *error);

pint_status pint_explain_block(const pint_sweep *sweep, int64_t block, int fault,
                               pint_error *error);

#define PINT_BLOCK_KERNEL(name) bool name(const pint_sweep *sweep, pint_batch *batch)
PINT_DECLARE_BACKENDS(PINT_BLOCK_KERNEL, pint_block_kernel);
PINT_BLOCK_KERNEL(pint_block_kernel_blas);

/* A few modes under rational steppers, whose window task is too short to be worth a sweep. */
typedef struct pint_few_modes {
    const pint_spectrum *modes;
    double dt, tol;
    bool are_complex;
    const pint_method *const *methods;
    pint_stack *stacks; /* [PINT_BLOCK_STACKS] */
} pint_few_modes;

/* The figure of PINT_WINDOW_TASK on PINT_MAX_LANES of them from `first` on. */
#define PINT_WINDOW_KERNEL(name)                                                                   \
    int name(const pint_few_modes *sample, int first, const pint_hierarchy *h,                     \
             const pint_windows *windows)
PINT_DECLARE_BACKENDS(PINT_WINDOW_KERNEL, pint_window_kernel);

#endif
