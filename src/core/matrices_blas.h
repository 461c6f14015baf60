/* The operations of core/matrices.h on one large matrix, by level-3 BLAS. */
#ifndef PINT_CORE_MATRICES_BLAS_H
#define PINT_CORE_MATRICES_BLAS_H

#include "core/lapack.h"

static inline void multiply(mat c, bool overwrites, lane weight, mat a, mat b, int how) {
    const int inner = how & FIRST_TRANSPOSED ? a.rows : a.columns;
    if (overwrites && inner == 0)
        clear(c);
    if (c.rows && c.columns && inner)
        cblas_dgemm(CblasColMajor, how & FIRST_TRANSPOSED ? CblasTrans : CblasNoTrans,
                    how & SECOND_TRANSPOSED ? CblasTrans : CblasNoTrans, c.rows, c.columns, inner,
                    weight, a.at, (int)a.stride, b.at, (int)b.stride, !overwrites, c.at,
                    (int)c.stride);
}

/* The matrices that are solved with are I less something, so a pivot is judged against 1. */
static inline vmask solve(pint_stack *s, mat a, mat b) {
    if (a.rows == 0)
        return true;
    bool regular = LAPACKE_dgesv_work(LAPACK_COL_MAJOR, a.rows, b.columns, a.at, (int)a.stride,
                                      PINT_PUSH(s, lapack_int, a.rows), b.at, (int)b.stride) == 0;
    for (int i = 0; i < a.rows; i++)
        regular &= fabs(CELL(a, i, i)) > 4 * DBL_EPSILON;
    return regular;
}

/* With as few columns as its rank. The states differ widely in scale, so it has a unit diagonal
 * while that is found. An overflow gives NaN. */
static inline mat cholesky_factor(pint_stack *s, mat h) {
    const int n = h.rows;
    const mat unit = unset(s, n, n);
    double *size = PINT_PUSH(s, double, 4 * n);
    double *inverse = size + n;
    for (int i = 0; i < n; i++) {
        size[i] = CELL(h, i, i) < 1e-270 ? 0 : sqrt(CELL(h, i, i));
        inverse[i] = size[i] > 0 ? 1 / size[i] : 0;
    }
    FOR_CELLS(h, i, j) CELL(unit, i, j) = CELL(h, i, j) * inverse[i] * inverse[j];
    if (n == 0 || !isfinite(squares(unit)))
        return scaled(s, NAN, h);
    lapack_int *order = PINT_PUSH(s, lapack_int, n);
    lapack_int rank = 0;
    LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'L', n, unit.at, n, order, &rank, -1, inverse + n);
    const mat w = zeros(s, n, rank);
    for (int j = 0; j < rank; j++)
        for (int i = j; i < n; i++)
            CELL(w, order[i] - 1, j) = CELL(unit, i, j) * size[order[i] - 1];
    return w;
}

static inline vmask triangular_solve(mat t, mat w) {
    if (t.rows == 0)
        return true;
    if (!isfinite(trace(t)) ||
        LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', t.rows, t.at, (int)t.stride) != 0 ||
        !isfinite(trace(t)))
        return false;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, w.rows, w.columns,
                1, t.at, (int)t.stride, w.at, (int)w.stride);
    return true;
}

static inline void recur(mat step, mat x, int how) {
    for (int j = 1; x.rows && j < x.columns; j++) {
        const int to = how == PLAIN ? j : x.columns - 1 - j;
        cblas_dgemv(CblasColMajor, how == PLAIN ? CblasNoTrans : CblasTrans, x.rows, x.rows, 1,
                    step.at, (int)step.stride, &CELL(x, 0, how == PLAIN ? to - 1 : to + 1), 1, 1,
                    &CELL(x, 0, to), 1);
    }
}

#endif
