/* The iteration of cycle.h for a few unknowns on one grid. It passes over each level
 * once on the way down and once on the way up, with the states in registers. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_FUSED_CYCLE_H
#define PINT_METHODS_MGRIT_PROPAGATOR_FUSED_CYCLE_H

#include "methods/mgrit/propagator/passes.h"

/* From this level down. */
static inline bool can_fuse(const cycler *c, int level) {
    return is_on_one_grid(c, level) && is_fixed(c->g.level[level][STEP].rows);
}

/* Room for the C-points of the next level; none if that is the coarsest. */
LANES_INLINE mat room_below(const cycler *c, int level, mat x) {
    const pint_hierarchy *h = c->hierarchy;
    return level + 2 == h->levels
               ? (mat){0}
               : unset(c->stack, x.rows, phase(x, 0, h->factor[level + 1]).columns);
}

/* As `iterate`, for an x without gaps. `on_entry` holds for one sweep or none. A caller that does
 * not read a sum does not pay for it. */
LANES_INLINE residuals iterate_measuring(const cycler *c, int level, mat x, int sweeps,
                                         bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    const pint_stack mark = *c->stack;
    const lane weight = sweeps ? relax->weight : 0;
    const mat below = room_below(c, level, x);
    sweep_others(c, level, x, sweeps);
    const residuals sums = BY_ORDER(x.rows, descend, c, level, weight, x, below);
    if (below.at) {
        iterate_fused(c, level + 1, below, relax[1].sweeps - relax[1].starts_with_c, f_cycle);
        if (f_cycle) /* the F-points are now relaxed, so a first C-sweep is like any other */
            iterate_fused(c, level + 1, below, relax[1].sweeps, false);
        BY_ORDER(x.rows, ascend, c, level, x, below);
    }
    pint_stack_rewind(c->stack, &mark);
    return sums;
}

#endif
