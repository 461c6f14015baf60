/* The two passes of the fused cycle over one level, and their transposes. x holds that level's
 * C-points without gaps, and `below` those of the next. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_PASSES_H
#define PINT_METHODS_MGRIT_BLOCKS_PASSES_H

#include "methods/mgrit/blocks/cycler.h"
#include "methods/mgrit/blocks/few.h"

/* Sums of squares of the residual, from the second C-point on. */
typedef struct residuals {
    vreal on_entry, relaxed;
} residuals;

/* A C-sweep, at a point of the next level. What the next level's exact solution leaves of the swept
 * error is y_j = Φ_next·y_(j−1) + D·swept_(j−1), in which nothing cancels. */
typedef struct sweeper {
    few_by_few pull, back, defect;
    vreal kept;
    few former, swept, residual, y;
    residuals sums;
    lane weight;
    bool plain; /* unweighted, and the next level has no CF; set where the compiler sees it */
} sweeper;

LANES_INLINE bool is_specialised(int n) { return MATRIX_SPECIALISES && n == 1; }

/* Moves on to the next point, and returns what that adds to y. */
LANES_INLINE few sweep_point(int n, sweeper *s, const vreal *at) {
    const few now = load_few(n, at);
    const few source = product_few(n, &s->defect, s->swept);
    const few swept = s->plain ? product_few(n, &s->pull, s->former)
                               : plus_product(n, times_few(n, s->kept, now), &s->pull, s->former);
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
LANES_INLINE few handed_down(int n, const sweeper *s, const pint_relaxation *next) {
    const vreal missed = vsplat(next->starts_with_c ? -next->weight : 0);
    return plus_few(n, s->plain ? s->swept : plus_few(n, s->swept, missed, s->residual), vsplat(-1),
                    s->y);
}

/* Leaves y at the C-points of the next level, and at its F-points only what they add, so that one
 * interval need not wait for another. */
LANES_INLINE void descend_by(int n, int64_t m, const cycler *c, int level, sweeper *s, mat x,
                             mat below) {
    const pint_relaxation next = c->hierarchy->relax[level + 1];
    const few_by_few step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
    const few_by_few leap = load_square(n, 1, c->g.level[level + 1][POWER], PLAIN);
    residuals sums = s->sums;
    vreal *at = x.at + n;
    store_few(n, below.at, handed_down(n, s, &next));
    for (int i = 1; i < below.columns; i++, at += n) {
        s->sums = (residuals){-vsplat(0), -vsplat(0)};
        few source = sweep_point(n, s, at);
        few interval = source;
        for (int64_t k = 1; k < m; k++) {
            store_few(n, at, source);
            at += n;
            source = sweep_point(n, s, at);
            interval = plus_product(n, source, &step, interval);
        }
        s->y = plus_product(n, interval, &leap, s->y);
        store_few(n, at, s->y);
        store_few(n, below.at + (ptrdiff_t)i * n, handed_down(n, s, &next));
        sums = (residuals){sums.on_entry + s->sums.on_entry, sums.relaxed + s->sums.relaxed};
    }
    for (s->sums = sums; at < x.at + (ptrdiff_t)x.columns * n; at += n)
        store_few(n, at, sweep_point(n, s, at));
}

LANES_INLINE void descend_to_last(int n, const cycler *c, int level, sweeper *s, mat x) {
    const few_by_few step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
    for (int64_t j = 1; j < x.columns; j++) {
        s->y = plus_product(n, sweep_point(n, s, x.at + j * n), &step, s->y);
        store_few(n, x.at + j * n, s->y);
    }
}

/* `s` stands at the first point of x. Without `below` this is the whole iteration. The commonest
 * settings are constants, which spares products and loops. */
LANES_INLINE void descend_from(int n, const cycler *c, int level, sweeper *s, mat x, mat below) {
    const int64_t m = below.at ? c->hierarchy->factor[level + 1] : 0;
    store_few(n, x.at, s->y);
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
    s.former = load_few(n, x.at);
    s.residual = s.swept = times_few(n, s.kept, s.former);
    descend_from(n, c, level, &s, x, below);
    return s.sums;
}

LANES_INLINE void ascend_by(int n, int64_t m, const few_by_few *step, vreal *at, const vreal *left,
                            int64_t intervals) {
    for (int64_t i = 0; i < intervals; i++, at += m * n) {
        few last = plus_few(n, load_few(n, at), vsplat(1), load_few(n, left + i * n));
        store_few(n, at, last);
        for (int64_t k = 1; k < m; k++) {
            last = plus_product(n, load_few(n, at + k * n), step, last);
            store_few(n, at + k * n, last);
        }
    }
}

/* Adds what the next level's cycle has left at its C-points, and steps on through its F-points. */
LANES_INLINE void ascend(int n, const cycler *c, int level, mat x, mat below) {
    const int64_t m = c->hierarchy->factor[level + 1];
    const few_by_few step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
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
    const few_by_few step = load_square(n, 1, c->g.level[level + 1][STEP], FIRST_TRANSPOSED);
    for (int64_t i = 0; i < below.columns; i++) {
        int64_t j = pint_min((i + 1) * m, x.columns) - 1;
        few sum = load_few(n, x.at + j * n);
        while (j-- > i * m)
            sum = plus_product(n, load_few(n, x.at + j * n), &step, sum);
        store_few(n, below.at + i * n, sum);
        store_few(n, x.at + i * m * n, sum);
    }
}

/* Sweeps `own` from the point that came before it, which is in s->swept. */
LANES_INLINE void store_swept(int n, sweeper *s, few own, vreal *at) {
    store_few(n, at, plus_product(n, times_few(n, s->kept, own), &s->pull, s->swept));
    s->swept = own;
}

LANES_INLINE void descend_transposed(int n, const cycler *c, int level, lane weight, mat x,
                                     mat below) {
    const pint_relaxation *next = &c->hierarchy->relax[level + 1];
    const int64_t m = below.at ? c->hierarchy->factor[level + 1] : 0;
    const mat power = c->g.level[level][POWER];
    const few_by_few step = load_square(n, 1, c->g.level[level + 1][STEP], FIRST_TRANSPOSED);
    const few_by_few leap =
        below.at ? load_square(n, 1, c->g.level[level + 1][POWER], FIRST_TRANSPOSED) : step;
    const lane missed = below.at && next->starts_with_c ? -next->weight : 0;
    sweeper s = {load_square(n, weight, power, FIRST_TRANSPOSED),
                 load_square(n, -missed, power, FIRST_TRANSPOSED),
                 load_square(n, 1, c->g.level[level][DEFECT], FIRST_TRANSPOSED),
                 .kept = vsplat(1 - weight)};
    few y = no_few(); /* at the C-point after */
    few own = y;
    for (int64_t j = x.columns - 1, i = below.columns - 1; j >= 0; j--, i--) {
        few inner = y;
        for (; j >= (below.at ? i * m + 1 : 0); j--) {
            inner = plus_product(n, load_few(n, x.at + j * n), &step, inner);
            store_swept(n, &s, own, x.at + j * n);
            own = product_few(n, &s.defect, inner);
        }
        if (!below.at)
            break;
        const few left = load_few(n, below.at + i * n);
        y = plus_product(n, plus_few(n, load_few(n, x.at + j * n), vsplat(-1), left), &leap, y);
        store_swept(n, &s, plus_few(n, own, vsplat(1 + missed), left), x.at + j * n);
        own = plus_product(n, product_few(n, &s.back, left), &s.defect, y);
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
        store_swept(n, &s, load_few(n, at + j * by), at + j * by);
}

/* All but the one that is fused. */
static inline void sweep_others(const cycler *c, int level, mat x, int sweeps) {
    for (int k = 1; k < sweeps; k++)
        BY_ORDER(x.rows, sweep_in_place, c, level, x);
}

#endif
