/* What an iteration on errors works with. An error has a column for each point in time. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_CYCLER_H
#define PINT_METHODS_MGRIT_BLOCKS_CYCLER_H

#include "methods/mgrit/blocks/levels.h"

typedef struct cycler {
    pint_stack *stack;
    const pint_hierarchy *hierarchy;
    group g;
    int how; /* PLAIN, or FIRST_TRANSPOSED */
} cycler;

/* The points j, j + m, … of e. */
static inline mat phase(mat e, int64_t j, int64_t m) {
    return every(e, j, m, j < e.columns ? (e.columns - 1 - j) / m + 1 : 0);
}

static inline bool is_on_one_grid(const cycler *c, int first) {
    bool one_grid = true;
    for (int level = first; level + 1 < c->hierarchy->levels; level++)
        one_grid &= !c->g.level[level][RESTRICT].at;
    return one_grid;
}

#endif
