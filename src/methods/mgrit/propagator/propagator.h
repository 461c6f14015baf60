/* One iteration as an operator E on each block of a problem. Counts and norms of powers see a
 * problem only through this. Modes, constant blocks and blocks that change each implement it. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_PROPAGATOR_H
#define PINT_METHODS_MGRIT_PROPAGATOR_PROPAGATOR_H

#include "methods/mgrit/count/window.h"
#include "methods/mgrit/propagator/realisation.h"
#include "scan/scan.h"

/* Each gives a figure for every block, about E^power. */
typedef enum pint_task_kind {
    PINT_NO_TASK,
    PINT_BOUND_TASK,    /* the recursive bound on the 2-norm, which is cheap */
    PINT_DECISION_TASK, /* by the bounded-real test: 0 if the norm is below `gamma`, else 1 */
    PINT_NORM_TASK,     /* the norm from above, by such tests; `gamma` is a guess, or 0 */
    /* These apply E and its adjoint to a vector. */
    PINT_LANCZOS_TASK, /* the norm from below; with a `gamma`, only until its side is clear */
    PINT_SCREEN_TASK,  /* above the norm but for a tiny chance, from one random vector */
    PINT_POWER_ITERATION_TASK, /* a lower bound on the iterations to the tolerance `gamma`, between
                                  whole numbers; `power` + 1 at most, or infinite if the error
                                  passes PINT_MOST_GROWTH */
    /* These are for constant blocks alone. */
    PINT_WINDOW_TASK,  /* a lower bound on the iterations, from `windows` */
    PINT_IMPULSE_TASK, /* √(‖E‖₁‖E‖∞) */
    /* This is for one block that changes in time. It fills `profile`, and its figure is the most
     * that the fine steps magnify an error. */
    PINT_PROFILE_TASK
} pint_task_kind;

/* An error that has grown so much has too few digits left to say when it is gone. */
#define PINT_MOST_GROWTH 1e10

typedef struct pint_task {
    pint_task_kind kind;
    int power;
    double gamma;
    double per_octave; /* of the grid that a norm is rounded up to; 0 for the finest */
    int64_t points;    /* of level 1, for a power iteration on the start of the run; 0 for all */
    bool smooth;       /* a power iteration treats all blocks alike, so that it has no jumps */
    const pint_windows *windows;
    pint_error_measure measure;
    bool all_points;
    double *profile; /* by point of level 1: the share of the worst error after an iteration */
} pint_task;

typedef struct pint_propagator {
    const struct pint_propagator_kind *kind;
    pint_scan scan; /* its analysis is not used */
    const pint_hierarchy *hierarchy;
    pint_error_measure measure;
    bool equation;                /* as in pint_block_job */
    pint_realisation realisation; /* of E, for pint_work_of; with no states if they are too many */
} pint_propagator;

typedef struct pint_propagator_kind {
    /* For so many blocks; infinite if the task cannot be done. */
    double (*work)(const pint_propagator *e, pint_task task, double blocks);
    /* The first figure of *analysis is that of the task. */
    pint_status (*prepare)(pint_arena *arena, const pint_propagator *e, pint_task task,
                           pint_analysis *analysis, pint_error *error);
} pint_propagator_kind;

extern const pint_propagator_kind pint_on_modes, pint_on_blocks, pint_on_schedule;

/* What the implementations' models of work share. */

/* Of the vectors that a task applies E to. */
int64_t pint_points_of(const pint_hierarchy *h, const pint_task *task);
/* Of E or its adjoint, in a task on so many groups of blocks. */
double pint_applications_of(const pint_hierarchy *h, const pint_task *task, double groups);
/* On one level, in a bounded-real test. */
double pint_star_products(const pint_hierarchy *h, int level);
/* Those that close in on the largest norm, beyond one test for each group. */
double pint_tests_of_search(const pint_task *task);

/* Of the error. `scan` and `h` must outlive it. */
pint_propagator pint_propagator_of(const pint_scan *scan, const pint_hierarchy *h);
/* Needed before pint_work_of. */
pint_status pint_prepare_work(pint_arena *arena, pint_propagator *e, pint_error *error);

static inline double pint_work_of(const pint_propagator *e, pint_task task, int64_t blocks) {
    return e->kind->work(e, task, (double)blocks);
}

static inline pint_subset pint_all_blocks(const pint_propagator *e) {
    return (pint_subset){e->scan.spectrum->count, NULL};
}

/* The largest figure; of all blocks of a region, the supremum. */
pint_status pint_largest_figure(const pint_propagator *e, pint_task task, pint_subset blocks,
                                pint_peak *peak, pint_error *error);

/* Keeps the blocks of a list whose norm the task does not put at or below task.gamma. *worst is the
 * one with the largest figure. */
pint_status pint_keep_above(pint_arena *arena, const pint_propagator *e, pint_task task,
                            pint_subset *blocks, int64_t *worst, pint_error *error);

/* The same by the recursive bound, and then by a test of E, whose work is 1/power³ of the power's.
 * Below 1, what this prunes stays below `gamma` at every higher power. */
pint_status pint_prune(pint_arena *arena, const pint_propagator *e, int power, double gamma,
                       pint_subset *blocks, pint_error *error);

#endif
