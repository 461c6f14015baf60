#include "projection/reconcile.h"

#include "core/lapack.h"
#include "core/scalar.h"

/* How far a column is trusted. */
static double trust(int column, int order) { return pow(fmax(0, 1 - 2.0 * column / order), 2); }

/* With left = X⁻¹, the diagonal Λ that brings left·step nearest to Λ·left. */
static pint_array fitted_values(pint_algebra *g, pint_array left, pint_array step) {
    const int n = step.rows;
    const pint_array image = pint_array_product(g, left, step);
    const pint_array values = pint_array_zeros(g, n, n);
    for (int i = 0; image.at && i < values.rows; i++) {
        double complex along = 0;
        double square = 0;
        for (int j = 0; j < n; j++) {
            const double weight = pow(trust(j, n), 2) + 1e-24;
            along += weight * *pint_entry(image, i, j) * conj(*pint_entry(left, i, j));
            square += weight * pint_abs2(*pint_entry(left, i, j));
        }
        *pint_entry(values, i, i) = along / square;
    }
    return values;
}

static pint_array eigenvectors_of(pint_algebra *g, pint_array sum, bool hermitian) {
    const int n = sum.rows;
    const pint_array values = pint_array_zeros(g, n, 1);
    const pint_array vectors = hermitian ? sum : pint_array_zeros(g, n, n);
    if (hermitian)
        pint_array_diagonalise(g, vectors);
    else if (g->status == PINT_OK)
        g->status =
            PINT_LAPACK(g->error, zgeev, 'N', 'V', n, sum.at, n, values.at, NULL, 1, vectors.at, n);
    return vectors;
}

static void blend(pint_array step, pint_array fit, bool real, bool commute) {
    for (int j = 0; j < fit.columns; j++)
        for (int i = 0; i < fit.rows; i++) {
            const double kept =
                commute ? 0 : fmin(1, 4 * trust(i, fit.rows)) * fmin(1, 4 * trust(j, fit.rows));
            const double complex value =
                kept * *pint_entry(step, i, j) + (1 - kept) * *pint_entry(fit, i, j);
            *pint_entry(step, i, j) = real ? creal(value) : value;
        }
}

pint_array pint_reconcile(pint_algebra *g, pint_array *steps, int count, double noise,
                          bool commute) {
    const int n = steps->rows;
    pint_array sum = pint_array_zeros(g, n, n);
    const pint_array one = pint_array_zeros(g, n, n);
    bool hermitian = true;
    for (int i = 0; i < one.rows; i++)
        *pint_entry(one, i, i) = 1;
    for (int l = 0; l < count && g->status == PINT_OK; l++) {
        const double size = fmax(1, pint_array_norm(steps[l]));
        sum = pint_array_sum(g, sum, 1 / size, steps[l]);
        hermitian &=
            pint_array_norm(pint_array_sum(g, steps[l], -1, pint_array_adjoint(g, steps[l]))) <=
            noise * size;
    }
    const pint_array vectors = eigenvectors_of(g, sum, hermitian);
    const pint_array left = pint_array_solve(g, vectors, one);
    if (g->status != PINT_OK || !(pint_array_norm(left) < 1e9))
        return (pint_array){0};
    for (int l = 0; l < count; l++) {
        const pint_array values = fitted_values(g, left, steps[l]);
        const bool real = pint_array_is_real(steps[l]);
        if (hermitian && commute)
            blend(steps[l], values, true, true);
        else
            blend(steps[l], pint_array_product(g, vectors, pint_array_product(g, values, left)),
                  real, commute);
    }
    return hermitian && commute ? left : (pint_array){0};
}
