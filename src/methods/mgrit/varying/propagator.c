/* The propagator on blocks whose step changes along the run. */
#include "methods/mgrit/propagator/propagator.h"
#include "methods/mgrit/varying/job.h"
#include "scan/conjugates.h"

#include <inttypes.h>

enum { MOST_POINTS = 1 << 24 };

int pint_widest_order(const pint_blocks *blocks, int levels) {
    int widest = 0;
    for (int l = 0; l < levels; l++)
        widest = (int)pint_max(widest, blocks->order[l]);
    return widest;
}

bool pint_varying_is_small(const pint_blocks *blocks) {
    return !blocks->ragged && blocks->order[0] <= (blocks->count > 1 ? 16 : 4);
}

pint_status pint_explain_varying(const pint_scan *scan, int64_t block, int fault,
                                 pint_error *error) {
    (void)scan;
    if (fault >= PINT_MAX_LEVELS)
        return pint_fail(error, PINT_FAILED,
                         "the computation for block %" PRId64
                         " overflowed; try fewer steps, or a stable method",
                         block);
    return pint_bad_data(error,
                         "on level %d a step is singular for block %" PRId64
                         ", so it cannot be solved; change the steps or the method, or check the "
                         "sign (--negate)",
                         fault, block);
}

static bool evaluate(const pint_scan *scan, pint_batch *batch) {
    static PINT_BLOCK_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_varying_kernel);
    return (pint_varying_is_small(scan->spectrum->blocks) ? kernels[batch->backend]
                                                          : pint_varying_kernel_blas)(scan, batch);
}

static const pint_block_kind apart = {0, NULL, evaluate, pint_explain_varying};
static const pint_block_kind merged = {0, pint_merge_blocks, evaluate, pint_explain_varying};

static pint_status prepare(pint_arena *arena, const pint_propagator *e, pint_task task,
                           pint_analysis *analysis, pint_error *error) {
    static const char *const names[] = {"exact"};
    const pint_blocks *blocks = e->scan.spectrum->blocks;
    const pint_hierarchy *h = e->hierarchy;
    const double n = pint_widest_order(blocks, h->levels);
    const double bytes = 5 * (double)h->steps[1] * n * n * sizeof(double) *
                         (pint_varying_is_small(blocks) ? PINT_MAX_LANES : 1);
    if ((double)h->steps[1] * n > MOST_POINTS)
        return pint_bad_usage(error, "where the steps change, the C-points times the unknowns of a "
                                     "block may be at most 2^24; use fewer steps");
    PINT_TRY(pint_require_memory(bytes, "the matrices of all steps", error));
    pint_varying_job *job = PINT_NEW(arena, pint_varying_job, 1);
    if (!job)
        return pint_no_memory(error);
    *job = (pint_varying_job){h, .task = task};
    PINT_TRY(pint_realise(arena, h, task.measure, 1, &job->single, error));
    if (task.kind == PINT_DECISION_TASK || task.kind == PINT_NORM_TASK)
        PINT_TRY(pint_realise(arena, h, task.measure, task.power, &job->whole, error));
    *analysis = (pint_analysis){blocks->by_mode ? &merged : &apart,
                                1,
                                names,
                                job,
                                pint_frame_workspace(bytes),
                                .prunes = task.kind == PINT_NORM_TASK,
                                .costly = true,
                                .in_vectors = pint_varying_is_small(blocks)};
    return PINT_OK;
}

/* Every point has its own matrices, so all is in proportion to the points. A test of a power has as
 * many times the states and the operations. */
static double work(const pint_propagator *e, pint_task task, double blocks) {
    const pint_hierarchy *h = e->hierarchy;
    const pint_realisation *r = &e->realisation;
    const pint_blocks *own = e->scan.spectrum->blocks;
    const bool small = pint_varying_is_small(own);
    const double n = pint_widest_order(own, h->levels);
    const double groups = small ? ceil(blocks / 4) : blocks;
    const double product = small ? 10 + n * n : 100 + n * n / 8; /* with one vector */
    double operations = 0;
    for (int l = 1; l <= r->top; l++)
        operations += (double)h->steps[l] * (1 + r->steps[l].operation_count);
    const double steps = e->scan.spectrum->schedule->steps[0] ? 1 : 8;
    const double build = steps * (double)h->steps[0] * (20 + n * product);
    const double apply = task.power * operations * product;
    const double states = task.power * (double)r->states;
    const double test =
        3 * apply * (1 + states * n / 8) + (double)h->steps[1] * states * states * n * product / 8;
    if (!r->states)
        return INFINITY;
    if (task.kind == PINT_DECISION_TASK || task.kind == PINT_NORM_TASK)
        return states > PINT_MAX_STATES
                   ? INFINITY
                   : groups * (build + test) +
                         (task.kind == PINT_NORM_TASK) *
                             (8 * test + 2 * PINT_VARYING_LANCZOS_STEPS * apply);
    if (task.kind == PINT_LANCZOS_TASK)
        return groups * (build + apply * (task.gamma > 0 ? 16 : 2 * PINT_VARYING_LANCZOS_STEPS));
    return groups * (build + apply * (task.kind == PINT_POWER_ITERATION_TASK ? 5 : 2));
}

const pint_propagator_kind pint_on_schedule = {work, prepare};
