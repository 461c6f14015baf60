/* ‖E^k‖₂ from below, by Lanczos's method on (E^k)ᵀ·E^k. Its work grows with the steps, but only as
 * k. */
#ifndef PINT_METHODS_MGRIT_NORM_LANCZOS_H
#define PINT_METHODS_MGRIT_NORM_LANCZOS_H

#include "core/lapack.h"
#include "core/random.h"
#include "methods/mgrit/propagator/cycler.h"
#include "methods/mgrit/propagator/length.h"

/* A decision that so many steps leave open is within about 0.1% of its threshold. */
enum { MOST_DECIDING_STEPS = 60 };

/* Of the tridiagonal matrix. */
typedef struct lanczos_column {
    vreal diagonal, beside;
} lanczos_column;

/* The same numbers in every lane. */
static inline void fill_with_noise(mat x) {
    FOR_CELLS(x, i, j) CELL(x, i, j) = vsplat(pint_random(0, (int64_t)j * x.rows + i) / 2);
}

/* x ← (scale·E)^power·x, or its transpose. The scale is put off while x stays in range. */
static inline void apply_scaled(cycler c, int how, int power, vreal scale, mat x) {
    vreal pending = vsplat(1);
    c.how = how;
    for (int k = 1; k <= power; k++) {
        iterate_finest(&c, x);
        pending *= scale;
        if (k == power || vany((pending > 1e30) | (pending < 1e-30))) {
            scale_by(x, pending);
            pending = vsplat(1);
        }
    }
}

/* The mean gain of one application to an x of length 1. The powers of E/gain stay in range. */
static inline vreal mean_gain(const cycler *c, int power, mat x) {
    vreal gain = vsplat(1);
    vreal length = vsplat(1);
    for (int k = 0; k < power; k++) {
        iterate_finest(c, x);
        vreal growth = growth_of(x, &length);
        FOR_LANES(i)
            LANE(gain, i) *= pow(LANE(growth, i), 1.0 / power);
    }
    return gain;
}

/* A random vector of length 1 in d dimensions has a component below δ/√d along the top singular
 * vector with a chance of about δ (Dixon 1983). */
static inline vreal norm_by_screen(pint_stack *kept, const cycler *c, const pint_task *task) {
    const double chance = 1e-5;
    const mat x = unset(kept, c->g.level[0][STEP].rows, (int)pint_points_of(c->hierarchy, task));
    fill_with_noise(x);
    normalise(x);
    vreal gain = mean_gain(c, task->power, x);
    FOR_LANES(i)
        LANE(gain, i) = fmin(INFINITY, pow(LANE(gain, i), task->power) *
                                           sqrt((double)x.rows * x.columns) / chance);
    return gain;
}

/* Infinite after an overflow. */
static inline double top_singular_value(lanczos_column *tridiagonal, int order, int lane_index) {
    (void)lane_index;
    double diagonal[PINT_MOST_LANCZOS_STEPS];
    double beside[PINT_MOST_LANCZOS_STEPS];
    for (int k = 0; k < order; k++) {
        diagonal[k] = LANE(tridiagonal[k].diagonal, lane_index);
        beside[k] = LANE(tridiagonal[k].beside, lane_index);
        if (!isfinite(diagonal[k]) || !isfinite(beside[k]))
            return INFINITY;
    }
    return LAPACKE_dsterf_work(order, diagonal, beside) ? INFINITY
                                                        : sqrt(fmax(0, diagonal[order - 1]));
}

/* Replaces `older` by the next basis vector. */
static inline lanczos_column lanczos_step(const cycler *c, int power, vreal scale, mat v, mat older,
                                          vreal beside, mat image) {
    set(image, 1, v);
    apply_scaled(*c, PLAIN, power, scale, image);
    const vreal length = length_of(image);
    apply_scaled(*c, FIRST_TRANSPOSED, power, scale, image);
    for (int i = 0; i < v.rows * v.columns; i++)
        older.at[i] = image.at[i] - (length * length * v.at[i] + beside * older.at[i]);
    return (lanczos_column){length * length, normalise(older)};
}

/* A lane stops once it has converged, has passed task->gamma, or stays far below that or the
 * incumbent. So no lane's value depends on another's. */
static inline vreal norm_by_lanczos(pint_stack *kept, const cycler *c, const pint_task *task,
                                    double incumbent, int most_steps) {
    const int n = c->g.level[0][STEP].rows;
    const int points = (int)pint_points_of(c->hierarchy, task);
    const int steps = task->gamma > 0 ? MOST_DECIDING_STEPS : most_steps;
    lanczos_column *tridiagonal = PINT_PUSH(kept, lanczos_column, steps);
    const mat vectors[2] = {unset(kept, n, points), zeros(kept, n, points)};
    fill_with_noise(vectors[0]);
    normalise(vectors[0]);
    const mat image = copy(kept, vectors[0]);
    vreal gain = mean_gain(c, task->power, image);
    vreal values = vsplat(0);
    unsigned open = (1U << PINT_LANES) - 1;
    for (int order = 1, check = 2; order <= steps && open; order++) {
        tridiagonal[order - 1] = lanczos_step(
            c, task->power, reciprocal(gain), vectors[(order - 1) % 2], vectors[order % 2],
            order > 1 ? tridiagonal[order - 2].beside : vsplat(0), image);
        if (order < check && order < steps)
            continue;
        check += 2 + order / 8;
        FOR_LANES(i) {
            if (!(open >> i & 1))
                continue;
            const double value =
                pow(LANE(gain, i), task->power) * top_singular_value(tridiagonal, order, i);
            const double change = value - LANE(values, i);
            LANE(values, i) = isnan(value) ? INFINITY : value; /* only overflow makes a NaN */
            if (!isfinite(value) || change <= 1e-8 * value ||
                (task->gamma > 0 && value > task->gamma) ||
                (order > 2 && 1.05 * value + 20 * change < fmax(incumbent, task->gamma)))
                open &= ~(1U << i);
        }
    }
    return values;
}

#endif
