#include "core/array.h"

#include "core/lapack.h"

#include <string.h>

static size_t entries_of(pint_array a) { return (size_t)a.rows * (size_t)a.columns; }

pint_array pint_array_zeros(pint_algebra *g, int rows, int columns) {
    double complex *at = g->status == PINT_OK ? pint_dense_new(&g->arena, rows, columns) : NULL;
    if (!at && g->status == PINT_OK)
        g->status = pint_no_memory(g->error);
    return at ? (pint_array){rows, columns, at} : (pint_array){0};
}

pint_array pint_array_identity(pint_algebra *g, int order) {
    const pint_array one = pint_array_zeros(g, order, order);
    for (int i = 0; i < one.rows; i++)
        *pint_entry(one, i, i) = 1;
    return one;
}

pint_array pint_array_copy(pint_algebra *g, pint_array a) {
    const pint_array copy = pint_array_zeros(g, a.rows, a.columns);
    if (copy.at && a.at)
        memcpy(copy.at, a.at, entries_of(a) * sizeof *a.at);
    return copy;
}

pint_array pint_array_keep(pint_arena *arena, pint_array a) {
    double complex *kept = pint_dense_new(arena, a.rows, a.columns);
    return kept ? (pint_array){a.rows, a.columns, memcpy(kept, a.at, entries_of(a) * sizeof *kept)}
                : (pint_array){0};
}

pint_array pint_array_adjoint(pint_algebra *g, pint_array a) {
    const pint_array turned = pint_array_zeros(g, a.columns, a.rows);
    for (int j = 0; j < turned.columns; j++)
        for (int i = 0; i < turned.rows; i++)
            *pint_entry(turned, i, j) = conj(*pint_entry(a, j, i));
    return turned;
}

pint_array pint_array_columns(pint_array a, int first, int count) {
    return a.at ? (pint_array){a.rows, count, pint_entry(a, 0, first)} : a;
}

pint_array pint_array_product(pint_algebra *g, pint_array a, pint_array b) {
    const pint_array c = pint_array_zeros(g, a.rows, b.columns);
    if (entries_of(c) && a.columns)
        cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, a.rows, b.columns, a.columns,
                    &(double complex){1}, a.at, a.rows, b.at, b.rows, &(double complex){0}, c.at,
                    c.rows);
    return c;
}

pint_array pint_array_project(pint_algebra *g, pint_array left, pint_array a, pint_array right) {
    const pint_array image = pint_array_product(g, a, right);
    return pint_array_product(g, pint_array_adjoint(g, left), image);
}

pint_array pint_array_sum(pint_algebra *g, pint_array a, double complex weight, pint_array b) {
    const pint_array sum = pint_array_copy(g, a);
    for (size_t i = 0; i < entries_of(sum); i++)
        sum.at[i] += weight * b.at[i];
    return sum;
}

pint_array pint_array_solve(pint_algebra *g, pint_array a, pint_array b) {
    const pint_array lu = pint_array_copy(g, a);
    const pint_array pivots = pint_array_zeros(g, a.rows, 1);
    const pint_array x = pint_array_copy(g, b);
    if (!entries_of(x))
        return x;
    const lapack_int info = LAPACKE_zgesv_work(LAPACK_COL_MAJOR, a.rows, x.columns, lu.at, a.rows,
                                               (lapack_int *)(void *)pivots.at, x.at, x.rows);
    for (size_t i = 0; info != 0 && i < entries_of(x); i++)
        x.at[i] = INFINITY;
    return x;
}

double pint_array_norm(pint_array a) {
    return entries_of(a)
               ? LAPACKE_zlange_work(LAPACK_COL_MAJOR, '1', a.rows, a.columns, a.at, a.rows, NULL)
               : 0;
}

static pint_status real_svd(pint_algebra *g, pint_array a, pint_svd *s) {
    double *real = PINT_NEW(&g->arena, double, entries_of(a) + entries_of(s->u) + entries_of(s->v));
    if (!real)
        return pint_no_memory(g->error);
    double *u = real + entries_of(a);
    double *vt = u + entries_of(s->u);
    for (size_t i = 0; i < entries_of(a); i++)
        real[i] = creal(a.at[i]);
    PINT_TRY(PINT_LAPACK(g->error, dgesdd, 'A', a.rows, a.columns, real, a.rows, s->values, u,
                         a.rows, vt, a.columns));
    for (size_t i = 0; i < entries_of(s->u); i++)
        s->u.at[i] = u[i];
    for (size_t i = 0; i < entries_of(s->v); i++)
        s->v.at[i] = vt[i];
    return PINT_OK;
}

pint_svd pint_array_svd(pint_algebra *g, pint_array a, double noise) {
    const int count = (int)pint_min(a.rows, a.columns);
    const pint_array copy = pint_array_copy(g, a);
    pint_svd s = {pint_array_zeros(g, a.rows, a.rows), pint_array_zeros(g, a.columns, a.columns),
                  (double *)(void *)pint_array_zeros(g, count, 1).at, 0};
    if (g->status != PINT_OK)
        return (pint_svd){0};
    for (int i = 0; i < a.rows; i++)
        *pint_entry(s.u, i, i) = 1;
    for (int i = 0; i < a.columns; i++)
        *pint_entry(s.v, i, i) = 1;
    if (pint_array_norm(a) <= noise)
        return s;
    const bool real = pint_array_is_real(a);
    g->status = real ? real_svd(g, a, &s)
                     : PINT_LAPACK(g->error, zgesdd, 'A', a.rows, a.columns, copy.at, a.rows,
                                   s.values, s.u.at, a.rows, s.v.at, a.columns);
    s.v = pint_array_adjoint(g, s.v);
    noise = fmax(noise, 8 * (a.rows + a.columns) * DBL_EPSILON * s.values[0]);
    while (g->status == PINT_OK && s.rank < count && s.values[s.rank] > noise)
        s.rank++;
    return g->status == PINT_OK ? s : (pint_svd){0};
}

pint_status pint_absorb_mass(pint_array a, pint_array c, pint_error *error) {
    const int n = a.rows;
    PINT_TRY(PINT_LAPACK(error, zpotrf, 'L', n, c.at, n));
    for (int j = 0; j < n; j++)
        memset(pint_entry(c, 0, j), 0, (size_t)j * sizeof *c.at);
    pint_divide_by_roots(a, c);
    return PINT_OK;
}

void pint_divide_by_roots(pint_array a, pint_array c) {
    const double complex one = 1;
    const int n = a.rows;
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, n, n, &one, c.at,
                n, a.at, n);
    cblas_ztrsm(CblasColMajor, CblasRight, CblasLower, CblasConjTrans, CblasNonUnit, n, n, &one,
                c.at, n, a.at, n);
}

bool pint_array_is_real(pint_array a) {
    for (size_t i = 0; i < entries_of(a); i++)
        if (cimag(a.at[i]) != 0)
            return false;
    return true;
}

double *pint_array_diagonalise(pint_algebra *g, pint_array a) {
    const int n = a.rows;
    const bool real = pint_array_is_real(a);
    double *values = (double *)(void *)pint_array_zeros(g, n, 1).at;
    double *packed = (double *)(void *)a.at;
    if (g->status != PINT_OK)
        return NULL;
    if (!real) {
        g->status = PINT_LAPACK(g->error, zheevd, 'V', 'L', n, a.at, n, values);
        return values;
    }
    for (size_t i = 0; i < entries_of(a); i++)
        packed[i] = packed[2 * i];
    g->status = PINT_LAPACK(g->error, dsyevd, 'V', 'L', n, packed, n, values);
    for (size_t i = entries_of(a); i-- > 0;) {
        packed[2 * i] = packed[i];
        packed[2 * i + 1] = 0;
    }
    return values;
}

static void real_schur(pint_algebra *g, const pint_schur *s) {
    const int n = s->form.rows;
    const size_t cells = entries_of(s->form);
    double *form = (double *)(void *)pint_array_zeros(g, n, n + 1).at;
    if (!form)
        return;
    double *vectors = form + cells;
    double *re = vectors + cells;
    double *im = re + n;
    for (size_t k = 0; k < cells; k++)
        form[k] = creal(s->form.at[k]);
    g->status = PINT_LAPACK(g->error, dgees, s->vectors.at ? 'V' : 'N', 'N', NULL, n, form, n,
                            &(lapack_int){0}, re, im, vectors, n);
    for (size_t k = 0; k < cells; k++)
        s->form.at[k] = form[k];
    for (size_t k = 0; s->vectors.at && k < cells; k++)
        s->vectors.at[k] = vectors[k];
    for (int i = 0; i < n; i++)
        s->values.at[i] = pint_complex(re[i], im[i]);
}

pint_schur pint_array_schur(pint_algebra *g, pint_array a, bool with_vectors) {
    const int n = a.rows;
    const pint_schur s = {pint_array_copy(g, a),
                          with_vectors ? pint_array_zeros(g, n, n) : (pint_array){0},
                          pint_array_zeros(g, n, 1)};
    if (g->status == PINT_OK && pint_array_is_real(a))
        real_schur(g, &s);
    else if (g->status == PINT_OK)
        g->status = PINT_LAPACK(g->error, zgees, with_vectors ? 'V' : 'N', 'N', NULL, n, s.form.at,
                                n, &(lapack_int){0}, s.values.at, s.vectors.at, n);
    return g->status == PINT_OK ? s : (pint_schur){0};
}
