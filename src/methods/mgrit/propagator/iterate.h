/* The iterations that cycler.h declares, and the parts of their transposes. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_ITERATE_H
#define PINT_METHODS_MGRIT_PROPAGATOR_ITERATE_H

#include "methods/mgrit/propagator/descent.h"
#include "methods/mgrit/propagator/fused_cycle.h"

void iterate_fused(const cycler *c, int level, mat x, int sweeps, bool f_cycle) {
    iterate_measuring(c, level, x, sweeps, f_cycle);
}

void iterate_fused_transposed(const cycler *c, int level, mat x, int sweeps, bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    const pint_stack mark = *c->stack;
    const lane weight = sweeps ? relax->weight : 0;
    const mat below = room_below(c, level, x);
    if (below.at) {
        BY_ORDER(x.rows, ascend_transposed, c, level, x, below);
        if (f_cycle)
            iterate_fused_transposed(c, level + 1, below, relax[1].sweeps, false);
        iterate_fused_transposed(c, level + 1, below, relax[1].sweeps - relax[1].starts_with_c,
                                 f_cycle);
    }
    BY_ORDER(x.rows, descend_transposed, c, level, weight, x, below);
    sweep_others(c, level, x, sweeps);
    pint_stack_rewind(c->stack, &mark);
}

/* The transpose of the interpolation, by Horner's rule. */
static inline mat gathered_at_c_points(const cycler *c, int level, mat e) {
    const int64_t m = pint_min(c->hierarchy->factor[level], e.columns);
    const int columns = phase(e, 0, m).columns;
    const mat sums[2] = {unset(c->stack, e.rows, columns), unset(c->stack, e.rows, columns)};
    for (int64_t k = m - 1; k >= 0; k--) {
        const mat own = phase(e, k, m);
        const int summed = k + 1 < m ? phase(e, k + 1, m).columns : 0;
        const int rest = own.columns - summed;
        combine(c->stack, every(sums[k % 2], 0, 1, summed),
                (combination){1, own, 1, c->g.level[level][STEP], sums[1 - k % 2], c->how});
        set(every(sums[k % 2], summed, 1, rest), 1, every(own, summed, 1, rest));
    }
    return sums[0];
}

/* e ← (I − M)ᵀ·e */
static inline void leave_to_cycle_transposed(const cycler *c, int level, mat e, bool f_cycle) {
    const pint_relaxation *relax = &c->hierarchy->relax[level];
    const int64_t m = c->hierarchy->factor[level];
    const mat x = gathered_at_c_points(c, level, e);
    const mat earlier = every(e, m - 1, m, x.columns - 1);
    if (f_cycle)
        iterate(c, level, x, relax->sweeps, false);
    iterate(c, level, x, relax->sweeps - relax->starts_with_c, f_cycle);
    add(phase(e, 0, m), relax->starts_with_c ? relax->weight - 1 : -1, x);
    if (relax->starts_with_c)
        combine(c->stack, earlier,
                (combination){1, earlier, -relax->weight, c->g.level[level][STEP],
                              every(x, 1, 1, earlier.columns), c->how});
}

static inline void correct_transposed(const cycler *c, int level, mat x, bool f_cycle) {
    const mat *own = c->g.level[level];
    const mat e = own[PROLONG].at ? transfer(c, own[PROLONG], x) : copy(c->stack, x);
    if (level + 2 < c->hierarchy->levels)
        leave_to_cycle_transposed(c, level + 1, e, f_cycle);
    recur_sparse(c->stack, c->g.level[level + 1][STEP], e, c->how);
    add(x, -1, times_schur(c, level, transfer(c, own[RESTRICT], e)));
}

/* x ← swept − P·(I − M)·A⁻¹·R·S·swept */
void iterate_recording(const cycler *c, int level, mat x, int sweeps, bool f_cycle, vreal *sums) {
    const mat prolong = c->g.level[level][PROLONG];
    const mat e = relax_and_solve(c, level, x, sweeps, sums);
    if (level + 2 < c->hierarchy->levels)
        add_interpolated(c, level + 1, e, -1, left_at_c_points(c, level + 1, e, f_cycle));
    if (prolong.at)
        combine(c->stack, x, (combination){1, x, -1, prolong, e, PLAIN});
    else
        add(x, -1, e);
}

void iterate(const cycler *c, int level, mat x, int sweeps, bool f_cycle) {
    assert(level + 1 < c->hierarchy->levels && x.rows == c->g.level[level][STEP].rows);
    assert(x.columns > 0 && x.stride == x.rows);
    const pint_stack mark = *c->stack;
    if (can_fuse(c, level)) {
        (c->how == PLAIN ? iterate_fused : iterate_fused_transposed)(c, level, x, sweeps, f_cycle);
    } else if (c->how == PLAIN) {
        iterate_recording(c, level, x, sweeps, f_cycle, NULL);
    } else {
        correct_transposed(c, level, x, f_cycle);
        set(x, 1, after_sweeps(c, level, x, sweeps));
    }
    pint_stack_rewind(c->stack, &mark);
}

#endif
