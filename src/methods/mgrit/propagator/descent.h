/* The way down from one level, for blocks of any order and on any grids. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_DESCENT_H
#define PINT_METHODS_MGRIT_PROPAGATOR_DESCENT_H

#include "methods/mgrit/propagator/cycle.h"
#include "methods/mgrit/propagator/length.h"

/* Sweeps x, and returns the next level's exact solution for its residual; `sums` is as for
 * iterate_recording. A long x does not fit the cache, so from the last sweep on this takes a piece
 * at a time. */
static inline mat relax_and_solve(const cycler *c, int level, mat x, int sweeps, vreal *sums) {
    pint_stack *s = c->stack;
    const mat *own = c->g.level[level];
    const mat coarse = c->g.level[level + 1][STEP];
    const mat e = unset(s, coarse.rows, x.columns);
    const pint_stack mark = *s;
    const mat nearly = after_sweeps(c, level, x, sweeps - 1);
    const lane weight = sweeps ? c->hierarchy->relax[level].weight : 0;
    const action pull = action_of(s, weight, own[POWER], PLAIN);
    const action back = action_of(s, -1, own[POWER], PLAIN);
    const action step = action_of(s, 1, coarse, PLAIN);
    const action down = own[RESTRICT].at ? action_of(s, 1, own[RESTRICT], PLAIN) : (action){0};
    const int piece = (int)pint_min(piece_for(x.rows), x.columns);
    const mat unswept = zeros(s, x.rows, piece + 1); /* from the point before the piece */
    const mat room = unset(s, x.rows, piece);
    for (int first = 0, count = 1; first < x.columns;
         first += count, count = (int)pint_min(piece, x.columns - first)) {
        const mat swept = every(x, first, 1, count);
        const mat solved = every(e, first, 1, count);
        const mat r = own[RESTRICT].at ? every(room, 0, 1, count) : solved;
        set(every(unswept, 1, 1, count), 1, every(nearly, first, 1, count));
        act(&pull, swept, 1 - weight, every(unswept, 1, 1, count), unswept);
        act(&back, r, 1, swept, first ? every(x, first - 1, 1, count) : unswept);
        set(every(unswept, 0, 1, 1), 1, every(unswept, count, 1, 1));
        for (int j = 0; sums && j < count; j++)
            sums[first + j] =
                r.rows < 16 ? squares(every(r, j, 1, 1)) : long_squares(every(r, j, 1, 1));
        if (own[RESTRICT].at)
            act(&down, solved, 0, solved, r);
        if (first)
            act_in_turn(&step, every(e, first - 1, 1, count + 1));
    }
    pint_stack_rewind(s, &mark);
    return e;
}

#endif
