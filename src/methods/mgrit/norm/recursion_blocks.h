/* The bounds of recursion.h for a group of blocks, from the 2-norms of their steps and defects. */
#ifndef PINT_METHODS_MGRIT_NORM_RECURSION_BLOCKS_H
#define PINT_METHODS_MGRIT_NORM_RECURSION_BLOCKS_H

#include "methods/mgrit/norm/recursion.h"
#include "methods/mgrit/propagator/cycler.h"

/* Larger blocks come too few together for one to prune another. */
enum { MOST_SIZED = 128, MOST_SQUARED = 4, SIZE_SQUARINGS = 6 };

/* By the largest row of the smaller Gram matrix, so exact if that is diagonal. */
static inline vreal norm_by_gram(pint_stack *s, mat m) {
    const pint_stack mark = *s;
    const mat gram = product(s, m, m, m.rows < m.columns ? SECOND_TRANSPOSED : FIRST_TRANSPOSED);
    vreal largest = vsplat(0);
    for (int j = 0; j < gram.columns; j++) {
        vreal sum = vsplat(0);
        for (int i = 0; i < gram.rows; i++)
            sum += vmagnitude(CELL(gram, i, j));
        largest = vmax(largest, vselect(sum < INFINITY, sum, vsplat(INFINITY)));
    }
    pint_stack_rewind(s, &mark);
    return 1e-150 + (1 + 1e-13) * vsqrt(largest);
}

/* By the Frobenius norm of (MᵀM)^64, so at most 0.6% too large. */
static inline vreal norm_by_squaring(mat m) {
    const vreal scale = 1e-150 + vsqrt(squares(m));
    const vreal shrink = 1 / scale;
    vreal room[2][MOST_SQUARED * MOST_SQUARED];
    mat power = {m.rows, m.rows, m.rows, room[0]};
    FOR_CELLS(m, i, j)
    CELL(power, i, j) = shrink * CELL(m, i, j);
    for (int done = 0; done <= SIZE_SQUARINGS; done++) {
        const mat next = {m.rows, m.rows, m.rows, room[1 - done % 2]};
        clear(next);
        multiply_add(next, 1, power, power, FIRST_TRANSPOSED);
        power = next;
    }
    vreal root = squares(power);
    for (int k = 0; k < SIZE_SQUARINGS + 2; k++)
        root = vsqrt(root);
    return vselect(scale < INFINITY, 2e-150 + (1 + 1e-12) * scale * root, vsplat(INFINITY));
}

/* Exact for order 1 or 2. The 1e-150 keeps a square that underflows from passing for zero. */
static inline vreal two_norm_of(pint_stack *s, mat m) {
    if (m.rows > MOST_SQUARED || m.rows != m.columns || m.rows == 0)
        return norm_by_gram(s, m);
    if (m.rows == 1)
        return vmagnitude(m.at[0]);
    if (m.rows > 2)
        return norm_by_squaring(m);
    const vcomplex turning = {CELL(m, 0, 0) + CELL(m, 1, 1), CELL(m, 1, 0) - CELL(m, 0, 1)};
    const vcomplex mirroring = {CELL(m, 0, 0) - CELL(m, 1, 1), CELL(m, 1, 0) + CELL(m, 0, 1)};
    return 1e-150 + (vabs(turning) + vabs(mirroring)) / 2;
}

typedef struct recursions {
    pint_level_sizes sizes[PINT_LANES][PINT_MAX_LEVELS];
    pint_recursion of[PINT_LANES];
} recursions;

/* The sweep comes before the correction, or else after it. For a residual P and R change places. */
static inline void add_transfer(const cycler *c, int level, pint_error_measure propagator,
                                recursions *r) {
    static const int slots[2][4] = {{PROLONG, COMPLEMENT, RESTRICT, DEFECT},
                                    {RESTRICT, COMPLEMENT, PROLONG, RISE}};
    const bool of_residual =
        propagator != PINT_ERROR_PROPAGATOR && !pint_has_cf_relaxation(c->hierarchy);
    const bool sweeps_last = level == 0 && propagator == PINT_RELAXED_PROPAGATOR;
    const mat *own = c->g.level[level];
    pint_stack *s = c->stack;
    const pint_stack mark = *s;
    vreal norms[2][4];
    for (int k = 0; k < 4; k++) {
        const int slot = slots[of_residual][k];
        norms[0][k] = norms[1][k] = two_norm_of(s, own[slot]);
        if (sweeps_last && slot != RESTRICT && slot != DEFECT)
            norms[1][k] = two_norm_of(s, product(s, own[POWER], own[slot], PLAIN));
        if (!sweeps_last && slot != PROLONG && slot != RISE)
            norms[1][k] = two_norm_of(s, product(s, own[slot], own[POWER], PLAIN));
    }
    pint_stack_rewind(s, &mark);
    FOR_LANES(i) {
        pint_transfer_sizes t[2];
        for (int k = 0; k < 2; k++)
            t[k] = (pint_transfer_sizes){LANE(norms[k][0], i), LANE(norms[k][1], i),
                                         LANE(norms[k][2], i), LANE(norms[k][3], i)};
        pint_recursion_add_transfer(&r->of[i], r->sizes[i], level, t[0], t[1]);
    }
}

/* False if the blocks are too large. */
static inline bool find_recursions(const cycler *c, pint_error_measure propagator, recursions *r) {
    const int levels = c->hierarchy->levels;
    FOR_LANES(i)
        r->sizes[i][0] = (pint_level_sizes){0};
    for (int l = 0; l < levels; l++) {
        const mat *own = c->g.level[l];
        if (own[STEP].rows > MOST_SIZED)
            return false;
        const vreal step = two_norm_of(c->stack, own[STEP]);
        const vreal power = l + 1 == levels ? step : two_norm_of(c->stack, own[POWER]);
        const vreal defect = l + 1 == levels ? step : two_norm_of(c->stack, own[DEFECT]);
        FOR_LANES(i)
            r->sizes[i][l] = (pint_level_sizes){LANE(step, i), 1 - LANE(step, i), LANE(power, i),
                                                LANE(defect, i)};
    }
    FOR_LANES(i)
        pint_recursion_of(c->hierarchy, r->sizes[i], &r->of[i]);
    for (int l = 0; l + 1 < levels; l++)
        if (c->g.level[l][RESTRICT].at)
            add_transfer(c, l, propagator, r);
    return true;
}

/* At least the 2-norm of a power of the propagator. */
static inline vreal bound_on(const cycler *c, pint_error_measure propagator, bool all_points,
                             int power) {
    recursions r;
    vreal bound = vsplat(INFINITY);
    if (find_recursions(c, propagator, &r))
        FOR_LANES(i)
            LANE(bound, i) = pint_converted_power(&r.of[i], propagator, all_points, power);
    return bound;
}

/* At least the iterations that bring every error below tol. */
static inline vreal enough_iterations(const cycler *c, double tol) {
    const vreal rate = bound_on(c, PINT_ERROR_PROPAGATOR, false, 1);
    vreal enough = vsplat(0);
    FOR_LANES(i)
        LANE(enough, i) = pint_iterations_to(tol, LANE(rate, i));
    return enough;
}

/* Whether so many iterations are shown to bring every error below tol, in all lanes. */
static inline bool is_done_after(const cycler *c, int iterations, double tol) {
    return !vany(bound_on(c, PINT_ERROR_PROPAGATOR, false, iterations) >= tol);
}

#endif
