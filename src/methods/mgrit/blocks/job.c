#include "methods/mgrit/blocks/job.h"

#include "sweep/conjugates.h"

#include <inttypes.h>

enum { LARGEST_SMALL = 16, MOST_SMALL_STATES = 96, MOST_STATES = 8000, WIDEST_IMPULSE = 2048 };
enum { MATRICES_IN_A_TEST = 24, MOST_KEPT_BYTES = 1 << 25 }; /* on one stack */

/* A multiplication of vectors takes about as long as this many in BLAS. */
static const double BLAS_GAIN = 12;

static bool evaluate(const pint_sweep *sweep, pint_batch *batch) {
    static PINT_BLOCK_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_block_kernel);
    const pint_block_job *job = sweep->analysis->context;
    return (job->small ? kernels[batch->backend] : pint_block_kernel_blas)(sweep, batch);
}

pint_status pint_explain_block(const pint_sweep *sweep, int64_t block, int fault,
                               pint_error *error) {
    const pint_spectrum *s = sweep->spectrum;
    const char *name = s->matrix.order ? s->matrix.name : "the problem";
    if (fault >= PINT_MAX_LEVELS)
        return pint_fail(error, PINT_FAILED,
                         "the computation for block %" PRId64
                         " of %s overflowed; try fewer steps, or a stable method",
                         block, name);
    if (((const pint_block_job *)sweep->analysis->context)->equation)
        return pint_bad_data(error,
                             "--residual-form equation needs the inverse of the step, but on level "
                             "%d that of %s is singular (block %" PRId64
                             "); use --residual-form step",
                             fault, name, block);
    if (sweep->ladder->given)
        return pint_bad_data(
            error, "the step of level %d is singular or overflows on block %" PRId64, fault, block);
    return pint_bad_data(
        error,
        "on level %d the step of %s is singular for %s (block %" PRId64
        "), so it cannot be solved; change the step or the method, or check the sign (--negate)",
        fault, sweep->ladder->rungs[fault].method->name, name, block);
}

static const pint_block_kind kind = {0, pint_merge_blocks, evaluate, pint_explain_block};

static double order_of(const pint_block_job *job, int level) {
    return job->blocks->order[job->sandwich ? 0 : level] << job->paired;
}

static double states_of(const pint_block_job *job, const pint_circuit *circuit, int level,
                        bool ports) {
    const pint_step *step = &circuit->steps[level];
    double states = 0;
    for (int k = 0; k < (ports ? step->ports : step->registers); k++)
        states += order_of(job, circuit->space[ports ? step->register_of[k] : k]);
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

pint_status pint_block_job_add(pint_arena *arena, pint_block_job *job, pint_task task,
                               pint_error *error) {
    const pint_hierarchy *h = &job->hierarchy;
    const bool riccati = task.kind == PINT_RICCATI_TASK || task.kind == PINT_DECISION_TASK;
    double states = task.power * order_of(job, 0);
    if (task.kind == PINT_IMPULSE_TASK || (riccati && !pint_is_plain(h))) {
        PINT_TRY(pint_circuit_compile(arena, h, task.propagator, task.power, &task.circuit, error));
        states = states_of(job, &task.circuit, task.circuit.top, false);
    }
    if (riccati && states > MOST_STATES)
        return pint_bad_usage(error,
                              "with %d levels a block of %.0f unknowns on level 0 needs %.0f "
                              "states, and the limit is %d; use fewer levels, or a coarser mesh",
                              h->levels, order_of(job, 0), states, MOST_STATES);
    if (riccati && task.power > 1 && !task.all_points && job->blocks->count > 1) {
        pint_task *single = PINT_NEW(arena, pint_task, 1);
        if (!single)
            return pint_no_memory(error);
        *single = (pint_task){task.kind, task.propagator, .power = 1};
        if (!pint_is_plain(h))
            PINT_TRY(pint_circuit_compile(arena, h, task.propagator, 1, &single->circuit, error));
        task.single = single;
    }
    job->small &= !riccati || states <= MOST_SMALL_STATES;
    /* A test that outgrows its stacks asks the system for fresh pages every time. */
    const double bytes =
        MATRICES_IN_A_TEST * states * states * sizeof(double) * (job->small ? PINT_MAX_LANES : 1);
    if (riccati && bytes <= MOST_KEPT_BYTES)
        job->analysis.workspace = (size_t)pint_max((int64_t)job->analysis.workspace,
                                                   (int64_t)pint_frame_workspace(bytes));
    job->tasks[job->analysis.figures++] = task;
    return PINT_OK;
}

static double test_work(const pint_block_job *job, const pint_circuit *single, int power) {
    const pint_hierarchy *h = &job->hierarchy;
    double work = 0;
    for (int l = 1; l <= single->top; l++) {
        const double states =
            power * (pint_is_plain(h) ? order_of(job, 0) : states_of(job, single, l, true));
        const double joins = l < single->top ? 1.5 * log2((double)h->factor[l])
                                             : fmin(14, 2 + log2((double)h->steps[l]));
        work += joins * (8 * pow(states, 3) + 200);
    }
    const bool fits = power * states_of(job, single, single->top, false) <= MOST_STATES &&
                      (pint_is_plain(h) || power * single->registers <= PINT_MAX_REGISTERS);
    return fits ? work : INFINITY;
}

double pint_task_work(const pint_block_job *job, const pint_circuit *single, pint_task_kind task,
                      int power) {
    enum { TESTS = 25, APPLICATIONS = 24, LONGEST_EXACT = 4096 };
    const pint_hierarchy *h = &job->hierarchy;
    const double n = order_of(job, 0);
    const double count = (double)job->blocks->count;
    const bool small =
        job->small && (task > PINT_DECISION_TASK ||
                       power * n * (pint_is_plain(h) ? 1 : single->registers) <= MOST_SMALL_STATES);
    const double groups = small ? ceil(count / 4) : count;
    const double gain = small ? 1 : BLAS_GAIN;
    if (task <= PINT_DECISION_TASK)
        return test_work(job, single, power) * (groups + (task == PINT_RICCATI_TASK ? TESTS : 2)) /
               gain;
    const double period = (double)pint_span(h, single->top);
    if (task == PINT_IMPULSE_TASK && period * n > WIDEST_IMPULSE)
        return INFINITY;
    if (task == PINT_IMPULSE_TASK)
        return groups * fmin((double)h->steps[1], LONGEST_EXACT) * period * n * 6 *
               (n * n / gain + 4 * n);
    const double visits = h->f_cycle ? 3 : 1.5;
    return (double)h->steps[1] * n > 0x1p22 ? INFINITY
                                            : groups * APPLICATIONS * power * visits *
                                                  (double)h->steps[1] * (6 * n * n / gain + 10 * n);
}

pint_status pint_affordable_order(const pint_hierarchy *h, int *order, pint_error *error) {
    static const double SECONDS_OF_WORK = 1e10;
    pint_arena scratch = {0};
    pint_circuit circuit;
    pint_blocks one = {.count = 1};
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        one.order[l] = LARGEST_SMALL + 1;
    pint_block_job job;
    pint_block_job_begin(&job, h, &one, false);
    const pint_status status =
        pint_circuit_compile(&scratch, h, PINT_ERROR_PROPAGATOR, 1, &circuit, error);
    *order = status == PINT_OK
                 ? (int)(one.order[0] * cbrt(SECONDS_OF_WORK /
                                             pint_task_work(&job, &circuit, PINT_RICCATI_TASK, 1)))
                 : 0;
    return pint_leave(&scratch, status == PINT_BAD_USAGE ? PINT_OK : status);
}
