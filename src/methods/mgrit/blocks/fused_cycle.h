/* The iteration of cycle.h for one or two unknowns on one grid. It passes over each level
 * once on the way down and once on the way up, with the states in registers. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_FUSED_CYCLE_H
#define PINT_METHODS_MGRIT_BLOCKS_FUSED_CYCLE_H

#include "methods/mgrit/blocks/cycle.h"

typedef struct few {
    vreal at[2];
} few;

typedef struct few_by_few {
    few column[2];
} few_by_few;

/* Sums of squares of the residual, from the second C-point on. */
typedef struct residuals {
    vreal on_entry, relaxed;
} residuals;

LANES_INLINE few load_few(int n, const vreal *from) { return (few){{from[0], from[n - 1]}}; }

LANES_INLINE void store_few(int n, vreal *to, few x) {
    to[n - 1] = x.at[n - 1];
    to[0] = x.at[0];
}

LANES_INLINE few_by_few load_square(int n, mat m) {
    return (few_by_few){{load_few(n, m.at), load_few(n, &CELL(m, 0, n - 1))}};
}

LANES_INLINE few_by_few load_transposed(int n, mat m) {
    const few_by_few a = load_square(n, m);
    return (few_by_few){
        {{{a.column[0].at[0], a.column[1].at[0]}}, {{a.column[0].at[1], a.column[1].at[1]}}}};
}

LANES_INLINE few times_few(vreal a, few x) { return (few){{a * x.at[0], a * x.at[1]}}; }

/* y + a·x */
LANES_INLINE few plus_few(few y, vreal a, few x) {
    return (few){{y.at[0] + a * x.at[0], y.at[1] + a * x.at[1]}};
}

LANES_INLINE few plus_product(int n, few y, few_by_few a, few x) {
    y = plus_few(y, x.at[0], a.column[0]);
    return n == 1 ? y : plus_few(y, x.at[1], a.column[1]);
}

LANES_INLINE few_by_few times_square(lane weight, few_by_few a) {
    return (few_by_few){
        {times_few(vsplat(weight), a.column[0]), times_few(vsplat(weight), a.column[1])}};
}

LANES_INLINE vreal plus_squares(int n, vreal sum, few x) {
    return sum + (n == 1 ? x.at[0] * x.at[0] : x.at[0] * x.at[0] + x.at[1] * x.at[1]);
}

/* Sweeps x with this weight, which may be 0, and subtracts the next level's exact solution e.
 * `below` gets that at its C-points, after their first sweep if the level starts with one. */
LANES_INLINE residuals descend(int n, const cycler *c, int level, lane weight, mat x, mat below) {
    const pint_relaxation *next = &c->hierarchy->relax[level + 1];
    const int64_t m = below.at ? c->hierarchy->factor[level + 1] : 0;
    const bool unrelaxed = below.at && next->starts_with_c;
    const few_by_few power = load_square(n, c->g.level[level][POWER]);
    const few_by_few pull = times_square(weight, power);
    const few_by_few back = times_square(-1, power);
    const few_by_few step = load_square(n, c->g.level[level + 1][STEP]);
    const vreal kept = vsplat(1 - weight);
    const vreal missed = vsplat(unrelaxed ? -next->weight : 0);
    residuals sums = {vsplat(0), vsplat(0)};
    few former = load_few(n, x.at);
    few swept = times_few(kept, former);
    few e = swept;
    store_few(n, x.at, times_few(vsplat(0), e));
    if (below.at)
        store_few(n, below.at, plus_few(e, missed, e));
    for (int64_t j = 1, due = m, i = 1; j < x.columns; j++) {
        const few now = load_few(n, x.at + j * n);
        const few relaxed = plus_product(n, times_few(kept, now), pull, former);
        const few r = plus_product(n, relaxed, back, swept);
        if (level == 0) {
            sums.on_entry = plus_squares(n, sums.on_entry, plus_product(n, now, back, former));
            sums.relaxed = plus_squares(n, sums.relaxed, r);
        }
        e = plus_product(n, r, step, e);
        store_few(n, x.at + j * n, plus_few(relaxed, vsplat(-1), e));
        if (j == due) {
            store_few(n, below.at + i++ * n, plus_few(e, missed, r));
            due += m;
        }
        former = now;
        swept = relaxed;
    }
    return sums;
}

/* Adds to x what the next level's cycle has left at its C-points, and so at its F-points. */
LANES_INLINE void ascend(int n, const cycler *c, int level, mat x, mat below) {
    const int64_t m = c->hierarchy->factor[level + 1];
    const few_by_few step = load_square(n, c->g.level[level + 1][STEP]);
    const few nothing = {{vsplat(0), vsplat(0)}};
    few left = nothing;
    for (int64_t j = 0, due = 0, i = 0; j < x.columns; j++) {
        if (j == due) {
            left = load_few(n, below.at + i++ * n);
            due += m;
        } else {
            left = plus_product(n, nothing, step, left);
        }
        store_few(n, x.at + j * n, plus_few(load_few(n, x.at + j * n), vsplat(1), left));
    }
}

LANES_INLINE void ascend_transposed(int n, const cycler *c, int level, mat x, mat below) {
    const int64_t m = c->hierarchy->factor[level + 1];
    const few_by_few step = load_transposed(n, c->g.level[level + 1][STEP]);
    for (int64_t i = 0; i < below.columns; i++) {
        int64_t j = pint_min((i + 1) * m, x.columns) - 1;
        few sum = load_few(n, x.at + j * n);
        while (j-- > i * m)
            sum = plus_product(n, load_few(n, x.at + j * n), step, sum);
        store_few(n, below.at + i * n, sum);
    }
}

LANES_INLINE void descend_transposed(int n, const cycler *c, int level, lane weight, mat x,
                                     mat below) {
    const pint_relaxation *next = &c->hierarchy->relax[level + 1];
    const int64_t m = below.at ? c->hierarchy->factor[level + 1] : 1;
    const few_by_few power = load_transposed(n, c->g.level[level][POWER]);
    const few_by_few pull = times_square(weight, power);
    const few_by_few back = times_square(-1, power);
    const few_by_few step = load_transposed(n, c->g.level[level + 1][STEP]);
    const vreal kept = vsplat(1 - weight);
    const vreal missed = vsplat(below.at && next->starts_with_c ? -next->weight : 0);
    few e = {{vsplat(0), vsplat(0)}};
    few r = e;
    few swept = e;
    for (int64_t j = x.columns - 1, i = below.columns - 1; j >= 0; j--) {
        const few now = load_few(n, x.at + j * n);
        const few relaxed = plus_product(n, now, back, r);
        if (j == i * m) {
            const few left = load_few(n, below.at + i-- * n);
            e = plus_product(n, plus_few(left, vsplat(-1), now), step, e);
            r = plus_few(e, missed, left);
        } else {
            r = e = plus_product(n, times_few(vsplat(-1), now), step, e);
        }
        const few own = plus_few(relaxed, vsplat(1), r);
        store_few(n, x.at + j * n, plus_product(n, times_few(kept, own), pull, swept));
        swept = own;
    }
}

static inline bool can_fuse(const cycler *c) {
    bool one_grid = true;
    for (int level = 0; level + 1 < c->hierarchy->levels; level++)
        one_grid &= !c->g.level[level][RESTRICT].at;
    return one_grid && c->g.level[0][STEP].rows <= 2;
}

/* Room for the C-points of the next level; none if that is the coarsest. */
LANES_INLINE mat room_below(const cycler *c, int level, mat x) {
    const pint_hierarchy *h = c->hierarchy;
    return level + 2 == h->levels
               ? (mat){0}
               : unset(c->stack, x.rows, phase(x, 0, h->factor[level + 1]).columns);
}

/* As `iterate`, for an x without gaps. `on_entry` holds for one sweep or none. */
static inline residuals iterate_fused(const cycler *c, int level, mat x, int sweeps, bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    const pint_stack mark = *c->stack;
    const lane weight = sweeps ? relax->weight : 0;
    const mat below = room_below(c, level, x);
    sweep_c_points(c, level, x, sweeps - 1);
    const residuals sums = x.rows == 1 ? descend(1, c, level, weight, x, below)
                                       : descend(2, c, level, weight, x, below);
    if (below.at) {
        iterate_fused(c, level + 1, below, relax[1].sweeps - relax[1].starts_with_c, f_cycle);
        if (f_cycle) /* the F-points are now relaxed, so a first C-sweep is like any other */
            iterate_fused(c, level + 1, below, relax[1].sweeps, false);
        x.rows == 1 ? ascend(1, c, level, x, below) : ascend(2, c, level, x, below);
    }
    pint_stack_rewind(c->stack, &mark);
    return sums;
}

static inline void iterate_fused_transposed(const cycler *c, int level, mat x, int sweeps,
                                            bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    const pint_stack mark = *c->stack;
    const lane weight = sweeps ? relax->weight : 0;
    const mat below = room_below(c, level, x);
    if (below.at) {
        x.rows == 1 ? ascend_transposed(1, c, level, x, below)
                    : ascend_transposed(2, c, level, x, below);
        if (f_cycle)
            iterate_fused_transposed(c, level + 1, below, relax[1].sweeps, false);
        iterate_fused_transposed(c, level + 1, below, relax[1].sweeps - relax[1].starts_with_c,
                                 f_cycle);
    }
    x.rows == 1 ? descend_transposed(1, c, level, weight, x, below)
                : descend_transposed(2, c, level, weight, x, below);
    sweep_c_points(c, level, x, sweeps - 1);
    pint_stack_rewind(c->stack, &mark);
}

/* One whole iteration, by the quickest way. It clears the stack. */
static inline void iterate_finest(const cycler *c, mat x) {
    const int sweeps = c->hierarchy->relax[0].sweeps;
    if (!can_fuse(c))
        iterate(c, 0, x, sweeps, c->hierarchy->f_cycle);
    else if (c->how == PLAIN)
        iterate_fused(c, 0, x, sweeps, c->hierarchy->f_cycle);
    else
        iterate_fused_transposed(c, 0, x, sweeps, c->hierarchy->f_cycle);
    pint_stack_clear(c->stack);
}

#endif
