/* An iteration applied to errors, or its transpose. An error has a column for each point in time.
 */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_CYCLER_H
#define PINT_METHODS_MGRIT_PROPAGATOR_CYCLER_H

#include "methods/mgrit/propagator/levels.h"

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

/* x ← E_level·x at the C-points, with so many sweeps, for an x without gaps. The last two are for
 * the levels that fused_cycle.h can take. */
#define iterate LANES_NAME(pint_iterate)
#define iterate_fused LANES_NAME(pint_iterate_fused)
#define iterate_fused_transposed LANES_NAME(pint_iterate_fused_transposed)
typedef void iteration(const cycler *c, int level, mat x, int sweeps, bool f_cycle);
iteration iterate, iterate_fused, iterate_fused_transposed;

/* As `iterate`, not transposed. Unless it is NULL, sums[points] gets the squares of the residual
 * after the sweeps. */
#define iterate_recording LANES_NAME(pint_iterate_recording)
void iterate_recording(const cycler *c, int level, mat x, int sweeps, bool f_cycle, vreal *sums);

/* One whole iteration. It clears the stack. */
static inline void iterate_finest(const cycler *c, mat x) {
    iterate(c, 0, x, c->hierarchy->relax[0].sweeps, c->hierarchy->f_cycle);
    pint_stack_clear(c->stack);
}

#endif
