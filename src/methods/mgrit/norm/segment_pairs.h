/* The star product of segment_blocks.h for two states. With T = I − G₁H₂, K = T⁻¹ is an adjugate
 * over a determinant, so it waits for one division where the factors wait for three. */
#ifndef PINT_METHODS_MGRIT_NORM_SEGMENT_PAIRS_H
#define PINT_METHODS_MGRIT_NORM_SEGMENT_PAIRS_H

#include "core/matrices.h"

typedef struct two_by_two {
    vreal a, b, c, d; /* by rows */
} two_by_two;

typedef struct pair {
    two_by_two a, g, h;
} pair;

/* K is scale·adjugate, or 0 where the test fails. */
typedef struct feedback {
    two_by_two adjugate;
    vreal scale;
    vmask passed;
} feedback;

/* A matrix of order 1 is padded with zeros. */
LANES_INLINE two_by_two two_by_two_of(mat m) {
    return m.rows == 1 ? (two_by_two){.a = m.at[0]}
                       : (two_by_two){CELL(m, 0, 0), CELL(m, 0, 1), CELL(m, 1, 0), CELL(m, 1, 1)};
}

LANES_INLINE two_by_two times(two_by_two x, two_by_two y) {
    return (two_by_two){x.a * y.a + x.b * y.c, x.a * y.b + x.b * y.d, x.c * y.a + x.d * y.c,
                        x.c * y.b + x.d * y.d};
}

LANES_INLINE two_by_two flipped(two_by_two x) { return (two_by_two){x.a, x.c, x.b, x.d}; }

LANES_INLINE vreal squares_of(two_by_two x) {
    return x.a * x.a + x.b * x.b + x.c * x.c + x.d * x.d;
}

LANES_INLINE two_by_two plus_symmetric(two_by_two sum, vreal scale, two_by_two x) {
    const vreal beside = sum.c + scale * x.c;
    return (two_by_two){sum.a + scale * x.a, beside, beside, sum.d + scale * x.d};
}

/* Whether the terms of G·H are so much larger than its eigenvalues that the determinant would lose
 * digits: twice as many as the factors do. */
LANES_INLINE bool cancels(vmask passed, two_by_two g, two_by_two h) {
    return vany(passed & (g.a * h.a + g.d * h.d > 16));
}

/* The eigenvalues of T are real, so they are positive if their sum and product are. The sum is at
 * most 2, unless rounding has taken over. */
LANES_INLINE feedback feedback_of(two_by_two g, two_by_two h) {
    const vreal common = 1 - g.b * h.b;
    const two_by_two k = {common - g.d * h.d, g.a * h.b + g.b * h.d, g.b * h.a + g.d * h.b,
                          common - g.a * h.a};
    const vreal determinant = k.a * k.d - k.b * k.c;
    const vmask passed = (determinant > 0) & (k.a + k.d > 0) & (k.a + k.d < 2.02);
    return (feedback){k, vselect(passed, 1 / determinant, vsplat(0)), passed};
}

LANES_INLINE two_by_two pair_tail(pair first, feedback k, two_by_two h) {
    return plus_symmetric(first.h, k.scale,
                          times(flipped(times(h, first.a)), times(k.adjugate, first.a)));
}

LANES_INLINE pair pair_product(pair first, feedback k, pair second) {
    const two_by_two fed = times(k.adjugate, first.a);
    const two_by_two a = times(second.a, fed);
    const two_by_two reach = times(times(second.a, k.adjugate), times(first.g, flipped(second.a)));
    return (pair){{k.scale * a.a, k.scale * a.b, k.scale * a.c, k.scale * a.d},
                  plus_symmetric(second.g, k.scale, reach),
                  pair_tail(first, k, second.h)};
}

/* Whether nothing reaches through a unit, so that two stand for any number. From the sum of the
 * squares of its A, and the traces of G and H. */
LANES_INLINE bool is_decoupled(vmask passed, vreal through, vreal g, vreal h) {
    return !vany(passed & vnot((through < 1e-6) & (through * g * h < 1e-22)));
}

/* Tests G of a head, `count` units and H of a tail. False if G·H cancels, and nothing is decided.
 */
static inline bool test_chain_of_pairs(two_by_two head, pair unit, two_by_two tail, int64_t count,
                                       vmask *verdict) {
    vmask passed = *verdict;
    for (; count > 0 && vany(passed); count /= 2) {
        if (count > 2 &&
            is_decoupled(passed, squares_of(unit.a), unit.g.a + unit.g.d, unit.h.a + unit.h.d))
            count = 2;
        if (count % 2) {
            if (cancels(passed, unit.g, tail))
                return false;
            const feedback k = feedback_of(unit.g, tail);
            passed &= k.passed;
            tail = pair_tail(unit, k, tail);
        }
        if (count > 1) {
            if (cancels(passed, unit.g, unit.h))
                return false;
            const feedback k = feedback_of(unit.g, unit.h);
            passed &= k.passed;
            unit = pair_product(unit, k, unit);
        }
    }
    if (cancels(passed, head, tail))
        return false;
    *verdict = passed & feedback_of(head, tail).passed;
    return true;
}

#endif
