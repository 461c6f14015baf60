#include "support.h"

#include "core/lapack.h"

matrix zeros(int n) { return (matrix){n, pint_dense_new(&test_arena, n, n)}; }

matrix identity(int n) {
    matrix m = zeros(n);
    for (int i = 0; i < n; i++)
        ENTRY(m, i, i) = 1;
    return m;
}

matrix shift(int n, double complex below, double complex corner) {
    matrix m = zeros(n);
    for (int i = 1; i < n; i++)
        ENTRY(m, i, i - 1) = below;
    ENTRY(m, 0, n - 1) += corner;
    return m;
}

matrix product(matrix a, matrix b) {
    matrix m = zeros(a.n);
    pint_dense_multiply(a.n, a.at, b.at, m.at);
    return m;
}

matrix combine(matrix a, double complex weight, matrix b) {
    matrix m = zeros(a.n);
    for (int i = 0; i < a.n * a.n; i++)
        m.at[i] = a.at[i] + weight * b.at[i];
    return m;
}

matrix inverse(matrix a) {
    matrix m = identity(a.n);
    cr_assert_eq(LAPACKE_zgesv(LAPACK_COL_MAJOR, a.n, a.n, combine(a, 0, a).at, a.n,
                               PINT_NEW(&test_arena, lapack_int, a.n), m.at, a.n),
                 0);
    return m;
}

double norm_of(matrix a, char kind) {
    if (kind != '2')
        return LAPACKE_zlange(LAPACK_COL_MAJOR, kind, a.n, a.n, a.at, a.n);
    double largest = 0;
    assert_ok(pint_singular_range(a.n, a.n, combine(a, 0, a).at, &largest, NULL, &test_error));
    return largest;
}

double spectral_radius(matrix a) {
    double complex *values = PINT_NEW(&test_arena, double complex, a.n);
    cr_assert_eq(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', a.n, combine(a, 0, a).at, a.n, values,
                               NULL, 1, NULL, 1),
                 0);
    double radius = 0;
    for (int i = 0; i < a.n; i++)
        radius = fmax(radius, cabs(values[i]));
    return radius;
}
