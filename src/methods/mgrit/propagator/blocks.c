#include "methods/mgrit/propagator/blocks.h"

#include "methods/mgrit/limits.h"
#include "scan/conjugates.h"

#include <inttypes.h>

enum { LARGEST_SMALL = 16, MOST_SMALL_STATES = 96, MOST_STATES = 8000, WIDEST_IMPULSE = 2048 };
enum { MATRICES_IN_A_TEST = 24, MOST_KEPT_BYTES = 1 << 25 }; /* on one stack */

/* A multiplication of vectors takes about as long as this many in BLAS. */
static const double BLAS_GAIN = 12;

static bool evaluate(const pint_scan *scan, pint_batch *batch) {
    static PINT_BLOCK_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_block_kernel);
    const pint_block_job *job = scan->analysis->context;
    return (job->small ? kernels[batch->backend] : pint_block_kernel_blas)(scan, batch);
}

pint_status pint_explain_block(const pint_scan *scan, int64_t block, int fault, pint_error *error) {
    const pint_spectrum *s = scan->spectrum;
    const char *name = s->matrix.order ? s->matrix.name : "the problem";
    if (fault >= PINT_MAX_LEVELS)
        return pint_fail(error, PINT_FAILED,
                         "the computation for block %" PRId64
                         " of %s overflowed; try fewer steps, or a stable method",
                         block, name);
    if (((const pint_block_job *)scan->analysis->context)->equation)
        return pint_bad_data(error,
                             "--residual-form equation needs the inverse of the step, but on level "
                             "%d that of %s is singular (block %" PRId64
                             "); use --residual-form step",
                             fault, name, block);
    if (scan->ladder->given)
        return pint_bad_data(
            error, "the step of level %d is singular or overflows on block %" PRId64, fault, block);
    return pint_bad_data(
        error,
        "on level %d the step of %s is singular for %s (block %" PRId64
        "), so it cannot be solved; change the step or the method, or check the sign (--negate)",
        fault, scan->ladder->rungs[fault].method->name, name, block);
}

static const pint_block_kind kind = {0, pint_merge_blocks, evaluate, pint_explain_block};

static double order_of(const pint_block_job *job, int level) {
    return job->blocks->order[job->sandwich ? 0 : level] << job->paired;
}

static double states_of(const pint_block_job *job, const pint_realisation *realisation, int level,
                        bool ports) {
    const pint_step *step = &realisation->steps[level];
    double states = 0;
    for (int k = 0; k < (ports ? step->ports : step->states); k++)
        states += order_of(job, realisation->space[ports ? step->state_of[k] : k]);
    return states;
}

void pint_block_job_begin(pint_block_job *job, const pint_hierarchy *h, const pint_blocks *blocks,
                          bool paired) {
    *job =
        (pint_block_job){.analysis = {&kind, .context = job, .workspace = pint_frame_workspace(1),
                                      .prunes = true, .costly = true},
                         *h,
                         blocks,
                         paired,
                         .sandwich = !h->transfers && blocks->transfers & 1,
                         .per_octave = 0x1p21};
    job->small = order_of(job, 0) <= LARGEST_SMALL;
}

static pint_status realise(pint_arena *arena, const pint_block_job *job, pint_block_task *task,
                           pint_error *error) {
    return task->asked.kind == PINT_IMPULSE_TASK || !pint_is_plain(&job->hierarchy)
               ? pint_realise(arena, &job->hierarchy, task->asked.measure, task->asked.power,
                              &task->realisation, error)
               : PINT_OK;
}

static bool is_test(pint_task task) {
    return task.kind == PINT_NORM_TASK || task.kind == PINT_DECISION_TASK;
}

/* So that a test too large for this machine is refused at once, and not after it filled the memory.
 */
static bool fits_in_memory(double bytes) {
    pint_arena trial = {0};
    const bool fits = pint_alloc_unset(&trial, (size_t)bytes);
    pint_arena_free(&trial);
    return fits;
}

pint_status pint_block_job_add(pint_arena *arena, pint_block_job *job, pint_task asked,
                               pint_error *error) {
    pint_block_task *task = &job->tasks[job->analysis.figures++];
    *task = (pint_block_task){.asked = asked};
    if (is_test(asked) || asked.kind == PINT_IMPULSE_TASK)
        PINT_TRY(realise(arena, job, task, error));
    if (!is_test(asked))
        return PINT_OK;
    const double states = task->realisation.states
                              ? states_of(job, &task->realisation, task->realisation.top, false)
                              : asked.power * order_of(job, 0);
    if (states > MOST_STATES)
        return pint_bad_usage(error,
                              "with %d levels a block of %.0f unknowns on level 0 needs %.0f "
                              "states, and the limit is %d; use fewer levels, or a coarser mesh",
                              job->hierarchy.levels, order_of(job, 0), states, MOST_STATES);
    if (asked.kind == PINT_NORM_TASK && asked.power > 1 && job->blocks->count > 1) {
        pint_block_task *single = PINT_NEW(arena, pint_block_task, 1);
        if (!single)
            return pint_no_memory(error);
        single->asked = (pint_task){asked.kind, 1, .measure = asked.measure};
        task->single = single;
        PINT_TRY(realise(arena, job, single, error));
    }
    job->small &= states <= MOST_SMALL_STATES;
    /* A test that outgrows its stacks asks the system for fresh pages every time. */
    const double bytes =
        MATRICES_IN_A_TEST * states * states * sizeof(double) * (job->small ? PINT_MAX_LANES : 1);
    if (bytes <= MOST_KEPT_BYTES)
        job->analysis.workspace = (size_t)pint_max((int64_t)job->analysis.workspace,
                                                   (int64_t)pint_frame_workspace(bytes));
    else if (!fits_in_memory(bytes))
        return pint_bad_usage(error,
                              "with %d levels a block of %.0f unknowns on level 0 needs about %.0f "
                              "MB, which cannot be had; use fewer levels, or a coarser mesh",
                              job->hierarchy.levels, order_of(job, 0), bytes / 1e6);
    return PINT_OK;
}

static double test_work(const pint_block_job *job, const pint_realisation *single, int power) {
    const pint_hierarchy *h = &job->hierarchy;
    if (!single->states || power * states_of(job, single, single->top, false) > MOST_STATES ||
        (!pint_is_plain(h) && (double)power * single->states > PINT_MAX_STATES))
        return INFINITY;
    double work = 0;
    for (int l = 1; l <= single->top; l++) {
        const double states =
            power * (pint_is_plain(h) ? order_of(job, 0) : states_of(job, single, l, true));
        work += pint_star_products(h, l) * (8 * pow(states, 3) + 200);
    }
    return work;
}

double pint_block_work(const pint_block_job *job, const pint_realisation *single, pint_task task,
                       double blocks) {
    enum { LONGEST_EXACT = 4096, MOST_VALUES = 1 << 22 };
    const pint_hierarchy *h = &job->hierarchy;
    const double n = order_of(job, 0);
    const double states = task.power * n * (pint_is_plain(h) ? 1 : single->states);
    const bool small = job->small && (!is_test(task) || states <= MOST_SMALL_STATES);
    const double groups = small ? ceil(blocks / 4) : blocks;
    const double gain = small ? 1 : BLAS_GAIN;
    if (is_test(task))
        return test_work(job, single, task.power) * (groups + pint_tests_of_search(&task)) / gain;
    if (task.kind == PINT_IMPULSE_TASK) {
        const double columns = (double)pint_span(h, single->top) * n;
        return columns > WIDEST_IMPULSE ? INFINITY
                                        : groups * fmin((double)h->steps[1], LONGEST_EXACT) *
                                              columns * 60 * (n * n / gain + 4 * n);
    }
    const double points = (double)pint_points_of(h, &task);
    const double applications = task.kind == PINT_LANCZOS_TASK && task.gamma == 0
                                    ? 2.0 * PINT_BLOCK_LANCZOS_STEPS * task.power * groups
                                    : pint_applications_of(h, &task, groups);
    if (points * n > MOST_VALUES)
        return INFINITY;
    return applications * (h->f_cycle ? 3 : 1.5) * points * n *
           (6 * (job->blocks->sparse ? 2 : n / gain) + 10);
}

pint_status pint_affordable_order(const pint_hierarchy *h, int *order, pint_error *error) {
    pint_arena scratch = {0};
    pint_realisation single;
    pint_blocks one = {.count = 1};
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        one.order[l] = LARGEST_SMALL + 1;
    pint_block_job job;
    pint_block_job_begin(&job, h, &one, false);
    const pint_status status = pint_realise(&scratch, h, PINT_ERROR_PROPAGATOR, 1, &single, error);
    const pint_task norm = {PINT_NORM_TASK, .power = 1};
    *order =
        status == PINT_OK
            ? (int)(one.order[0] * cbrt(PINT_NORM_LIMIT / pint_block_work(&job, &single, norm, 1)))
            : 0;
    return pint_leave(&scratch, status == PINT_BAD_USAGE ? PINT_OK : status);
}

static double work(const pint_propagator *e, pint_task task, double blocks) {
    pint_block_job job;
    pint_block_job_begin(&job, e->hierarchy, e->scan.spectrum->blocks, e->scan.ladder->paired);
    return pint_block_work(&job, &e->realisation, task, blocks);
}

static pint_status prepare(pint_arena *arena, const pint_propagator *e, pint_task task,
                           pint_analysis *analysis, pint_error *error) {
    pint_block_job *job = PINT_NEW(arena, pint_block_job, 1);
    if (!job)
        return pint_no_memory(error);
    pint_block_job_begin(job, e->hierarchy, e->scan.spectrum->blocks, e->scan.ladder->paired);
    job->equation = e->equation;
    if (task.per_octave > 0)
        job->per_octave = task.per_octave;
    PINT_TRY(pint_block_job_add(arena, job, task, error));
    *analysis = job->analysis;
    /* Threads share large blocks one by one. */
    analysis->prunes = job->small || task.kind == PINT_NORM_TASK ||
                       task.kind == PINT_POWER_ITERATION_TASK || task.kind == PINT_WINDOW_TASK ||
                       (task.kind == PINT_LANCZOS_TASK && task.gamma == 0);
    if (task.kind == PINT_POWER_ITERATION_TASK || task.kind == PINT_WINDOW_TASK) {
        analysis->enough = task.power + 1;
        analysis->workspace = pint_frame_workspace(
            600.0 * (double)pint_points_of(e->hierarchy, &task) * job->blocks->order[0]);
    }
    return PINT_OK;
}

const pint_propagator_kind pint_on_blocks = {work, prepare};
