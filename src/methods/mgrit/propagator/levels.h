/* The steps and transfers of a group of blocks, one to a lane. For the kernels. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_LEVELS_H
#define PINT_METHODS_MGRIT_PROPAGATOR_LEVELS_H

#include "methods/mgrit/propagator/blocks.h"
#include "spectrum/gather.h"
#include "stepper/block_step.h"

/* With a transfer the defect is R·Φ^m − Φ_next·R, and without one the next four are absent. In the
 * equation form the unknowns are Φ⁻¹u, which changes only P; the P for u itself is then LIFT. */
enum { STEP, POWER, DEFECT, PROLONG, RESTRICT, COMPLEMENT, RISE, LIFT, INVERSE, SLOTS };

typedef struct group {
    mat (*level)[SLOTS];
} group;

typedef struct builder {
    const pint_scan *scan;
    const pint_block_job *job;
    pint_batch *batch;
    pint_stack *kept, *scratch;
    int first; /* the position of lane 0 */
    /* Called on each level while its operator is at hand; may be NULL. */
    void (*visit)(const struct builder *b, int level, stepping *s);
    void *context;
    pint_tier tiers[PINT_LANES][PINT_MAX_LEVELS];
} builder;

/* The blocks from position b->first on. Faults go to the batch. */
#define build_group LANES_NAME(pint_build_group)
group build_group(builder *b);

/* The blocks at these positions of a batch, which has a group for each PINT_LANES of them. */
static inline group regroup(pint_stack *s, const group *groups, int levels, const int *positions) {
    bool in_place = true;
    FOR_LANES(k)
        in_place &= positions[k] == positions[0] / PINT_LANES * PINT_LANES + k;
    if (in_place)
        return groups[positions[0] / PINT_LANES];
    const group g = {pint_push(s, (size_t)levels * sizeof *g.level)};
    for (int at = 0; at < levels * SLOTS; at++) {
        const mat like = groups[0].level[at / SLOTS][at % SLOTS];
        const mat to = g.level[at / SLOTS][at % SLOTS] =
            like.at ? unset(s, like.rows, like.columns) : like;
        FOR_LANES(k) {
            const mat from = groups[positions[k] / PINT_LANES].level[at / SLOTS][at % SLOTS];
            FOR_CELLS(to, i, j)
            LANE(CELL(to, i, j), k) = LANE(CELL(from, i, j), positions[k] % PINT_LANES);
        }
    }
    return g;
}

/* The same for the sum and the difference of a pair, which has the same 2-norms. A long step
 * multiplies the difference by its length, and in the pair's own basis that would cancel. */
static inline group by_sum_and_difference(pint_stack *s, group pairs, int levels) {
    const group g = {pint_push(s, (size_t)levels * sizeof *g.level)};
    for (int at = 0; at < levels * SLOTS; at++) {
        const mat from = pairs.level[at / SLOTS][at % SLOTS];
        const mat to = g.level[at / SLOTS][at % SLOTS] =
            from.at ? unset(s, from.rows, from.columns) : from;
        const mat quarter = part(from, 0, 0, from.rows / 2, from.columns / 2);
        FOR_CELLS(quarter, i, j) {
            const int below = i + quarter.rows;
            const int beside = j + quarter.columns;
            const vreal sums[2] = {CELL(from, i, j) + CELL(from, i, beside),
                                   CELL(from, below, j) + CELL(from, below, beside)};
            const vreal differences[2] = {CELL(from, i, j) - CELL(from, i, beside),
                                          CELL(from, below, j) - CELL(from, below, beside)};
            CELL(to, i, j) = (sums[0] + sums[1]) / 2;
            CELL(to, below, j) = (sums[0] - sums[1]) / 2;
            CELL(to, i, beside) = (differences[0] + differences[1]) / 2;
            CELL(to, below, beside) = (differences[0] - differences[1]) / 2;
        }
    }
    return g;
}

#endif
