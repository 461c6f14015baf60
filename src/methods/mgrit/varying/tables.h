/* The matrices of every step of a group of blocks. For code that includes core/matrices.h. */
#ifndef PINT_METHODS_MGRIT_VARYING_TABLES_H
#define PINT_METHODS_MGRIT_VARYING_TABLES_H

#include "methods/mgrit/varying/job.h"
#include "spectrum/gather.h"
#include "stepper/block_forcing.h"

/* Entry j of a table belongs to the step, or the interval, that ends at point j. */
enum { STEP, POWER, DEFECT, RISE, PROLONG, RESTRICT, COMPLEMENT, TABLES };

/* Every matrix is padded with zeros to n by n. */
typedef struct tables {
    const pint_hierarchy *h;
    int n;
    uint32_t transfers;
    mat of[PINT_MAX_LEVELS][TABLES];
    mat offset[PINT_MAX_LEVELS]; /* what a step adds; on level 0 an interval. May be absent. */
} tables;

LANES_INLINE mat entry(mat table, int64_t j) {
    return (mat){table.rows, table.rows, table.rows, table.at + j * table.rows * table.rows};
}

typedef struct tabulator {
    pint_frame *frame;
    occupants lanes;
    int first;             /* of the batch */
    const double *forcing; /* as pint_vectors_of has it; or NULL */
    int64_t forcing_count, width;
    tables *t;
    pint_tier tiers[PINT_LANES][PINT_MAX_LEVELS];
    int order[PINT_MAX_LEVELS];
    mat *snapshots;
} tabulator;

static inline mat gather_tier(const tabulator *b, int level, size_t field, int rows, int columns) {
    const mat m = zeros(&b->frame->stacks[PINT_KEPT], rows, columns);
    FOR_LANES(k)
        put_in_lane(NULL, (const void *)((const char *)&b->tiers[k][level] + field), k, m);
    return m;
}

static inline void gather_snapshots(tabulator *b) {
    const pint_spectrum *s = b->frame->scan->spectrum;
    const int count = s->schedule->snapshots;
    const int64_t stride = s->blocks->order[0];
    b->snapshots = PINT_PUSH(&b->frame->stacks[PINT_KEPT], mat, (size_t)count);
    for (int i = 0; i < count; i++) {
        const mat m = b->snapshots[i] =
            unset(&b->frame->stacks[PINT_KEPT], b->order[0], b->order[0]);
        FOR_LANES(k) {
            const double *from =
                s->schedule->matrices + (b->lanes.block[k] * count + i) * stride * stride;
            FOR_CELLS(m, row, column) LANE(CELL(m, row, column), k) = from[column * stride + row];
        }
    }
}

/* m = weight·L(t), on the line through the two nearest snapshots. */
static inline void interpolate(const tabulator *b, double t, double weight, mat m) {
    const pint_schedule *s = b->frame->scan->spectrum->schedule;
    int low = 0;
    for (int high = s->snapshots - 1; high - low > 1;)
        *(s->snapshot_times[(low + high) / 2] <= t ? &low : &high) = (low + high) / 2;
    const double *at = s->snapshot_times + low;
    const double share = (t - at[0]) / (at[1] - at[0]);
    set(m, weight * (1 - share), b->snapshots[low]);
    add(m, weight * share, b->snapshots[low + 1]);
}

static inline mat force_at(const tabulator *b, int level, int64_t point) {
    pint_stack *stack = &b->frame->stacks[PINT_SCRATCH];
    mat f = zeros(stack, b->t->n, 1);
    gather_vector(&b->lanes, b->forcing + b->width * pint_min(point, b->forcing_count - 1), f);
    for (int l = 0; l < level; l++)
        if (b->t->transfers >> l & 1)
            f = product(stack, b->t->of[l][RESTRICT], f, PLAIN);
    return rows_of(f, 0, b->order[level]);
}

/* Each stage takes L at its own time. The step of (u, 1)' = (Lu + f, 0) has the offset as its last
 * column. */
static inline mat step_by_snapshots(const tabulator *b, stepping *s, const pint_tableau *tableau,
                                    double start, double h, mat force) {
    const int n = b->order[0];
    mat z[PINT_MAX_STAGES];
    for (int i = 0; i < tableau->stages; i++) {
        z[i] = zeros(s->stack, n + force.columns, n + force.columns);
        interpolate(b, start + h * (double)pint_row_sum(tableau, i), h, part(z[i], 0, 0, n, n));
        set(part(z[i], 0, n, n, force.columns), h, force);
    }
    return runge_kutta(s, tableau, (stage_matrices){z, true});
}

/* Φ − I of step i of a level, whose steps are `span` fine ones; *offset if there is a forcing. */
static inline mat increment_at(const tabulator *b, stepping *s, int level, int64_t span, int64_t i,
                               mat *offset) {
    const pint_schedule *schedule = b->frame->scan->spectrum->schedule;
    const int n = b->order[level];
    if (schedule->steps[level]) {
        const double *given = schedule->steps[level] + (schedule->first / span + i - 1) * n * n;
        const mat m = unset(s->stack, n, n);
        FOR_CELLS(m, row, column) CELL(m, row, column) = vsplat(*given++ - (row == column));
        return m;
    }
    const pint_method *method = b->frame->scan->ladder->rungs[level].method;
    const double start = pint_time_at(schedule, (i - 1) * span);
    const double h =
        schedule->times ? pint_time_at(schedule, i * span) - start : (double)span * schedule->dt;
    const mat force = b->forcing ? force_at(b, level, i * span) : (mat){0};
    if (schedule->snapshots) {
        const mat wide = step_by_snapshots(b, s, &method->tableau, start, h, force);
        *offset = part(wide, 0, n, n, force.columns);
        return part(wide, 0, 0, n, n);
    }
    if (b->forcing)
        *offset = product(s->stack, response_of_step(s, method, h), force, PLAIN);
    return one_step(s, method, h);
}

/* (I + step)(I + total) − I, which keeps the digits of small increments. */
static inline void append_step(pint_stack *stack, mat step, mat total) {
    const mat before = copy(stack, total);
    add(total, 1, step);
    multiply_add(total, 1, step, before, PLAIN);
}

/* Leaves increments in STEP and POWER. */
static inline void tabulate_level(tabulator *b, int l, int64_t span) {
    tables *t = b->t;
    const pint_hierarchy *h = t->h;
    const int n = b->order[l];
    const int64_t m = l + 1 < h->levels ? h->factor[l] : 1;
    stepping s = {.stack = &b->frame->stacks[PINT_SCRATCH], .regular = vtrue()};
    if (!b->snapshots && !b->frame->scan->spectrum->schedule->steps[l]) {
        s.sum = gather_tier(b, l, offsetof(pint_tier, matrix), n, n);
        s.explicit_part = gather_tier(b, l, offsetof(pint_tier, explicit_part), n, n);
    }
    for (int64_t i = 1, j = 1; n && i <= (l ? h->steps[l] : h->steps[1] * m); j += i++ == j * m) {
        const pint_stack mark = *s.stack;
        mat offset = {0};
        const mat step = increment_at(b, &s, l, span, i, &offset);
        s.regular &= squares(step) < INFINITY;
        if (l)
            set(part(entry(t->of[l][STEP], i), 0, 0, n, n), 1, step);
        if (l + 1 < h->levels && j <= h->steps[l + 1])
            append_step(s.stack, step, part(entry(t->of[l][POWER], j), 0, 0, n, n));
        if (b->forcing) {
            const mat total = part(t->offset[l], 0, (int)(l ? i : j), n, 1);
            multiply_add(offset, 1, step, total, PLAIN);
            add(total, 1, offset);
        }
        pint_stack_rewind(s.stack, &mark);
        if (n > 16 && i % 16 == 0)
            pint_frame_poll(b->frame);
    }
    FOR_LANES(k)
        if (!LANE(s.regular, k))
            pint_note_fault(b->frame->batch, b->first + k, l);
}

static inline void tabulate_transfers(const tabulator *b, int l) {
    mat *own = b->t->of[l];
    const int n = b->t->n;
    own[PROLONG] = gather_tier(b, l, offsetof(pint_tier, prolong), n, n);
    own[RESTRICT] = gather_tier(b, l, offsetof(pint_tier, restriction), n, n);
    own[COMPLEMENT] = zeros(&b->frame->stacks[PINT_KEPT], n, n);
    add_identity(part(own[COMPLEMENT], 0, 0, b->order[l], b->order[l]), 1);
    multiply_add(own[COMPLEMENT], -1, own[PROLONG], own[RESTRICT], PLAIN);
}

/* The defects come from the increments, so that small steps do not cancel. */
static inline void finish_level(const tabulator *b, int l) {
    mat *own = b->t->of[l];
    for (int64_t j = 1; j <= b->t->h->steps[l + 1]; j++) {
        const mat power = entry(own[POWER], j);
        const mat next = entry(b->t->of[l + 1][STEP], j);
        const mat defect = entry(own[DEFECT], j);
        if (own[PROLONG].at) {
            multiply_add(defect, 1, own[RESTRICT], power, PLAIN);
            multiply_add(defect, -1, next, own[RESTRICT], PLAIN);
            multiply_add(entry(own[RISE], j), 1, power, own[PROLONG], PLAIN);
            multiply_add(entry(own[RISE], j), -1, own[PROLONG], next, PLAIN);
        } else {
            set(defect, 1, power);
            add(defect, -1, next);
        }
        add_identity(part(power, 0, 0, b->order[l], b->order[l]), 1);
        add_identity(part(next, 0, 0, b->order[l + 1], b->order[l + 1]), 1);
    }
}

static inline void load_tiers(tabulator *b) {
    const pint_blocks *blocks = b->lanes.blocks = b->frame->scan->spectrum->blocks;
    const pint_batch *batch = b->frame->batch;
    const int levels = b->t->h->levels;
    const bool snapshots = b->frame->scan->spectrum->schedule->snapshots;
    FOR_LANES(k) {
        b->lanes.block[k] = batch->block[pint_min(b->first + k, batch->count - 1)];
        blocks->load(blocks, b->lanes.block[k], snapshots ? 1 : levels,
                     &b->frame->stacks[PINT_KEPT], b->tiers[k]);
    }
    for (int l = 0; l < levels; l++) {
        const pint_tier *tier = &b->tiers[0][snapshots ? 0 : l];
        b->order[l] = blocks->ragged ? tier->matrix.rows : blocks->order[l];
        b->t->n = (int)pint_max(b->t->n, b->order[l]);
    }
    FOR_LANES(k)
        b->lanes.count[k] = b->order[0];
    if (snapshots)
        gather_snapshots(b);
}

/* For the blocks of the batch from b->first on. The tables stay on the stack PINT_KEPT. */
static inline void tabulate(tabulator *b, const pint_hierarchy *h, tables *t) {
    pint_stack *kept = &b->frame->stacks[PINT_KEPT];
    *t = (tables){h, .transfers = h->transfers & ((1U << (h->levels - 1)) - 1)};
    b->t = t;
    load_tiers(b);
    const int n = t->n;
    for (int l = 0; l < h->levels; l++) {
        const int intervals = l + 1 < h->levels ? n * (int)(h->steps[l + 1] + 1) : 0;
        t->of[l][STEP] = zeros(kept, n, l ? n * (int)(h->steps[l] + 1) : 0);
        t->of[l][POWER] = zeros(kept, n, intervals);
        t->of[l][DEFECT] = zeros(kept, n, intervals);
        if (b->forcing)
            t->offset[l] = zeros(kept, n, (int)h->steps[l ? l : 1] + 1);
        if (t->transfers >> l & 1) {
            t->of[l][RISE] = zeros(kept, n, intervals);
            tabulate_transfers(b, l);
        }
    }
    for (int64_t l = 0, span = 1; l < h->levels; span *= l + 1 < h->levels ? h->factor[l] : 1, l++)
        tabulate_level(b, (int)l, span);
    for (int l = 0; l + 1 < h->levels; l++)
        finish_level(b, l);
}

#endif
