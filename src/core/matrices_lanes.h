/* The operations of core/matrices.h on small matrices, one to a lane, without LAPACK. */
#ifndef PINT_CORE_MATRICES_LANES_H
#define PINT_CORE_MATRICES_LANES_H

/* The factors of a product, by their distances to the next row, column and term. */
typedef struct factors {
    const vreal *a, *b;
    ptrdiff_t a_row, a_step, b_column, b_step;
    int inner;
} factors;

/* A tile of the result stays in registers. */
LANES_INLINE void multiply_tile(int rows, int columns, mat c, int i, int j, lane weight,
                                factors f) {
    vreal sums[4][4];
    for (int q = 0; q < columns; q++)
        for (int p = 0; p < rows; p++)
            sums[q][p] = vsplat(0);
    for (int k = 0; k < f.inner; k++)
        for (int q = 0; q < columns; q++)
            for (int p = 0; p < rows; p++)
                sums[q][p] += f.a[(i + p) * f.a_row + k * f.a_step] *
                              f.b[(j + q) * f.b_column + k * f.b_step];
    for (int q = 0; q < columns; q++)
        for (int p = 0; p < rows; p++)
            CELL(c, i + p, j + q) += weight * sums[q][p];
}

LANES_INLINE void multiply_rows(int rows, mat c, int i, lane weight, factors f) {
    enum { WIDE = PINT_LANES == 8 ? 4 : 2 }; /* by the number of registers */
    int j = 0;
    for (; j + WIDE <= c.columns; j += WIDE)
        multiply_tile(rows, WIDE, c, i, j, weight, f);
    for (; j < c.columns; j++)
        multiply_tile(rows, 1, c, i, j, weight, f);
}

static __attribute__((noinline, unused)) void multiply_by_tiles(mat c, lane weight, factors f) {
    int i = 0;
    for (; i + 4 <= c.rows; i += 4)
        multiply_rows(4, c, i, weight, f);
    if (c.rows - i == 3)
        multiply_rows(3, c, i, weight, f);
    else if (c.rows - i == 2)
        multiply_rows(2, c, i, weight, f);
    else if (c.rows - i == 1)
        multiply_rows(1, c, i, weight, f);
}

MATRIX_INLINE void multiply_add(mat c, lane weight, mat a, mat b, int how) {
    const bool first = how & FIRST_TRANSPOSED;
    const bool second = how & SECOND_TRANSPOSED;
    factors f = {a.at,
                 b.at,
                 first ? a.stride : 1,
                 first ? 1 : a.stride,
                 second ? 1 : b.stride,
                 second ? b.stride : 1,
                 first ? a.rows : a.columns};
    if (f.inner == 2 && c.rows == 2) {
        f.inner = 2;
        for (int j = 0; j < c.columns; j++)
            multiply_tile(2, 1, c, 0, j, weight, f);
    } else if (f.inner == 1 && c.rows == 1) {
        const vreal by = weight * a.at[0];
        for (int j = 0; j < c.columns; j++)
            CELL(c, 0, j) += by * b.at[j * f.b_column];
    } else {
        multiply_by_tiles(c, weight, f);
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

/* Raising the pivots by a rounding error keeps them positive, and errs upward. */
MATRIX_INLINE mat root(pint_stack *s, mat h) {
    const mat w = zeros(s, h.rows, h.rows);
    for (int j = 0; j < h.rows; j++) {
        vreal inverse = vsplat(0);
        for (int i = j; i < h.rows; i++) {
            vreal rest = CELL(h, i, j) * (i == j ? 1 + (4 * h.rows + 16) * LANE_EPSILON : 1);
            for (int k = 0; k < j; k++)
                rest -= CELL(w, i, k) * CELL(w, j, k);
            if (i == j)
                inverse = vselect(rest < 1e-270, vsplat(0), 1 / vsqrt(rest));
            CELL(w, i, j) = rest * inverse;
        }
    }
    return w;
}

MATRIX_INLINE vmask whiten(mat t, mat w) {
    vmask definite = vtrue();
    for (int j = 0; j < t.rows; j++) {
        for (int k = 0; k < j; k++) {
            for (int i = j; i < t.rows; i++)
                CELL(t, i, j) -= CELL(t, i, k) * CELL(t, j, k);
            for (int i = 0; i < w.rows; i++)
                CELL(w, i, j) -= CELL(w, i, k) * CELL(t, j, k);
        }
        definite &= CELL(t, j, j) > 0;
        const vreal inverse = vselect(definite, 1 / vsqrt(CELL(t, j, j)), vsplat(0));
        for (int i = j; i < t.rows; i++)
            CELL(t, i, j) *= inverse;
        for (int i = 0; i < w.rows; i++)
            CELL(w, i, j) *= inverse;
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
        multiply_add(every(x, to, 1, 1), 1, step, every(x, how == PLAIN ? to - 1 : to + 1, 1, 1),
                     how);
    }
}

#endif
