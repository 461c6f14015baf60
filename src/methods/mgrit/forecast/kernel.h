/* The residuals of a real run on a batch of blocks. kernel_lanes.c and kernel_blas.c compile it. */
#ifndef PINT_METHODS_MGRIT_FORECAST_KERNEL_H
#define PINT_METHODS_MGRIT_FORECAST_KERNEL_H

#include "methods/mgrit/forecast/prune.h"
#include "methods/mgrit/forecast/start.h"
#include "methods/mgrit/forecast/tiles.h"

static inline void add_square(const runner *r, int row, int column, vmask occupied, vreal square) {
    const pint_run_job *job = r->job;
    double *sums =
        job->squares + ((int64_t)omp_get_thread_num() * (job->iterations + 1) + row) * job->columns;
    const double weight = r->part == 0 ? 1.0 / job->samples : 1;
    square = vselect(occupied, square, vsplat(0));
    r->added[row] += weight * square;
    FOR_LANES(k)
        sums[column] += weight * LANE(square, k);
}

static inline void tally(const runner *r, int row, vmask occupied, mat x) {
    const int together = r->job->columns == 1 ? x.columns - 1 : 1;
    for (int j = 0; j < r->job->columns; j++)
        add_square(r, row, j, occupied, long_squares(every(x, 1 + j, 1, together)));
}

static inline void run_cycle(const runner *r, int k, vmask occupied, mat x) {
    const cycler *c = &r->c;
    vreal *sums = r->job->after_cycle ? NULL : unset(c->stack, 1, x.columns).at;
    iterate_recording(c, 0, x, c->hierarchy->relax[0].sweeps, c->hierarchy->f_cycle, sums);
    if (!sums) {
        tally(r, k, occupied, times_schur(c, 0, x));
        return;
    }
    for (int j = 2; r->job->columns == 1 && j < x.columns; j++)
        sums[1] += sums[j];
    for (int j = 0; j < r->job->columns; j++)
        add_square(r, k, j, occupied, sums[1 + j]);
}

/* The residual after a cycle comes free with the next one, if that has at most one sweep. */
static inline void run_fused_cycle(const runner *r, int k, vmask occupied, mat x) {
    const int sweeps = r->c.hierarchy->relax[0].sweeps;
    const residuals sums = iterate_measuring(&r->c, 0, x, sweeps, r->c.hierarchy->f_cycle);
    if (!r->job->after_cycle)
        add_square(r, k, 0, occupied, sums.relaxed);
    else if (k > 0 && sweeps <= 1)
        add_square(r, k - 1, 0, occupied, sums.on_entry);
    if (r->job->after_cycle && (sweeps > 1 || k + 1 == r->iterations))
        tally(r, k, occupied, times_schur(&r->c, 0, x));
}

/* The residual after a cycle is that on entry to the next. */
static inline void run_in_tiles(const runner *r, tiles plan, pint_frame *frame, vmask occupied,
                                mat x) {
    const cycler *c = &r->c;
    const int late = r->job->after_cycle;
    const int cycles = r->iterations + late;
    const int levels = c->hierarchy->levels;
    pint_stack_clear(c->stack);
    carried_state *marks = new_carried_states(c->stack, cycles * levels);
    vreal *sums = zeros(c->stack, cycles, 1).at;
    for (int first = 0, points = 0; first + 1 < x.columns; first += points) {
        const int rest = x.columns - 1 - first;
        points = rest < plan.span ? rest : (int)pint_min(plan.points, rest - rest % plan.span);
        const mat tile = every(x, first, 1, points + 1);
        late ? cycle_tile(c, plan, marks, tile, cycles, true, sums)
             : cycle_tile(c, plan, marks, tile, cycles, false, sums);
        if (first / plan.points % 64 == 0)
            pint_frame_poll(frame);
    }
    for (int k = late; k < cycles; k++)
        add_square(r, k - late, 0, occupied, sums[k]);
}

/* Each iteration makes some more points exact, and whole coarsest steps of those can be left out.
 */
static inline mat without_exact_start(const pint_hierarchy *h, mat x) {
    const int64_t span = pint_span(h, h->levels - 1);
    for (; 2 * span < x.columns; x = every(x, span, 1, x.columns - span))
        for (int64_t i = (span + 1) * x.rows; i-- > 0;)
            if (vany(x.at[i] != 0))
                return x;
    return x;
}

static inline void run_once(runner *r, pint_frame *frame, decline d, vmask occupied, mat x) {
    const cycler *c = &r->c;
    const bool fused = r->job->columns == 1 && can_fuse(c, 0);
    first_iterate(r, x);
    if (fused && !is_forced(r, 0)) {
        const mat power = c->g.level[0][POWER];
        add_square(r, r->job->iterations, 0, occupied, BY_ORDER(x.rows, subtract_decay, power, x));
    } else {
        const mat solution = solution_on(r, 0, x);
        tally(r, r->job->iterations, occupied, solution);
        add(x, -1, solution);
    }
    if (c->g.level[0][INVERSE].at)
        set(x, 1, transfer(c, c->g.level[0][INVERSE], x));
    const double *incumbents = frame->batch->incumbents;
    r->iterations = iterations_that_show(r->job, d, incumbents ? incumbents + 1 : NULL, x);
    const tiles plan = plan_tiles(c->hierarchy, fused && r->iterations ? x.columns : 0);
    if (plan.points)
        run_in_tiles(r, plan, frame, occupied, x);
    for (int k = 0; !plan.points && k < r->iterations; k++) {
        pint_stack_clear(c->stack);
        x = r->job->columns == 1 ? without_exact_start(c->hierarchy, x) : x;
        (fused ? run_fused_cycle : run_cycle)(r, k, occupied, x);
        pint_frame_poll(frame);
    }
    pint_stack_clear(c->stack);
}

/* An overflow makes a residual infinite, and is no fault. */
static inline void put_added(const runner *r, pint_batch *batch, int first) {
    for (int k = 0; k < r->job->iterations; k++)
        for (int i = 0; i < PINT_LANES && first + i < batch->count; i++)
            batch->values[1 + k][first + i] = fmin(LANE(r->added[k], i), INFINITY);
}

static inline void run_batch(pint_frame *frame) {
    pint_batch *batch = frame->batch;
    const pint_run_job *job = frame->scan->analysis->context;

    for (int first = 0; first < batch->count; first += PINT_LANES) {
        runner r = {job,
                    {&frame->stacks[PINT_SCRATCH], &job->blocks.hierarchy, .how = PLAIN},
                    .lanes.blocks = job->blocks.blocks};
        builder b = {frame->scan,
                     &job->blocks,
                     batch,
                     &frame->stacks[PINT_KEPT],
                     r.c.stack,
                     first,
                     .visit = keep_responses,
                     .context = &r};
        r.c.g = build_group(&b);
        if (batch->fault != PINT_NO_FAULT)
            return;
        const mat *fine = r.c.g.level[0];
        vreal size = fine[INVERSE].at ? vsqrt(squares(fine[INVERSE])) : vsplat(1);
        vreal position = vsplat(0);
        FOR_LANES(k) {
            r.lanes.block[k] = batch->block[pint_min(first + k, batch->count - 1)];
            r.lanes.count[k] = b.tiers[k][0].matrix.rows;
            LANE(position, k) = first + k;
            if (first + k < batch->count)
                batch->values[0][first + k] = LANE(size, k);
        }
        const mat x = unset(b.kept, fine[STEP].rows, (int)r.c.hierarchy->steps[1] + 1);
        const decline d = decline_of(job, &r.c);
        r.added = zeros(b.kept, job->iterations + 1, 1).at;
        for (r.part = 0; r.part < job->inputs->parts; r.part++)
            for (r.sample = 0; r.sample < (r.part ? 1 : job->samples); r.sample++)
                run_once(&r, frame, d, position < batch->count, x);
        put_added(&r, batch, first);
        pint_stack_clear(b.kept);
    }
}

PINT_BLOCK_KERNEL(LANES_NAME(pint_run_kernel)) { return pint_run_in_frame(scan, batch, run_batch); }

#endif
