/* From the matrices of a group of blocks to its steps, defects and transfers. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_BUILD_H
#define PINT_METHODS_MGRIT_PROPAGATOR_BUILD_H

#include "methods/mgrit/propagator/levels.h"

static inline mat gather(const builder *b, int level, size_t field, int rows, int columns) {
    const mat m = zeros(b->scratch, rows, columns);
    FOR_LANES(k)
        put_in_lane(b->job->blocks, (const void *)((const char *)&b->tiers[k][level] + field), k,
                    m);
    return m;
}

static inline int order_on(const builder *b, int level) {
    return PINT_LANES == 1 ? b->tiers[0][level].matrix.rows : b->job->blocks->order[level];
}

/* For the pair of BDF2. */
static inline mat doubled(const builder *b, mat m) {
    if (!b->job->paired)
        return m;
    const mat both = zeros(b->scratch, 2 * m.rows, 2 * m.columns);
    set(part(both, 0, 0, m.rows, m.columns), 1, m);
    set(part(both, m.rows, m.columns, m.rows, m.columns), 1, m);
    return both;
}

/* Whether unknown i of a level only pads the smaller block in lane k. */
static inline bool is_padding(const builder *b, int level, int k, int i) {
    const int padded = order_on(b, level);
    const int count = b->tiers[k][level].matrix.rows;
    return b->job->blocks->second_order ? i % (padded / 2) >= count / 2 : i % padded >= count;
}

/* Makes the rows that pad a smaller block those of diagonal·I. With no step and no complement
 * there, the padding has no error. */
static inline void pad(const builder *b, int level, lane diagonal, mat m) {
    for (int i = 0; b->job->blocks->ragged && i < m.rows; i++)
        FOR_LANES(k)
            for (int j = 0; j < m.columns && is_padding(b, level, k, i); j++)
                LANE(CELL(m, i, j), k) = i == j ? diagonal : 0;
}

static inline void note_faults(const builder *b, vmask good, int kind) {
    FOR_LANES(k)
        if (!LANE(good, k))
            pint_note_fault(b->batch, b->first + k, kind);
}

/* Blocks that a coarser grid cannot see are empty there, and their addresses then say nothing. */
static inline bool has_own_matrix(const builder *b, int level) {
    bool own = level == 0 || b->scan->ladder->given || order_on(b, level) != order_on(b, level - 1);
    FOR_LANES(k)
        own = own || b->tiers[k][level].matrix.at != b->tiers[k][level - 1].matrix.at;
    return own;
}

static inline mat find_increment(const builder *b, int level, stepping *s) {
    const pint_ladder *ladder = b->scan->ladder;
    const int n = order_on(b, level);
    if (has_own_matrix(b, level)) {
        s->sum = gather(b, level, offsetof(pint_tier, matrix), n, n);
        if (ladder->split)
            s->explicit_part = gather(b, level, offsetof(pint_tier, explicit_part), n, n);
    }
    if (ladder->given) {
        add_identity(s->sum, -1);
        return s->sum;
    }
    s->regular = vtrue();
    const mat increment = increment_of(s, ladder, level, b->scan->dt);
    note_faults(b, s->regular & (squares(increment) < INFINITY), level);
    pad(b, level, -1, increment);
    return increment;
}

/* Unstable means that the powers of the step have grown by the end of the run, and that they go on
 * exponentially. A wave on (u, v) grows for a while in the plain norm, and is stable. */
static inline void count_unstable(const builder *b, int level, mat step) {
    enum { LATER = 1 << 12 };
    const int64_t steps = pint_min(b->job->hierarchy.steps[level], INT64_C(1) << 32);
    vreal size = squares(step);
    vmask unstable = vtrue();
    for (int64_t done = 1; done < LATER * steps && vany(unstable & (size >= 1) & (size < 1e100));
         done *= 2) {
        if (done >= steps && done < 2 * steps)
            unstable = size > 4.0 * step.rows;
        step = product(b->scratch, step, step, PLAIN);
        size = vselect(size < 1e100, squares(step), size);
    }
    unstable &= vnot(size < 1e100);
    FOR_LANES(k)
        if (LANE(unstable, k) && b->first + k < b->batch->count)
            b->batch->unstable.count[level] += b->batch->copies[b->first + k];
}

static inline mat inverse_step(const builder *b, int level, mat step) {
    const mat system = copy(b->scratch, step);
    const mat inverse = identity(b->kept, step.rows);
    pad(b, level, 1, system);
    note_faults(b, solve(b->scratch, system, inverse), level);
    pad(b, level, 0, inverse);
    return inverse;
}

static inline void find_transfers(const builder *b, int level, mat *own, mat next_step) {
    const int fine = order_on(b, level);
    const int coarse = order_on(b, level + 1);
    if (b->job->blocks->transfers >> level & 1) {
        own[PROLONG] = own[LIFT] =
            copy(b->kept, doubled(b, gather(b, level, offsetof(pint_tier, prolong), fine, coarse)));
        own[RESTRICT] = copy(
            b->kept, doubled(b, gather(b, level, offsetof(pint_tier, restriction), coarse, fine)));
    }
    if (!b->job->equation)
        return;
    own[PROLONG] =
        product(b->kept, own[INVERSE],
                own[LIFT].at ? product(b->scratch, own[LIFT], next_step, PLAIN) : next_step, PLAIN);
    if (!own[RESTRICT].at)
        own[RESTRICT] = identity(b->kept, next_step.rows);
}

/* From the increments of Φ^m and of the next level's step, so that small steps do not cancel. */
static inline void find_defects(const builder *b, int level, mat power, mat next, mat *own) {
    const mat p = own[PROLONG];
    const mat r = own[RESTRICT];
    if (!p.at) {
        own[DEFECT] = copy(b->kept, power);
        add(own[DEFECT], -1, next);
        return;
    }
    own[DEFECT] = product(b->kept, r, power, PLAIN);
    multiply_add(own[DEFECT], -1, next, r, PLAIN);
    own[RISE] = product(b->kept, power, p, PLAIN);
    multiply_add(own[RISE], -1, p, next, PLAIN);
    own[COMPLEMENT] = identity(b->kept, p.rows);
    multiply_add(own[COMPLEMENT], -1, p, r, PLAIN);
    pad(b, level, 0, own[COMPLEMENT]);
}

static inline void make_sandwich(const builder *b, group g) {
    mat *fine = g.level[0];
    g.level[1][STEP] = product(b->kept, fine[PROLONG],
                               product(b->scratch, g.level[1][STEP], fine[RESTRICT], PLAIN), PLAIN);
    fine[DEFECT] = copy(b->kept, fine[POWER]);
    add(fine[DEFECT], -1, g.level[1][STEP]);
    fine[PROLONG] = fine[RESTRICT] = fine[COMPLEMENT] = fine[RISE] = (mat){0};
}

group build_group(builder *b) {
    const pint_hierarchy *h = &b->job->hierarchy;
    const pint_blocks *blocks = b->job->blocks;
    FOR_LANES(k)
        blocks->load(blocks, b->batch->block[pint_min(b->first + k, b->batch->count - 1)],
                     h->levels, b->scratch, b->tiers[k]);
    const group g = {pint_push(b->kept, (size_t)h->levels * sizeof *g.level)};
    memset(g.level, 0, (size_t)h->levels * sizeof *g.level);
    stepping s = {.stack = b->scratch};
    mat power = {0};
    for (int l = 0; l < h->levels; l++) {
        const mat increment = find_increment(b, l, &s);
        g.level[l][STEP] = shifted(b->kept, 1, increment);
        count_unstable(b, l, g.level[l][STEP]);
        if (b->visit)
            b->visit(b, l, &s);
        if (b->job->equation && l + 1 < h->levels)
            g.level[l][INVERSE] = inverse_step(b, l, g.level[l][STEP]);
        if (l > 0) {
            find_transfers(b, l - 1, g.level[l - 1], g.level[l][STEP]);
            find_defects(b, l - 1, power, increment, g.level[l - 1]);
        }
        if (l + 1 == h->levels)
            break;
        power = compound_power(b->scratch, increment, h->factor[l]);
        g.level[l][POWER] = shifted(b->kept, 1, power);
    }
    if (b->job->sandwich)
        make_sandwich(b, g);
    pint_stack_clear(b->scratch);
    return g;
}

#endif
