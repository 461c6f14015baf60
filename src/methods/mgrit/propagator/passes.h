/* The two passes of the fused cycle over one level, and their transposes. x holds that level's
 * C-points without gaps, and `below` those of the next. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_PASSES_H
#define PINT_METHODS_MGRIT_PROPAGATOR_PASSES_H

#include "methods/mgrit/propagator/cycler.h"
#include "methods/mgrit/propagator/fixed_size.h"

/* Sums of squares of the residual, from the second C-point on. */
typedef struct residuals {
    vreal on_entry, relaxed;
} residuals;

/* A C-sweep, at a point of the next level. What the next level's exact solution leaves of the swept
 * error is y_j = Φ_next·y_(j−1) + D·swept_(j−1), in which nothing cancels. */
typedef struct sweeper {
    fixed_matrix pull, back, defect;
    vreal kept;
    fixed_vector former, swept, residual, y;
    residuals sums;
    lane weight;
    bool plain; /* unweighted, and the next level has no CF; set where the compiler sees it */
} sweeper;

LANES_INLINE bool is_specialised(int n) { return MATRIX_SPECIALISES && n == 1; }

/* Moves on to the next point, and returns what that adds to y. */
LANES_INLINE fixed_vector sweep_point(int n, sweeper *s, const vreal *at) {
    const fixed_vector now = load_fixed(n, at);
    const fixed_vector source = product_fixed(n, &s->defect, s->swept);
    const fixed_vector swept =
        s->plain ? product_fixed(n, &s->pull, s->former)
                 : plus_product(n, times_fixed(n, s->kept, now), &s->pull, s->former);
    s->residual = plus_product(n, swept, &s->back, s->swept);
    s->sums.on_entry = plus_squares(n, s->sums.on_entry, plus_product(n, now, &s->back, s->former));
    s->sums.relaxed = plus_squares(n, s->sums.relaxed, s->residual);
    s->former = now;
    s->swept = swept;
    return source;
}

/* The weight is 0 for no sweep. */
LANES_INLINE sweeper sweeper_on(int n, const cycler *c, int level, lane weight) {
    const mat *own = c->g.level[level];
    return (sweeper){load_square(n, weight, own[POWER], PLAIN),
                     load_square(n, -1, own[POWER], PLAIN), load_square(n, 1, own[DEFECT], PLAIN),
                     .kept = vsplat(1 - weight), .weight = weight};
}

/* The next level's exact solution here, after its first sweep if that level starts with one. */
LANES_INLINE fixed_vector handed_down(int n, const sweeper *s, const pint_relaxation *next) {
    const vreal missed = vsplat(next->starts_with_c ? -next->weight : 0);
    return plus_fixed(n, s->plain ? s->swept : plus_fixed(n, s->swept, missed, s->residual),
                      vsplat(-1), s->y);
}

/* Leaves y at the C-points of the next level, and at its F-points only what they add, so that one
 * interval need not wait for another. */
LANES_INLINE void descend_by(int n, int64_t m, const cycler *c, int level, sweeper *s, mat x,
                             mat below) {
    const pint_relaxation next = c->hierarchy->relax[level + 1];
    const fixed_matrix step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
    const fixed_matrix leap = load_square(n, 1, c->g.level[level + 1][POWER], PLAIN);
    residuals sums = s->sums;
    vreal *at = x.at + n;
    store_fixed(n, below.at, handed_down(n, s, &next));
    for (int i = 1; i < below.columns; i++, at += n) {
        s->sums = (residuals){-vsplat(0), -vsplat(0)};
        fixed_vector source = sweep_point(n, s, at);
        fixed_vector interval = source;
        for (int64_t k = 1; k < m; k++) {
            store_fixed(n, at, source);
            at += n;
            source = sweep_point(n, s, at);
            interval = plus_product(n, source, &step, interval);
        }
        s->y = plus_product(n, interval, &leap, s->y);
        store_fixed(n, at, s->y);
        store_fixed(n, below.at + (ptrdiff_t)i * n, handed_down(n, s, &next));
        sums = (residuals){sums.on_entry + s->sums.on_entry, sums.relaxed + s->sums.relaxed};
    }
    for (s->sums = sums; at < x.at + (ptrdiff_t)x.columns * n; at += n)
        store_fixed(n, at, sweep_point(n, s, at));
}

LANES_INLINE void descend_to_last(int n, const cycler *c, int level, sweeper *s, mat x) {
    const fixed_matrix step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
    for (int64_t j = 1; j < x.columns; j++) {
        s->y = plus_product(n, sweep_point(n, s, x.at + j * n), &step, s->y);
        store_fixed(n, x.at + j * n, s->y);
    }
}

/* `s` stands at the first point of x. Without `below` this is the whole iteration. The commonest
 * settings are constants, which spares products and loops. */
LANES_INLINE void descend_from(int n, const cycler *c, int level, sweeper *s, mat x, mat below) {
    const int64_t m = below.at ? c->hierarchy->factor[level + 1] : 0;
    store_fixed(n, x.at, s->y);
    if (!below.at) {
        descend_to_last(n, c, level, s, x);
    } else if (MATRIX_SPECIALISES && m == 2 && s->weight == 1 &&
               !c->hierarchy->relax[level + 1].starts_with_c) {
        s->plain = true;
        descend_by(n, 2, c, level, s, x, below);
    } else if (is_specialised(n) && m == 2) {
        descend_by(1, 2, c, level, s, x, below);
    } else if (is_specialised(n) && m == 3) {
        descend_by(1, 3, c, level, s, x, below);
    } else if (is_specialised(n) && m == 4) {
        descend_by(1, 4, c, level, s, x, below);
    } else {
        descend_by(n, m, c, level, s, x, below);
    }
}

LANES_INLINE residuals descend(int n, const cycler *c, int level, lane weight, mat x, mat below) {
    sweeper s = sweeper_on(n, c, level, weight);
    s.former = load_fixed(n, x.at);
    s.residual = s.swept = times_fixed(n, s.kept, s.former);
    descend_from(n, c, level, &s, x, below);
    return s.sums;
}

LANES_INLINE void ascend_by(int n, int64_t m, const fixed_matrix *step, vreal *at,
                            const vreal *left, int64_t intervals) {
    for (int64_t i = 0; i < intervals; i++, at += m * n) {
        fixed_vector last =
            plus_fixed(n, load_fixed(n, at), vsplat(1), load_fixed(n, left + i * n));
        store_fixed(n, at, last);
        for (int64_t k = 1; k < m; k++) {
            last = plus_product(n, load_fixed(n, at + k * n), step, last);
            store_fixed(n, at + k * n, last);
        }
    }
}

/* Adds what the next level's cycle has left at its C-points, and steps on through its F-points. */
LANES_INLINE void ascend(int n, const cycler *c, int level, mat x, mat below) {
    const int64_t m = c->hierarchy->factor[level + 1];
    const fixed_matrix step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
    const int64_t last = below.columns - 1;
    if (MATRIX_SPECIALISES && m == 2)
        ascend_by(n, 2, &step, x.at, below.at, last);
    else if (is_specialised(n) && m == 3)
        ascend_by(1, 3, &step, x.at, below.at, last);
    else if (is_specialised(n) && m == 4)
        ascend_by(1, 4, &step, x.at, below.at, last);
    else
        ascend_by(n, m, &step, x.at, below.at, last);
    ascend_by(n, x.columns - last * m, &step, x.at + last * m * n, below.at + last * n, 1);
}

/* The sum over each interval goes to `below`, and to the C-point of x. */
LANES_INLINE void ascend_transposed(int n, const cycler *c, int level, mat x, mat below) {
    const int64_t m = c->hierarchy->factor[level + 1];
    const fixed_matrix step = load_square(n, 1, c->g.level[level + 1][STEP], FIRST_TRANSPOSED);
    for (int64_t i = 0; i < below.columns; i++) {
        int64_t j = pint_min((i + 1) * m, x.columns) - 1;
        fixed_vector sum = load_fixed(n, x.at + j * n);
        while (j-- > i * m)
            sum = plus_product(n, load_fixed(n, x.at + j * n), &step, sum);
        store_fixed(n, below.at + i * n, sum);
        store_fixed(n, x.at + i * m * n, sum);
    }
}

/* Sweeps `own` from the point that came before it, which is in s->swept. */
LANES_INLINE void store_swept(int n, sweeper *s, fixed_vector own, vreal *at) {
    store_fixed(n, at, plus_product(n, times_fixed(n, s->kept, own), &s->pull, s->swept));
    s->swept = own;
}

LANES_INLINE void descend_transposed(int n, const cycler *c, int level, lane weight, mat x,
                                     mat below) {
    const pint_relaxation *next = &c->hierarchy->relax[level + 1];
    const int64_t m = below.at ? c->hierarchy->factor[level + 1] : 0;
    const mat power = c->g.level[level][POWER];
    const fixed_matrix step = load_square(n, 1, c->g.level[level + 1][STEP], FIRST_TRANSPOSED);
    const fixed_matrix leap =
        below.at ? load_square(n, 1, c->g.level[level + 1][POWER], FIRST_TRANSPOSED) : step;
    const lane missed = below.at && next->starts_with_c ? -next->weight : 0;
    sweeper s = {load_square(n, weight, power, FIRST_TRANSPOSED),
                 load_square(n, -missed, power, FIRST_TRANSPOSED),
                 load_square(n, 1, c->g.level[level][DEFECT], FIRST_TRANSPOSED),
                 .kept = vsplat(1 - weight)};
    fixed_vector y = no_fixed(); /* at the C-point after */
    fixed_vector own = y;
    for (int64_t j = x.columns - 1, i = below.columns - 1; j >= 0; j--, i--) {
        fixed_vector inner = y;
        for (; j >= (below.at ? i * m + 1 : 0); j--) {
            inner = plus_product(n, load_fixed(n, x.at + j * n), &step, inner);
            store_swept(n, &s, own, x.at + j * n);
            own = product_fixed(n, &s.defect, inner);
        }
        if (!below.at)
            break;
        const fixed_vector left = load_fixed(n, below.at + i * n);
        y = plus_product(n, plus_fixed(n, load_fixed(n, x.at + j * n), vsplat(-1), left), &leap, y);
        store_swept(n, &s, plus_fixed(n, own, vsplat(1 + missed), left), x.at + j * n);
        own = plus_product(n, product_fixed(n, &s.back, left), &s.defect, y);
    }
}

/* As one of sweep_c_points, with no copy. */
LANES_INLINE void sweep_in_place(int n, const cycler *c, int level, mat x) {
    const mat power = c->g.level[level][POWER];
    const lane weight = c->hierarchy->relax[level].weight;
    const bool plain = c->how == PLAIN;
    sweeper s = {load_square(n, weight, power, c->how), .kept = vsplat(1 - weight)};
    vreal *at = &CELL(x, 0, plain ? 0 : x.columns - 1);
    for (ptrdiff_t j = 0, by = plain ? n : -n; j < x.columns; j++)
        store_swept(n, &s, load_fixed(n, at + j * by), at + j * by);
}

/* All but the one that is fused. */
static inline void sweep_others(const cycler *c, int level, mat x, int sweeps) {
    for (int k = 1; k < sweeps; k++)
        BY_ORDER(x.rows, sweep_in_place, c, level, x);
}

#endif
