/* The figures of a batch of blocks. kernel_lanes.c and kernel_blas.c compile it. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_BLOCK_KERNEL_H
#define PINT_METHODS_MGRIT_PROPAGATOR_BLOCK_KERNEL_H

#include "methods/mgrit/count/power_iteration.h"
#include "methods/mgrit/norm/bounded_real_blocks.h"
#include "methods/mgrit/norm/bracket.h"
#include "methods/mgrit/norm/impulse_blocks.h"
#include "scan/frame.h"

/* The long-time limit is the norm over 2^40 coarsest steps, if it has stopped growing by 2^36. */
enum { ENDLESS_BITS = 40, SETTLED_BITS = 36, OCTAVES = 200 };

/* Small blocks are all built before any is tested, and large ones one at a time. */
enum { AT_ONCE = PINT_LANES == 1 ? 1 : PINT_BATCH, ALL_LANES = (1 << PINT_LANES) - 1 };

typedef struct searcher {
    pint_frame *frame;
    const pint_block_job *job;
    const pint_block_task *task;
    const group *groups;
} searcher;

static inline unsigned test_for(const searcher *s, const int *positions, const double *gammas,
                                int endless_bits) {
    pint_stack *stacks = s->frame->stacks;
    const pint_hierarchy *h = &s->job->hierarchy;
    const pint_stack kept = stacks[PINT_KEPT];
    const group g = regroup(&stacks[PINT_KEPT], s->groups, h->levels, positions);
    trial t = {{&stacks[PINT_SCRATCH], &stacks[PINT_SPARE], vtrue()},
               {h, &s->task->realisation,
                s->job->paired ? by_sum_and_difference(&stacks[PINT_KEPT], g, h->levels) : g},
               &s->task->asked,
               .steps = pint_is_endless(h) ? INT64_C(1) << endless_bits : h->steps[h->levels - 1]};
    const double margin = pow(1 + fmin(1, s->job->blocks->margin), 2 * s->task->asked.power);
    FOR_LANES(i)
        LANE(t.scale, i) = margin / (gammas[i] * gammas[i]);
    vmask passed = is_below(&t);
    unsigned bits = 0;
    FOR_LANES(i)
        bits |= (LANE(passed, i) ? 1U : 0U) << i;
    pint_stack_clear(&stacks[PINT_SCRATCH]);
    pint_stack_clear(&stacks[PINT_SPARE]);
    pint_stack_rewind(&stacks[PINT_KEPT], &kept);
    if (PINT_LANES == 1)
        pint_frame_poll(s->frame);
    return bits;
}

static inline unsigned test(const pint_engine *e, const int *positions, const double *gammas) {
    return test_for(e->context, positions, gammas, ENDLESS_BITS);
}

static inline double value_of(const pint_engine *e, const pint_bracket *b) {
    const searcher *s = e->context;
    const double value = pint_upper_end(e, b);
    if (!pint_is_endless(&s->job->hierarchy) || value == 0 || isinf(value))
        return value;
    int positions[PINT_LANES];
    double gammas[PINT_LANES];
    FOR_LANES(i) {
        positions[i] = b->position;
        gammas[i] = pint_gamma_at(e, b->low) * (1 - 1e-6);
    }
    return test_for(s, positions, gammas, SETTLED_BITS) ? INFINITY : value;
}

/* On the task's norm, for the group of this position. */
static inline vreal cheap_bound(const searcher *s, int position) {
    const pint_task *task = &s->task->asked;
    const double margin = pow(1 + fmin(1, s->job->blocks->margin), task->power);
    return margin * bound_on(&(cycler){&s->frame->stacks[PINT_SCRATCH], &s->job->hierarchy,
                                       .g = s->groups[position / PINT_LANES]},
                             task->measure, task->all_points, task->power);
}

/* A bit for each lane of the group of this position that is below gamma. */
static inline unsigned test_group(const searcher *s, int first, double gamma) {
    int positions[PINT_LANES];
    double gammas[PINT_LANES];
    FOR_LANES(i) {
        positions[i] = first + i;
        gammas[i] = gamma;
    }
    return test_for(s, positions, gammas, ENDLESS_BITS);
}

/* The same by the cheap bound, or else by the first power, whose test costs 1/power³ as much. */
static inline unsigned prune_group(const searcher *s, int first, double gamma) {
    const vreal bound = cheap_bound(s, first);
    unsigned pruned = 0;
    FOR_LANES(i)
        pruned |= (LANE(bound, i) < gamma ? 1U : 0U) << i;
    if (pruned == ALL_LANES || !s->task->single || !(gamma > 0 && gamma < INFINITY))
        return pruned;
    return pruned | test_group(&(searcher){s->frame, s->job, s->task->single, s->groups}, first,
                               pow(gamma, 1.0 / s->task->asked.power));
}

/* `best` is NULL if every value is wanted. */
static inline void find_norms(const searcher *s, int count, double *best, double *values) {
    const double per_octave = s->job->per_octave;
    const pint_engine e = {test,       value_of,   s,
                           PINT_LANES, per_octave, OCTAVES * (int64_t)per_octave};
    pint_bracket brackets[AT_ONCE];
    unsigned pruned = 0;
    int open = 0;
    for (int i = 0; i < count; i++) {
        values[i] = PINT_NO_FIGURE;
        if (best && i % PINT_LANES == 0)
            pruned = prune_group(s, i, *best);
        if (pruned >> i % PINT_LANES & 1)
            continue;
        brackets[open] =
            pint_open_bracket(&e, i, s->task->asked.gamma > 0 ? s->task->asked.gamma : 0.25, false);
        brackets[open++].stride = (int64_t)per_octave;
    }
    if (best)
        pint_find_largest(&e, brackets, open, *best, values);
    else
        pint_close_brackets(&e, brackets, count);
    for (int i = 0; i < count; i++)
        if (best)
            *best = fmax(*best, values[i]);
        else
            values[i] = value_of(&e, &brackets[i]);
}

static inline vreal is_above(const searcher *s, int first, int count) {
    unsigned passed = prune_group(s, first, s->task->asked.gamma);
    if (passed != ALL_LANES)
        passed |= test_group(s, first, s->task->asked.gamma);
    vreal above = vsplat(0);
    FOR_LANES(i)
        LANE(above, i) = first + i < count && !(passed >> i & 1);
    return above;
}

static inline void iterate_powers(const searcher *s, int count, double *values) {
    pint_stack *stacks = s->frame->stacks;
    const int most = s->task->asked.power;
    power_iteration runs[AT_ONCE / PINT_LANES];
    int begun = 0;
    double longest = 0;
    for (; begun * PINT_LANES < count && longest <= most; begun++) {
        runs[begun] = begin_power_iteration(
            &stacks[PINT_SPARE],
            (cycler){&stacks[PINT_SCRATCH], &s->job->hierarchy, .g = s->groups[begun]},
            &s->task->asked, &longest);
        pint_frame_poll(s->frame);
    }
    for (int i = begun * PINT_LANES; i < count; i++)
        values[i] = 0;
    restart_longest(runs, (int)pint_min(count, (int64_t)begun * PINT_LANES), &s->task->asked,
                    longest, values);
    pint_stack_clear(&stacks[PINT_SPARE]);
}

static inline void do_task(const searcher *s, int count, double *best, double *values) {
    pint_stack *stacks = s->frame->stacks;
    const pint_hierarchy *h = &s->job->hierarchy;
    if (s->task->asked.kind == PINT_NORM_TASK) {
        find_norms(s, count, best, values);
        return;
    }
    if (s->task->asked.kind == PINT_POWER_ITERATION_TASK) {
        iterate_powers(s, count, values);
        return;
    }
    for (int first = 0; first < count; first += PINT_LANES) {
        const group g = s->groups[first / PINT_LANES];
        vreal value = vsplat(PINT_NO_FIGURE);
        if (s->task->asked.kind == PINT_BOUND_TASK)
            value = cheap_bound(s, first);
        if (s->task->asked.kind == PINT_DECISION_TASK)
            value = is_above(s, first, count);
        if (s->task->asked.kind == PINT_WINDOW_TASK)
            value = vsplat(iterate_in_windows(
                &stacks[PINT_SPARE], (cycler){&stacks[PINT_SCRATCH], h, .g = g},
                s->task->asked.windows, s->task->asked.gamma, s->task->asked.windows->least));
        if (s->task->asked.kind == PINT_SCREEN_TASK)
            value = norm_by_screen(&stacks[PINT_SPARE], &(cycler){&stacks[PINT_SCRATCH], h, .g = g},
                                   &s->task->asked);
        if (s->task->asked.kind == PINT_IMPULSE_TASK)
            value = inequality_of(&stacks[PINT_SPARE], &stacks[PINT_SCRATCH],
                                  &(wiring){h, &s->task->realisation, g});
        if (s->task->asked.kind == PINT_LANCZOS_TASK &&
            (!best || vany(cheap_bound(s, first) >= *best)))
            value =
                norm_by_lanczos(&stacks[PINT_SPARE], &(cycler){&stacks[PINT_SCRATCH], h, .g = g},
                                &s->task->asked, best ? *best : 0, PINT_BLOCK_LANCZOS_STEPS);
        for (int i = 0; i < PINT_LANES && first + i < count; i++)
            values[first + i] = LANE(value, i);
        pint_stack_clear(&stacks[PINT_SPARE]);
        pint_frame_poll(s->frame);
    }
}

static inline void do_batch(pint_frame *frame) {
    pint_batch *batch = frame->batch;
    const pint_block_job *job = frame->scan->analysis->context;
    double best[PINT_MOST_TASKS];
    for (int f = 0; batch->incumbents && f < job->analysis.figures; f++)
        best[f] = batch->incumbents[f];
    builder b;
    b.scan = frame->scan;
    b.job = job;
    b.batch = batch;
    b.visit = NULL;
    b.kept = &frame->stacks[PINT_KEPT];
    b.scratch = &frame->stacks[PINT_SCRATCH];
    for (int first = 0; first < batch->count; first += AT_ONCE) {
        const int count = (int)pint_min(AT_ONCE, batch->count - first);
        group groups[AT_ONCE / PINT_LANES];
        for (b.first = first; b.first < first + count; b.first += PINT_LANES)
            groups[(b.first - first) / PINT_LANES] = build_group(&b);
        for (int f = 0; f < job->analysis.figures && batch->fault == PINT_NO_FAULT; f++)
            do_task(&(searcher){frame, job, &job->tasks[f], groups}, count,
                    batch->incumbents ? &best[f] : NULL, batch->values[f] + first);
        pint_stack_clear(b.kept);
    }
}

PINT_BLOCK_KERNEL(LANES_NAME(pint_block_kernel)) {
    return pint_run_in_frame(scan, batch, do_batch);
}

#endif
