/* The parts of an iteration on errors, for blocks of any order and on any grids. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_CYCLE_H
#define PINT_METHODS_MGRIT_PROPAGATOR_CYCLE_H

#include "core/sequence.h"
#include "methods/mgrit/propagator/cycler.h"

/* kept·x + weight·Z·Φ^m·x */
static inline mat mixed_with_earlier(const cycler *c, int level, lane kept, lane weight, mat x) {
    const mat to = unset(c->stack, x.rows, x.columns);
    const int shift = c->how == PLAIN;
    const int rest = x.columns - 1;
    set(every(to, shift ? 0 : rest, 1, 1), kept, every(x, shift ? 0 : rest, 1, 1));
    combine(c->stack, every(to, shift, 1, rest),
            (combination){kept, every(x, shift, 1, rest), weight, c->g.level[level][POWER],
                          every(x, !shift, 1, rest), c->how});
    return to;
}

/* S·x = x − Z·Φ^m·x, the residual with its sign turned. */
static inline mat times_schur(const cycler *c, int level, mat x) {
    return mixed_with_earlier(c, level, 1, -1, x);
}

/* With no sweeps that is x itself. */
static inline mat after_sweeps(const cycler *c, int level, mat x, int sweeps) {
    const lane weight = c->hierarchy->relax[level].weight;
    for (int k = 0; k < sweeps; k++)
        x = mixed_with_earlier(c, level, 1 - weight, weight, x);
    return x;
}

static inline mat transfer(const cycler *c, mat by, mat x) {
    if (!by.at)
        return x;
    const mat to = unset(c->stack, c->how == PLAIN ? by.rows : by.columns, x.columns);
    combine(c->stack, to, (combination){0, to, 1, by, x, c->how});
    return to;
}

/* Adds to e what a step from each C-point through its F-points makes of weight·x. That uses up x.
 */
static inline void add_interpolated(const cycler *c, int level, mat e, lane weight, mat x) {
    const int64_t m = pint_min(c->hierarchy->factor[level], e.columns);
    const mat step = c->g.level[level][STEP];
    mat spare = unset(c->stack, x.rows, m > 2 ? x.columns : 0);
    add(phase(e, 0, m), weight, x);
    for (int64_t k = 1; k < m; k++) {
        const mat later = phase(e, k, m);
        if (k + 1 == m) {
            combine(c->stack, later, (combination){1, later, weight, step, x, PLAIN});
            return;
        }
        spare.columns = later.columns;
        combine(c->stack, spare, (combination){0, spare, 1, step, x, PLAIN});
        add(later, weight, spare);
        const mat former = x;
        x = spare;
        spare = former;
    }
}

/* M·e at the C-points, for an e on all the points of a level below the finest. An F-cycle's M is
 * that of an F-cycle and then a V-cycle, whose first C-sweep finds the F-points relaxed. */
static inline mat left_at_c_points(const cycler *c, int level, mat e, bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    const int64_t m = c->hierarchy->factor[level];
    const mat x = scaled(c->stack, relax->starts_with_c ? 1 - relax->weight : 1, phase(e, 0, m));
    const mat later = every(x, 1, 1, x.columns - 1);
    if (relax->starts_with_c)
        combine(c->stack, later,
                (combination){1, later, relax->weight, c->g.level[level][STEP],
                              every(e, m - 1, m, later.columns), PLAIN});
    iterate(c, level, x, relax->sweeps - relax->starts_with_c, f_cycle);
    if (f_cycle)
        iterate(c, level, x, relax->sweeps, false);
    return x;
}

#endif
