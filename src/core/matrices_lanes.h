/* The operations of core/matrices.h on small matrices, one to a lane, without LAPACK. */
#ifndef PINT_CORE_MATRICES_LANES_H
#define PINT_CORE_MATRICES_LANES_H

#include "core/product.h"

/* Two rows and two terms. The first factor stays in registers. */
LANES_INLINE void multiply_pairs(pint_product p, int columns) {
    const vreal a[2][2] = {{p.weight * p.a[0], p.weight * p.a[p.a_step]},
                           {p.weight * p.a[p.a_row], p.weight * p.a[p.a_row + p.a_step]}};
    for (int j = 0; j < columns; j++) {
        const vreal b[2] = {p.b[j * p.b_column], p.b[j * p.b_column + p.b_step]};
        vreal *c = p.c + j * p.c_column;
        for (int i = 0; i < 2; i++)
            c[i] = (p.overwrites ? a[i][0] * b[0] : c[i] + a[i][0] * b[0]) + a[i][1] * b[1];
    }
}

MATRIX_INLINE void multiply(mat c, bool overwrites, lane weight, mat a, mat b, int how) {
    const bool first = how & FIRST_TRANSPOSED;
    const bool second = how & SECOND_TRANSPOSED;
    const pint_product p = {c.at,
                            a.at,
                            b.at,
                            c.stride,
                            first ? a.stride : 1,
                            first ? 1 : a.stride,
                            second ? 1 : b.stride,
                            second ? b.stride : 1,
                            c.rows,
                            c.columns,
                            first ? a.rows : a.columns,
                            overwrites,
                            weight};
    const int n = p.inner;
    if (n == 2 && p.rows == 2 && p.columns == 2) {
        multiply_pairs(p, 2);
    } else if (n == 2 && p.rows == 2) {
        multiply_pairs(p, p.columns);
    } else if (n == 1 && p.rows == 1) {
        const vreal by = weight * p.a[0];
        for (int j = 0; j < c.columns; j++)
            CELL(c, 0, j) =
                overwrites ? by * p.b[j * p.b_column] : CELL(c, 0, j) + by * p.b[j * p.b_column];
    } else if (how == PLAIN && weight == 1 && n >= PINT_LEAST_SQUARE && n <= PINT_MOST_SQUARE &&
               c.rows == n && c.columns == n && a.stride == n && b.stride == n && c.stride == n) {
        LANES_NAME(pint_square_products)[n - PINT_LEAST_SQUARE][overwrites](p.c, p.a, p.b);
    } else if (n > 0) {
        const pint_product in_memory = p;
        LANES_NAME(pint_multiply)(&in_memory);
    } else if (overwrites) {
        clear(c);
    }
}

MATRIX_INLINE void swap_rows(mat m, int first_column, int i, int k, vmask where) {
    for (int j = first_column; j < m.columns; j++) {
        const vreal upper = CELL(m, k, j);
        CELL(m, k, j) = vselect(where, CELL(m, i, j), upper);
        CELL(m, i, j) = vselect(where, upper, CELL(m, i, j));
    }
}

/* Gauss and Jordan, with each lane's own pivots. */
static inline vmask solve(pint_stack *s, mat a, mat b) {
    (void)s;
    vmask regular = vtrue();
    for (int k = 0; k < a.rows; k++) {
        for (int i = k + 1; i < a.rows; i++) {
            const vmask larger = vmagnitude(CELL(a, i, k)) > vmagnitude(CELL(a, k, k));
            if (!vany(larger))
                continue;
            swap_rows(a, k, i, k, larger);
            swap_rows(b, 0, i, k, larger);
        }
        regular &= vmagnitude(CELL(a, k, k)) > 4 * LANE_EPSILON;
        const vreal inverse = 1 / CELL(a, k, k);
        for (int j = k + 1; j < a.columns + b.columns; j++) {
            vreal *column = j < a.columns ? &CELL(a, 0, j) : &CELL(b, 0, j - a.columns);
            const vreal pivoted = column[k] * inverse;
            for (int i = 0; i < a.rows; i++)
                column[i] -= CELL(a, i, k) * pivoted;
            column[k] = pivoted;
        }
    }
    return regular;
}

/* Takes from a panel of m, from this row down, the share of the columns before it: m·lᵀ. */
static inline void eliminate_earlier(mat m, mat l, int row, int first, int width) {
    multiply(part(m, row, first, m.rows - row, width), false, -1,
             part(m, row, 0, m.rows - row, first), part(l, first, 0, width, first),
             SECOND_TRANSPOSED);
}

/* Entry (i, j) of m, less the share of the columns of its own panel. */
LANES_INLINE vreal remainder_of(mat m, mat l, int i, int j, int in_panel) {
    vreal rest = CELL(m, i, j);
    for (int k = j - in_panel; k < j; k++)
        rest -= CELL(m, i, k) * CELL(l, j, k);
    return rest;
}

/* Raising the pivots by a rounding error keeps them positive, and errs upward. */
MATRIX_INLINE mat cholesky_factor(pint_stack *s, mat h) {
    const mat w = copy_lower(s, h);
    for (int i = 0; i < h.rows; i++)
        CELL(w, i, i) *= 1 + (4 * h.rows + 16) * LANE_EPSILON;
    for (int first = 0; first < h.rows; first += PANEL) {
        if (first)
            eliminate_earlier(w, w, first, first, (int)pint_min(PANEL, h.rows - first));
        for (int k = 0; k < PANEL && first + k < h.rows; k++) {
            const int j = first + k;
            const vreal pivot = remainder_of(w, w, j, j, k);
            const vreal inverse = vselect(pivot < 1e-270, vsplat(0), 1 / vsqrt(pivot));
            CELL(w, j, j) = pivot * inverse;
            for (int i = j + 1; i < h.rows; i++) {
                CELL(w, i, j) = remainder_of(w, w, i, j, k) * inverse;
                CELL(w, j, i) = vsplat(0);
            }
        }
    }
    return w;
}

MATRIX_INLINE vmask triangular_solve(mat t, mat w) {
    vmask definite = vtrue();
    for (int first = 0; first < t.rows; first += PANEL) {
        if (first) {
            eliminate_earlier(t, t, first, first, (int)pint_min(PANEL, t.rows - first));
            eliminate_earlier(w, t, 0, first, (int)pint_min(PANEL, t.rows - first));
        }
        for (int k = 0; k < PANEL && first + k < t.rows; k++) {
            const int j = first + k;
            const vreal pivot = remainder_of(t, t, j, j, k);
            definite &= pivot > 0;
            const vreal inverse = vselect(definite, 1 / vsqrt(pivot), vsplat(0));
            for (int i = j + 1; i < t.rows; i++)
                CELL(t, i, j) = remainder_of(t, t, i, j, k) * inverse;
            for (int i = 0; i < w.rows; i++)
                CELL(w, i, j) = remainder_of(w, t, i, j, k) * inverse;
        }
    }
    return definite;
}

static inline void recur(mat step, mat x, int how) {
    if (x.rows == 1 && how == PLAIN) {
        vreal last = x.at[0];
        for (int j = 1; j < x.columns; j++)
            last = CELL(x, 0, j) += step.at[0] * last;
        return;
    }
    for (int j = 1; j < x.columns; j++) {
        const int to = how == PLAIN ? j : x.columns - 1 - j;
        multiply(every(x, to, 1, 1), false, 1, step, every(x, how == PLAIN ? to - 1 : to + 1, 1, 1),
                 how);
    }
}

#endif
