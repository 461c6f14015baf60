/* The residuals of a run of pySDC, on a group of blocks: a column for each step. */
#ifndef PINT_METHODS_PFASST_PASSES_H
#define PINT_METHODS_PFASST_PASSES_H

#include "methods/pfasst/filter.h"

/* What a stage does to residuals: a filter, or else the matrices. */
typedef struct residual_pass {
    filter filter;
    mat system, gain, from_carry, carry_gain, carry_step;
} residual_pass;

enum { PASSES = 2 }; /* the fine one, and the one through the steps */

static inline residual_pass pass_of(const scheme *c, const stage *t) {
    if (!t->gain.at)
        return (residual_pass){0};
    if (has_filter(c) && c->job->history.kinds == 1)
        return (residual_pass){.filter = filter_of_residuals(c, t)};
    return (residual_pass){
        .system = c->system, t->gain, t->from_carry, t->carry_gain, t->carry_step};
}

static inline residual_pass *kept_passes(const pint_history *history, int64_t block) {
    return history->passes
               ? (void *)(history->passes + (size_t)(block / PINT_LANES) * history->pass_bytes)
               : NULL;
}

/* Moves them to the residual history, if it has room for passes. They share their system. */
static inline void keep_passes(const scheme *c, const residual_pass *passes) {
    _Static_assert(PASSES * sizeof *passes + (size_t)9 * 64 <= PINT_PASS_OVERHEAD, "nine pushes");
    const pint_history *history = &c->job->history;
    if (!history->passes)
        return;
    pint_stack room = pint_stack_in(kept_passes(history, c->lanes.block[0]), history->pass_bytes,
                                    c->stack->escape);
    residual_pass *kept = PINT_PUSH(&room, residual_pass, PASSES);
    const mat system = passes->system.at ? copy(&room, passes->system) : passes->system;
    for (int k = 0; k < PASSES; k++) {
        residual_pass *p = &kept[k];
        *p = passes[k];
        p->system = system;
        mat *const parts[] = {
            &p->filter.own, &p->filter.from_state, &p->filter.to_state, &p->filter.state_step,
            &p->gain,       &p->from_carry,        &p->carry_gain,      &p->carry_step};
        for (size_t i = 0; i < PINT_COUNT(parts); i++)
            if (parts[i]->at)
                *parts[i] = copy(&room, *parts[i]);
    }
}

static inline mat page_of(const pint_sdc_job *job, int64_t block, int kind, int input_part) {
    const int rows =
        job->nodes->count * (PINT_LANES == 1 ? job->history.orders[block] : job->order);
    return (mat){rows, (int)job->steps, rows,
                 (void *)pint_history_page(&job->history, block, kind, input_part)};
}

/* Each step takes the end of the one before, which moves its residual at every node. */
static inline void exchange(mat r, mat corrections, int n) {
    for (int first = 0; first < r.rows; first += n)
        add(part(r, first, 1, n, r.columns - 1), 1, end_of(corrections, n));
}

/* `logged` gets the residuals that a step sees straight after its sweep. */
static inline void pass_residuals(const residual_pass *t, pint_stack *s, int n, mat r, mat logged) {
    if (t->filter.own.at) {
        apply_filter(&t->filter, r);
        return;
    }
    const mat corrections = product(s, t->gain, r, PLAIN);
    if (t->carry_step.at) {
        const mat carried = product(s, t->carry_gain, r, PLAIN);
        recur(t->carry_step, carried, PLAIN);
        add_from_before(corrections, t->from_carry, carried);
    }
    multiply_add(r, -1, t->system, corrections, PLAIN);
    if (logged.at && !t->carry_step.at)
        set(logged, 1, r);
    exchange(r, corrections, n);
    if (logged.at && t->carry_step.at)
        set(logged, 1, r);
    pint_stack_clear(s);
}

/* In round q the steps from q on sweep on the coarse level, from the ends of the round before. If
 * all start alike, they stay alike until each drops out, and one column does for all. */
static inline void burn_in(const scheme *c, pint_stack *s, mat r, bool alike) {
    const int n = c->z[1].rows;
    const mat restricted = product(s, c->down[0], r, PLAIN);
    const mat coarse = zeros(s, restricted.rows, r.columns);
    for (int round = 0; round < r.columns; round++) {
        const pint_stack mark = *s;
        const int count = alike ? 1 : r.columns - round;
        const mat own = every(coarse, round, 1, count);
        if (alike && round)
            set(own, 1, every(coarse, round - 1, 1, 1));
        const mat rest = copy(s, every(restricted, round, 1, count));
        multiply_add(rest, -1, c->systems[1], own, PLAIN);
        for (int first = 0; round && first < rest.rows; first += n)
            add(rows_of(rest, first, n), 1, end_of(every(coarse, round - 1, 1, count), n));
        multiply_add(own, 1, c->inverses[1], rest, PLAIN);
        pint_stack_rewind(s, &mark);
    }
    const mat corrections = product(s, c->up[0], coarse, PLAIN);
    multiply_add(r, -1, c->system, corrections, PLAIN);
    exchange(r, corrections, c->z[0].rows);
    pint_stack_clear(s);
}

/* With u(0) at every node, the residual at node t is t·dt·(Lu + f). */
static inline void spread(const scheme *c, pint_stack *s, int input_part, double dt, mat r) {
    const pint_inputs *inputs = c->job->inputs;
    const int n = c->z[0].rows;
    const mat u = zeros(s, n, 1);
    const mat f = zeros(s, n, 1);
    if (inputs->initial.part[input_part])
        gather_vector(&c->lanes, inputs->initial.part[input_part], u);
    const mat rate = product(s, c->z[0], u, PLAIN);
    for (int j = 0; j < r.columns; j++) {
        if (inputs->forcing.part[input_part])
            gather_vector(&c->lanes,
                          inputs->forcing.part[input_part] +
                              inputs->width * pint_min(j + 1, inputs->forcing.count - 1),
                          f);
        for (int node = 0; node * n < r.rows; node++) {
            set(part(r, node * n, j, n, 1), c->job->nodes[0].at[node], rate);
            add(part(r, node * n, j, n, 1), c->job->nodes[0].at[node] * dt, f);
        }
    }
}

/* Spare lanes repeat the last block. Their residuals are cleared, to stay out of the sizes. */
static inline void start_run(const scheme *c, pint_frame *frame) {
    const pint_sdc_job *job = c->job;
    pint_stack *s = &frame->stacks[PINT_SCRATCH];
    const residual_pass passes[PASSES] = {pass_of(c, &c->fine), pass_of(c, &c->passing)};
    keep_passes(c, passes);
    vreal position = vsplat(0);
    FOR_LANES(k) {
        job->history.orders[c->lanes.block[k]] = c->lanes.count[k];
        LANE(position, k) = (double)(c->lanes.block[0] + k);
    }
    const vmask spare = position >= (double)c->lanes.blocks->count;
    for (int input_part = 0; input_part < job->inputs->parts; input_part++) {
        const mat r = page_of(job, c->lanes.block[0], PINT_EXCHANGED, input_part);
        spread(c, s, input_part, frame->scan->dt, r);
        if (job->control.predictor == PINT_BURN_IN)
            burn_in(c, s, r, job->inputs->forcing.count <= 1);
        if (job->control.predictor != PINT_NO_PREDICTOR)
            pass_residuals(passes, s, c->z[0].rows, r, (mat){0});
        if (vany(spare))
            FOR_CELLS(r, i, j) CELL(r, i, j) = vselect(spare, vsplat(0), CELL(r, i, j));
    }
}

/* The group from position `first` of the batch on. */
static inline void advance_run(pint_frame *frame, int first) {
    const pint_sdc_job *job = frame->scan->analysis->context;
    const int64_t block = frame->batch->block[first];
    const residual_pass *passes = kept_passes(&job->history, block);
    residual_pass built[PASSES];
    if (!passes) {
        const scheme c = build_scheme(frame, first);
        built[0] = pass_of(&c, &c.fine);
        built[1] = pass_of(&c, &c.passing);
        passes = built;
    }
    /* The next group's passes arrive while this one is swept. */
    for (size_t at = 0; job->order <= 2 && passes != built && at < job->history.pass_bytes;
         at += 64)
        __builtin_prefetch((const char *)passes + job->history.pass_bytes + at, 0, 2);
    for (int input_part = 0; input_part < job->inputs->parts; input_part++) {
        const mat r = page_of(job, block, PINT_EXCHANGED, input_part);
        const mat logged =
            job->history.kinds > 1 ? page_of(job, block, PINT_LOGGED, input_part) : (mat){0};
        clear(every(r, 0, 1, (int)job->stopped)); /* so they get no correction, and pass none on */
        for (int k = 0; k < stage_count(&job->setting); k++)
            pass_residuals(&passes[is_passing(&job->setting, k)], &frame->stacks[PINT_SCRATCH],
                           r.rows / job->nodes->count, r, logged);
    }
}

/* Vectors of n rows, which follow each other on each page. */
LANES_INLINE void measure_pages(int n, const vreal *const *pages, int count, int64_t nodes,
                                int64_t vectors, pint_sizes *sizes) {
    for (int64_t v = 0; v < vectors; v++) {
        const int64_t before = v < nodes ? v : v - nodes;
        vreal moduli[2] = {0};
        vreal powers[2] = {0};
        for (int p = 0; p < count; p++)
            for (int i = 0; i < n; i++) {
                const vreal own = pages[p][v * n + i];
                const vreal change = own - pages[p][before * n + i];
                moduli[0] += vmagnitude(own);
                moduli[1] += vmagnitude(change);
                powers[0] += own * own;
                powers[1] += change * change;
            }
        for (int k = 0; k < 2; k++) {
            sizes[v].moduli[k] += vtotal(moduli[k]);
            sizes[v].squares[k] += vtotal(powers[k]);
        }
    }
}

/* Adds the sizes of a batch's residuals, while they are in the cache. */
static inline void measure_run(const pint_sdc_job *job, const pint_batch *batch, int kind) {
    const pint_history *history = &job->history;
    const int nodes = job->nodes->count;
    pint_sizes *sizes =
        history->sizes + ((int64_t)omp_get_thread_num() * history->kinds + kind) * history->vectors;
    const int together = PINT_LANES == 1 ? 1 : batch->count; /* the blocks that have one order */
    for (int input_part = 0; input_part < history->parts; input_part++)
        for (int start = 0; start < batch->count; start += together) {
            const vreal *pages[PINT_BATCH];
            int count = 0;
            for (int first = start; first < start + together; first += PINT_LANES)
                pages[count++] = page_of(job, batch->block[first], kind, input_part).at;
            const int n = page_of(job, batch->block[start], kind, input_part).rows / nodes;
            n == 1 ? measure_pages(1, pages, count, nodes, history->vectors, sizes)
                   : measure_pages(n, pages, count, nodes, history->vectors, sizes);
        }
}

#endif
