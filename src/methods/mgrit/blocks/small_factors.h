/* The V of stretch.h for a few states, in factors. The time is that of one pivot after another, so
 * they are L·D·Lᵀ, which needs no square root. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_SMALL_FACTORS_H
#define PINT_METHODS_MGRIT_BLOCKS_SMALL_FACTORS_H

#include "methods/mgrit/blocks/small_product.h"

/* V·Vᵀ = U·diag(weight)·Uᵀ for U = L·(I − Mᵀ)⁻¹, where L has ones on its diagonal and M zeros. */
typedef struct factors {
    vmask passed;
    vreal weight[PINT_MOST_SMALL_JOIN];
    small l, m;  /* what is below the diagonal */
    small spare; /* the columns before their division, and later free */
} factors;

/* sums += sign·columns·weights, from row j on. */
LANES_INLINE void add_columns(int n, int j, vreal *sums, lane sign, const vreal *columns, int count,
                              const vreal *weights, int stride) {
    if (n <= MOST_STRAIGHT) // NOLINT(bugprone-branch-clone): they differ in their pragmas
        UNROLLED(k, 0, count)
            UNROLLED(i, j, n)
                sums[i] += sign * columns[k * n + i] * weights[k * stride];
    else
        UNROLLED_BY(1, k, 0, count)
            UNROLLED(i, j, n)
                sums[i] += sign * columns[k * n + i] * weights[k * stride];
}

/* Column j of H = L·diag(weight)·Lᵀ, in registers. The pivot is raised as in `root`. */
LANES_INLINE void factorise_column(int n, int j, const vreal *h, factors *f) {
    vreal column[PINT_MOST_SMALL_JOIN];
    UNROLLED(i, j, n)
        column[i] = h[j * n + i];
    column[j] *= 1 + (4 * n + 16) * LANE_EPSILON;
    add_columns(n, j, column, -1, f->spare, j, f->l + j, n);
    const vmask empty = column[j] < 1e-270;
    f->weight[j] = vunless(empty, column[j]);
    const vreal inverse = vunless(empty, 1 / column[j]);
    UNROLLED(i, j + 1, n) {
        f->spare[j * n + i] = column[i];
        f->l[j * n + i] = column[i] * inverse;
    }
}

/* Column j of M. With S = LᵀGL and d the weights of H, T is I − √d·S·√d. */
LANES_INLINE void feed_back_column(int n, int j, const vreal *g, factors *f) {
    vreal s[PINT_MOST_SMALL_JOIN];
    UNROLLED(i, j, n)
        s[i] = g[j * n + i];
    add_columns(n, j, s, 1, g + (j + 1) * n, n - j - 1, f->l + j * n + j + 1, 1);
    UNROLLED(k, j + 1, n)
        UNROLLED(i, j, k)
            s[i] += f->l[i * n + k] * s[k];
    f->passed &= f->weight[j] * s[j] > -0.01;
    add_columns(n, j, s, 1, f->spare, j - (j > 0), f->m + j, n);
    vreal pivot = 1 - f->weight[j] * s[j];
    if (j > 0) { /* the pivot before is still being divided by, so its weight comes last */
        const vreal *before = f->spare + (j - 1) * n;
        pivot -= f->weight[j] * before[j] * before[j] * f->weight[j - 1];
        UNROLLED(i, j + 1, n)
            s[i] += before[i] * f->m[(j - 1) * n + j];
    }
    f->passed &= pivot > 0;
    f->weight[j] = vwhere(f->passed, f->weight[j] / pivot);
    UNROLLED(i, j + 1, n) {
        f->spare[j * n + i] = s[i];
        f->m[j * n + i] = s[i] * f->weight[j];
    }
}

LANES_INLINE void factorise(int n, const vreal *h, factors *f) {
    f->passed = vtrue();
    UNROLLED(j, 0, n)
        factorise_column(n, j, h, f);
}

LANES_INLINE vmask feed_back(int n, const vreal *g, factors *f) {
    feed_back_column(n, 0, g, f);
    UNROLLED(j, 1, n)
        feed_back_column(n, j, g, f);
    return f->passed;
}

/* A row of x ← x·U, in registers; `weighted` is that times the weights. */
LANES_INLINE void apply_to_row(int n, const factors *f, vreal *x, vreal *weighted) {
    vreal row[PINT_MOST_SMALL_JOIN];
    UNROLLED(k, 0, n) {
        row[k] = x[k * n];
        UNROLLED(j, 0, k)
            row[j] += row[k] * f->l[j * n + k];
    }
    UNROLLED(j, 0, n) {
        UNROLLED(k, j + 1, n)
            row[k] += row[j] * f->m[j * n + k];
        x[j * n] = row[j];
        weighted[j * n] = row[j] * f->weight[j];
    }
}

LANES_INLINE void apply_factors(int n, const factors *f, vreal *x, vreal *weighted) {
    if (n <= 4)
        UNROLLED(i, 0, n)
            apply_to_row(n, f, x + i, weighted + i);
    else
        UNROLLED_BY(1, i, 0, n)
            apply_to_row(n, f, x + i, weighted + i);
}

#endif
