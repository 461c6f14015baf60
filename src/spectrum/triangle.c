#include "spectrum/triangle.h"

#include "core/lapack.h"

/* The terms of the trace of a², over the squares of the eigenvalues. About 1 for a random matrix.
 */
static const double MOST_CANCELLATION = 20;

static void real_schur(pint_algebra *g, pint_array t, pint_array q, double complex *values) {
    const int n = t.rows;
    const size_t cells = (size_t)n * (size_t)n;
    double *form = (double *)(void *)pint_array_zeros(g, n, n + 1).at;
    if (!form)
        return;
    double *vectors = form + cells;
    double *re = vectors + cells;
    double *im = re + n;
    for (size_t k = 0; k < cells; k++)
        form[k] = creal(t.at[k]);
    g->status = PINT_LAPACK(g->error, dgees, 'V', 'N', NULL, n, form, n, &(lapack_int){0}, re, im,
                            vectors, n);
    for (size_t k = 0; k < cells; k++) {
        t.at[k] = form[k];
        q.at[k] = vectors[k];
    }
    for (int i = 0; i < n; i++)
        values[i] = pint_complex(re[i], im[i]);
}

pint_array pint_triangularise(pint_algebra *g, pint_array *a) {
    const int n = a->rows;
    double terms = 0;
    double complex trace = 0;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const double complex term = *pint_entry(*a, i, j) * *pint_entry(*a, j, i);
            terms += cabs(term);
            trace += term;
        }
    if (!(terms > MOST_CANCELLATION * cabs(trace)))
        return (pint_array){0};
    const pint_array t = pint_array_copy(g, *a);
    const pint_array q = pint_array_zeros(g, n, n);
    double complex *values = pint_array_zeros(g, n, 1).at;
    if (g->status == PINT_OK && pint_array_is_real(t))
        real_schur(g, t, q, values);
    else if (g->status == PINT_OK)
        g->status = PINT_LAPACK(g->error, zgees, 'V', 'N', NULL, n, t.at, n, &(lapack_int){0},
                                values, q.at, n);
    double squares = 0;
    for (int i = 0; g->status == PINT_OK && i < n; i++)
        squares += pint_abs2(values[i]);
    if (g->status != PINT_OK || terms <= MOST_CANCELLATION * squares)
        return (pint_array){0};
    *a = t;
    return pint_array_adjoint(g, q);
}
