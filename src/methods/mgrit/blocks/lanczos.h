/* ‖E^k‖₂ on blocks from below, by Lanczos's method on (E^k)ᵀ·E^k. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_LANCZOS_H
#define PINT_METHODS_MGRIT_BLOCKS_LANCZOS_H

#include "core/lapack.h"
#include "methods/mgrit/blocks/cycler.h"
#include "methods/mgrit/blocks/length.h"

enum { LANCZOS_STEPS = 12 };

/* The same numbers in every lane, evenly spread over (−1/2, 1/2). */
static inline void fill_with_noise(mat x) {
    uint64_t state = 1;
    FOR_CELLS(x, i, j) {
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        CELL(x, i, j) = vsplat((double)(state >> 11) * 0x1p-53 - 0.5);
    }
}

static inline void apply_power(cycler *c, int power, mat x) {
    for (int k = 0; k < 2 * power; k++) {
        c->how = k < power ? PLAIN : FIRST_TRANSPOSED;
        iterate_finest(c, x);
    }
}

static inline vreal norm_of_power(pint_stack *kept, cycler c, int power) {
    const int n = c.g.level[0][STEP].rows;
    const int points = (int)c.hierarchy->steps[1] + 1;
    mat before = zeros(kept, n, points);
    mat now = unset(kept, n, points);
    mat next = unset(kept, n, points);
    vreal diagonal[LANCZOS_STEPS];
    vreal beside[LANCZOS_STEPS + 1] = {0};
    fill_with_noise(now);
    normalise(now);
    for (int k = 0; k < LANCZOS_STEPS; k++) {
        set(next, 1, now);
        apply_power(&c, power, next);
        diagonal[k] = vsplat(0);
        FOR_CELLS(now, i, j) diagonal[k] += CELL(now, i, j) * CELL(next, i, j);
        FOR_CELLS(now, i, j)
        CELL(next, i, j) -= diagonal[k] * CELL(now, i, j) + beside[k] * CELL(before, i, j);
        beside[k + 1] = normalise(next);
        const mat spare = before;
        before = now;
        now = next;
        next = spare;
    }
    vreal norm = vsplat(0);
    FOR_LANES(i) {
        double d[LANCZOS_STEPS];
        double e[LANCZOS_STEPS];
        double size = 0;
        for (int k = 0; k < LANCZOS_STEPS; k++) {
            d[k] = LANE(diagonal[k], i);
            e[k] = LANE(beside[k + 1], i);
            size += d[k] + e[k];
        }
        const bool found = isfinite(size) && LAPACKE_dsterf_work(LANCZOS_STEPS, d, e) == 0;
        LANE(norm, i) = found ? sqrt(fmax(0, d[LANCZOS_STEPS - 1])) : INFINITY;
    }
    return norm;
}

#endif
