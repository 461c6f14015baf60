/* The join of stretch.h for two states. With T = I − G₁H₂, K = T⁻¹ is an adjugate over a
 * determinant, so it waits for one division where the factors wait for three. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_PAIR_JOIN_H
#define PINT_METHODS_MGRIT_BLOCKS_PAIR_JOIN_H

#include "methods/mgrit/blocks/small_join.h"

typedef struct square {
    vreal a, b, c, d; /* by rows */
} square;

typedef struct pair {
    square a, g, h;
} pair;

/* K is scale·adjugate, or 0 where the test fails. */
typedef struct feedback {
    square adjugate;
    vreal scale;
    vmask passed;
} feedback;

LANES_INLINE square symmetric_at(const vreal *m) { return (square){m[0], m[1], m[1], m[3]}; }

LANES_INLINE pair pair_at(const pint_triple *t) {
    return (pair){{t->a[0], t->a[2], t->a[1], t->a[3]}, symmetric_at(t->g), symmetric_at(t->h)};
}

LANES_INLINE void put_square(vreal *to, square x) {
    to[0] = x.a;
    to[1] = x.c;
    to[2] = x.b;
    to[3] = x.d;
}

LANES_INLINE void put_pair(const pint_triple *to, pair p) {
    put_square(to->a, p.a);
    put_square(to->g, p.g);
    put_square(to->h, p.h);
}

LANES_INLINE square times(square x, square y) {
    return (square){x.a * y.a + x.b * y.c, x.a * y.b + x.b * y.d, x.c * y.a + x.d * y.c,
                    x.c * y.b + x.d * y.d};
}

LANES_INLINE square flipped(square x) { return (square){x.a, x.c, x.b, x.d}; }

LANES_INLINE vreal squares_of(square x) { return x.a * x.a + x.b * x.b + x.c * x.c + x.d * x.d; }

LANES_INLINE square plus_symmetric(square sum, vreal scale, square x) {
    const vreal beside = sum.c + scale * x.c;
    return (square){sum.a + scale * x.a, beside, beside, sum.d + scale * x.d};
}

/* Whether the terms of G·H are so much larger than its eigenvalues that the determinant would lose
 * digits: twice as many as the factors do. */
LANES_INLINE bool cancels(vmask passed, square g, square h) {
    return vany(passed & (g.a * h.a + g.d * h.d > 16));
}

/* The eigenvalues of T are real, so they are positive if their sum and product are. The sum is at
 * most 2, unless rounding has taken over. */
LANES_INLINE feedback feedback_of(square g, square h) {
    const vreal common = 1 - g.b * h.b;
    const square k = {common - g.d * h.d, g.a * h.b + g.b * h.d, g.b * h.a + g.d * h.b,
                      common - g.a * h.a};
    const vreal determinant = k.a * k.d - k.b * k.c;
    const vmask passed = (determinant > 0) & (k.a + k.d > 0) & (k.a + k.d < 2.02);
    return (feedback){k, vselect(passed, 1 / determinant, vsplat(0)), passed};
}

LANES_INLINE square joined_tail(pair first, feedback k, square h) {
    return plus_symmetric(first.h, k.scale,
                          times(flipped(times(h, first.a)), times(k.adjugate, first.a)));
}

LANES_INLINE pair joined(pair first, feedback k, pair second) {
    const square fed = times(k.adjugate, first.a);
    const square a = times(second.a, fed);
    const square reach = times(times(second.a, k.adjugate), times(first.g, flipped(second.a)));
    return (pair){{k.scale * a.a, k.scale * a.b, k.scale * a.c, k.scale * a.d},
                  plus_symmetric(second.g, k.scale, reach),
                  joined_tail(first, k, second.h)};
}

#endif
