/* An iteration applied to errors, straight from its definition: a column for each point in time.
 * Each function also applies its transpose. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_CYCLE_H
#define PINT_METHODS_MGRIT_BLOCKS_CYCLE_H

#include "methods/mgrit/blocks/levels.h"

typedef struct cycler {
    pint_stack *stack;
    const pint_hierarchy *hierarchy;
    group g;
    int how; /* PLAIN, or FIRST_TRANSPOSED */
} cycler;

/* to += weight·Z·a·from; or the transpose of that. */
static inline void add_earlier(mat to, lane weight, mat a, mat from, int how) {
    const int shifted_to = how == PLAIN;
    multiply_add(every(to, shifted_to, 1, to.columns - 1), weight, a,
                 every(from, !shifted_to, 1, to.columns - 1), how);
}

/* S·x, the residual with its sign turned. */
static inline mat times_schur(const cycler *c, int level, mat x) {
    const mat r = copy(c->stack, x);
    add_earlier(r, -1, c->g.level[level][POWER], x, c->how);
    return r;
}

/* x ← (I − w·S)·x */
static inline void sweep_c_points(const cycler *c, int level, mat x, int sweeps) {
    const lane weight = c->hierarchy->relax[level].weight;
    for (int k = 0; k < sweeps; k++) {
        const mat former = copy(c->stack, x);
        set(x, 1 - weight, former);
        add_earlier(x, weight, c->g.level[level][POWER], former, c->how);
    }
}

static inline mat transfer(const cycler *c, mat by, mat x) {
    return by.at ? product(c->stack, by, x, c->how) : x;
}

static inline void visit(const cycler *c, int level, mat e, bool f_cycle);

/* e ← (I − M)·e, where an F-cycle's M is that of an F-cycle and then a V-cycle. */
static inline void leave_to_cycle(const cycler *c, int level, mat e, bool f_cycle) {
    if (level + 1 == c->hierarchy->levels)
        return;
    const mat left = copy(c->stack, e);
    for (int k = 0; k <= f_cycle; k++)
        visit(c, level, left, f_cycle && k == (c->how != PLAIN));
    add(e, -1, left);
}

/* x −= P·(I − M)·A⁻¹·R·r, for r = S·x, which may be overwritten. */
static inline void correct(const cycler *c, int level, mat x, mat r, bool f_cycle) {
    const mat *own = c->g.level[level];
    const mat e = transfer(c, own[RESTRICT], r);
    recur(c->g.level[level + 1][STEP], e, PLAIN);
    leave_to_cycle(c, level + 1, e, f_cycle);
    add(x, -1, transfer(c, own[PROLONG], e));
}

static inline void correct_transposed(const cycler *c, int level, mat x, bool f_cycle) {
    const mat *own = c->g.level[level];
    const mat e = own[PROLONG].at ? transfer(c, own[PROLONG], x) : copy(c->stack, x);
    leave_to_cycle(c, level + 1, e, f_cycle);
    recur(c->g.level[level + 1][STEP], e, c->how);
    add(x, -1, times_schur(c, level, transfer(c, own[RESTRICT], e)));
}

/* x ← E_level·x at the C-points, with so many sweeps. */
static inline void iterate(const cycler *c, int level, mat x, int sweeps, bool f_cycle) {
    if (c->how != PLAIN)
        correct_transposed(c, level, x, f_cycle);
    sweep_c_points(c, level, x, sweeps);
    if (c->how == PLAIN)
        correct(c, level, x, times_schur(c, level, x), f_cycle);
}

/* The points j, j + m, … of e. */
static inline mat phase(mat e, int64_t j, int64_t m) {
    return every(e, j, m, j < e.columns ? (e.columns - 1 - j) / m + 1 : 0);
}

/* Steps from each C-point through its F-points. */
static inline void interpolate(const cycler *c, int level, mat e) {
    const int64_t m = c->hierarchy->factor[level];
    for (int64_t k = 1; k < m; k++) {
        const mat later = phase(e, c->how == PLAIN ? k : m - k, m);
        const mat earlier = every(e, (c->how == PLAIN ? k : m - k) - 1, m, later.columns);
        multiply(c->how == PLAIN ? later : earlier, c->how == PLAIN, 1, c->g.level[level][STEP],
                 c->how == PLAIN ? earlier : later, c->how);
        if (c->how != PLAIN)
            clear(later);
    }
}

/* A C-sweep from the points just before, with no F-sweep first. */
static inline void sweep_unrelaxed(const cycler *c, int level, mat e) {
    const int64_t m = c->hierarchy->factor[level];
    const lane weight = c->hierarchy->relax[level].weight;
    const mat x = phase(e, 0, m);
    const mat later = every(x, 1, 1, x.columns - 1);
    const mat earlier = every(e, m - 1, m, later.columns);
    const mat from = copy(c->stack, c->how == PLAIN ? earlier : later);
    set(x, 1 - weight, x);
    multiply_add(c->how == PLAIN ? later : earlier, weight, c->g.level[level][STEP], from, c->how);
}

/* e ← M_level·e, on all the points of a level below the finest. */
static inline void visit(const cycler *c, int level, mat e, bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    if (c->how != PLAIN)
        interpolate(c, level, e);
    else if (relax->starts_with_c)
        sweep_unrelaxed(c, level, e);
    iterate(c, level, phase(e, 0, c->hierarchy->factor[level]),
            relax->sweeps - relax->starts_with_c, f_cycle);
    if (c->how == PLAIN)
        interpolate(c, level, e);
    else if (relax->starts_with_c)
        sweep_unrelaxed(c, level, e);
}

#endif
