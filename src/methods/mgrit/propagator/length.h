/* The length of an error at all points, which has no gaps. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_LENGTH_H
#define PINT_METHODS_MGRIT_PROPAGATOR_LENGTH_H

#include "core/matrices.h"

/* In several sums, as one would wait for itself. */
static inline vreal long_squares(mat x) {
    enum { SUMS = 8 };
    const int count = x.rows * x.columns;
    vreal sums[SUMS] = {0};
    int i = 0;
    for (; i + SUMS <= count; i += SUMS)
        for (int k = 0; k < SUMS; k++)
            sums[k] += x.at[i + k] * x.at[i + k];
    for (; i < count; i++)
        sums[0] += x.at[i] * x.at[i];
    for (int k = 1; k < SUMS; k++)
        sums[0] += sums[k];
    return sums[0];
}

static inline vreal length_of(mat x) { return vsqrt(long_squares(x)); }

LANES_INLINE vreal reciprocal(vreal x) { return vselect(x > 0, 1 / x, vsplat(0)); }

static inline void scale_by(mat x, vreal scale) {
    for (int i = 0; i < x.rows * x.columns; i++)
        x.at[i] *= scale;
}

static inline vreal normalise(mat x) {
    const vreal length = length_of(x);
    scale_by(x, reciprocal(length));
    return length;
}

/* The length of x over its former one, *length, which it replaces. Far from 1, x is normalised. */
static inline vreal growth_of(mat x, vreal *length) {
    const vreal former = *length;
    const vreal now = *length = length_of(x);
    if (vany((now > 1e30) | ((now < 1e-60) & (now > 0)))) {
        scale_by(x, reciprocal(now));
        *length = vsplat(1);
    }
    return vselect(former > 0, now / former, now);
}

static inline void keep_in_range(mat x) { growth_of(x, &(vreal){0}); }

#endif
