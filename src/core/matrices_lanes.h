/* The operations of core/matrices.h on small matrices, one to a lane, without LAPACK. */
#ifndef PINT_CORE_MATRICES_LANES_H
#define PINT_CORE_MATRICES_LANES_H

/* Rows go in pairs, so that two sums are under way at once. */
LANES_INLINE void multiply_by(mat c, lane weight, mat a, mat b, int how, int inner) {
    const ptrdiff_t a_row = how & FIRST_TRANSPOSED ? a.stride : 1;
    const ptrdiff_t a_step = how & FIRST_TRANSPOSED ? 1 : a.stride;
    const ptrdiff_t b_column = how & SECOND_TRANSPOSED ? 1 : b.stride;
    const ptrdiff_t b_step = how & SECOND_TRANSPOSED ? b.stride : 1;
    for (int j = 0; j < c.columns; j++) {
        const vreal *column = b.at + j * b_column;
        int i = 0;
        for (; i + 1 < c.rows; i += 2) {
            vreal upper = vsplat(0);
            vreal lower = vsplat(0);
            for (int k = 0; k < inner; k++) {
                upper += a.at[i * a_row + k * a_step] * column[k * b_step];
                lower += a.at[(i + 1) * a_row + k * a_step] * column[k * b_step];
            }
            CELL(c, i, j) += weight * upper;
            CELL(c, i + 1, j) += weight * lower;
        }
        for (int k = 0; i < c.rows && k < inner; k++)
            CELL(c, i, j) += weight * a.at[i * a_row + k * a_step] * column[k * b_step];
    }
}

LANES_INLINE void multiply_add(mat c, lane weight, mat a, mat b, int how) {
    const int inner = how & FIRST_TRANSPOSED ? a.rows : a.columns;
    if (inner == 2 && c.rows == 2)
        multiply_by((mat){2, c.columns, c.stride, c.at}, weight, a, b, how, 2);
    else if (inner == 1 && c.rows == 1)
        multiply_by((mat){1, c.columns, c.stride, c.at}, weight, a, b, how, 1);
    else
        multiply_by(c, weight, a, b, how, inner);
}

LANES_INLINE void swap_rows(mat m, int first_column, int i, int k, vmask where) {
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
LANES_INLINE mat root(pint_stack *s, mat h) {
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

LANES_INLINE vmask whiten(mat t, mat w) {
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
