/* A solver's run on a batch of blocks that change in time. Their tables are the flow of its cycle.
 */
#ifndef PINT_METHODS_MGRIT_VARYING_RUN_H
#define PINT_METHODS_MGRIT_VARYING_RUN_H

#include "core/random.h"
#include "methods/mgrit/forecast/full_cycle.h"
#include "methods/mgrit/forecast/job.h"
#include "methods/mgrit/varying/tables.h"

/* Groups of lanes that share one cycle, so that its own work counts for little. */
enum { MOST_GROUPS = PINT_LANES == 1 ? 1 : PINT_BATCH / PINT_LANES };

typedef struct follower {
    pint_frame *frame;
    const pint_run_job *job;
    int first, groups, part;
    tables *t;
    occupants *lanes;
    int64_t spans[PINT_MAX_LEVELS];
    mat spare;
} follower;

static inline mat of_group(const follower *f, const double *u, int group) {
    const int n = f->t->n;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): a view has no const, and some are only read */
    return (mat){n, 1, n, (vreal *)(uintptr_t)u + (ptrdiff_t)group * n};
}

static inline pint_status take_step(void *context, int level, int64_t from, int64_t to, double *u,
                                    pint_error *error) {
    const follower *f = context;
    const int64_t j = to / f->spans[level ? level : 1];
    (void)from, (void)error;
    for (int group = 0; group < f->groups; group++) {
        const tables *t = &f->t[group];
        const mat x = of_group(f, u, group);
        const mat step = entry(t->of[level][level ? STEP : POWER], j);
        if (x.rows == 1) {
            *x.at *= *step.at;
        } else {
            multiply_into(f->spare, step, x);
            set(x, 1, f->spare);
        }
        if (t->offset[level].at)
            add(x, 1, every(t->offset[level], j, 1, 1));
    }
    return PINT_OK;
}

static inline void move_in_space(void *context, int level, bool prolongs, const double *from,
                                 double *to) {
    const follower *f = context;
    for (int group = 0; group < f->groups; group++)
        multiply_into(of_group(f, to, group), f->t[group].of[level][prolongs ? PROLONG : RESTRICT],
                      of_group(f, from, group));
}

/* u += weight·own, where a missing one is zero. With a seed, each number gets a random weight. */
static inline void add_input(const follower *f, const double *own, double weight, uint64_t seed,
                             double *u) {
    for (int group = 0; own && group < f->groups; group++) {
        const mat x = of_group(f, u, group);
        clear(f->spare);
        gather_vector(&f->lanes[group], own, f->spare);
        for (int i = 0; seed && i < x.rows; i++)
            FOR_LANES(k)
                LANE(f->spare.at[i], k) *= pint_random(seed, f->lanes[group].block[k] * x.rows + i);
        add(x, weight, f->spare);
    }
}

static inline void fill_guess(const follower *f, const pint_full_cycle *c, int sample) {
    const pint_inputs *inputs = f->job->inputs;
    const pint_vectors_of *mean = inputs->guess.count ? &inputs->guess : &inputs->initial;
    for (int64_t j = 1; j <= f->t->h->steps[1]; j++) {
        const uint64_t seed = pint_scramble((uint64_t)(64 * j + sample));
        add_input(f, mean->part[f->part], 1, 0, pint_c_point(c, j));
        if (f->part > 0)
            continue;
        add_input(f, inputs->spread, sqrt(3), seed, pint_c_point(c, j));
        for (int k = 0; k < inputs->probes.count; k++)
            add_input(f, inputs->probes.part[0] + k * inputs->width,
                      pint_random(seed, k) / sqrt(4 * inputs->probes.count), 0, pint_c_point(c, j));
    }
}

/* Lanes past the end of the batch repeat its last block, and do not count. */
static inline void add_squares(const follower *f, const pint_full_cycle *c, int row) {
    const pint_run_job *job = f->job;
    double *sums =
        job->squares + ((int64_t)omp_get_thread_num() * (job->iterations + 1) + row) * job->columns;
    for (int64_t j = 1; j <= f->t->h->steps[1]; j++) {
        const double *u = row < job->iterations ? pint_residual_at(c, j) : pint_c_point(c, j);
        for (int group = 0; group < f->groups; group++) {
            vreal square = squares(of_group(f, u, group));
            const int count = f->frame->batch->count - f->first - group * PINT_LANES;
            for (int k = 0; k < pint_min(count, PINT_LANES); k++)
                sums[job->columns > 1 ? j - 1 : 0] += LANE(square, k) / job->samples;
        }
    }
}

static inline pint_status run_cycle(pint_arena *arena, follower *f, int sample) {
    pint_flow flow = {.parts = 1,
                      .fields = 1,
                      .transfers = f->t->transfers,
                      .composes = true,
                      .step = take_step,
                      .transfer = move_in_space,
                      .context = f};
    for (int l = 0; l < f->t->h->levels; l++)
        flow.length[l] = (size_t)f->groups * (size_t)f->t->n * PINT_LANES;
    flow.initial[0] = PINT_NEW(arena, double, flow.length[0]);
    pint_full_cycle c = {&flow, .settings = f->job->settings};
    if (!flow.initial[0])
        return PINT_NO_MEMORY;
    add_input(f, f->job->inputs->initial.part[f->part], 1, 0, flow.initial[0]);
    PINT_TRY(pint_full_cycle_open(arena, &c));
    fill_guess(f, &c, sample);
    PINT_TRY(pint_full_cycle_start(&c));
    for (int k = 0; k <= f->job->iterations; k++) {
        if (k < f->job->iterations)
            PINT_TRY(pint_full_cycle_next(&c, k == 0));
        add_squares(f, &c, k);
    }
    return PINT_OK;
}

static inline void follow_groups(follower *f) {
    pint_stack *kept = &f->frame->stacks[PINT_KEPT];
    const pint_inputs *inputs = f->job->inputs;
    const pint_hierarchy *h = &f->job->settings->hierarchy;
    f->t = PINT_PUSH(kept, tables, (size_t)f->groups);
    f->lanes = PINT_PUSH(kept, occupants, (size_t)f->groups);
    for (int group = 0; group < f->groups; group++) {
        tabulator b = {f->frame, .first = f->first + group * PINT_LANES,
                       inputs->forcing.part[f->part], inputs->forcing.count, inputs->width};
        tabulate(&b, h, &f->t[group]);
        f->lanes[group] = b.lanes;
    }
    f->spare = unset(kept, f->t->n, 1);
    for (int sample = 0; sample < f->job->samples; sample++) {
        pint_arena arena = {0};
        if (pint_leave(&arena, run_cycle(&arena, f, sample)) != PINT_OK)
            pint_note_fault(f->frame->batch, f->first, PINT_OUT_OF_MEMORY);
        pint_frame_poll(f->frame);
    }
    pint_stack_clear(kept);
}

static inline void follow_batch(pint_frame *frame) {
    pint_batch *batch = frame->batch;
    follower f = {frame, frame->scan->analysis->context, .spans = {1}};
    const pint_hierarchy *h = &f.job->settings->hierarchy;
    for (int l = 1; l < h->levels; l++)
        f.spans[l] = f.spans[l - 1] * h->factor[l - 1];
    for (int figure = 0; figure < frame->scan->analysis->figures; figure++)
        for (int i = 0; i < batch->count; i++)
            batch->values[figure][i] = figure == 0;
    const int order = frame->scan->spectrum->blocks->order[0];
    const int most = order <= 2 ? MOST_GROUPS : 1;
    for (; f.first < batch->count; f.first += f.groups * PINT_LANES) {
        f.groups = (int)pint_min(most, pint_ceil_div(batch->count - f.first, PINT_LANES));
        for (f.part = 0; f.part < f.job->inputs->parts; f.part++)
            follow_groups(&f);
    }
}

PINT_BLOCK_KERNEL(LANES_NAME(pint_varying_run_kernel)) {
    return pint_run_in_frame(scan, batch, follow_batch);
}

#endif
