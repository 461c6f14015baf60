#include "spectrum/arnoldi.h"

#include "core/lapack.h"
#include <string.h>

/* Gram and Schmidt's method, twice. */
bool pint_extend_basis(const pint_matrix *mass, pint_array *basis, pint_array *weighted,
                       const double complex *x, double least) {
    const int n = basis->rows;
    const int k = basis->columns;
    double complex *v = memcpy(pint_entry(*basis, 0, k), x, (size_t)n * sizeof *x);
    double complex *image = pint_entry(*weighted, 0, k);
    double complex along[PINT_MOST_BASIS_VECTORS + 4] = {0};
    assert(k < PINT_MOST_BASIS_VECTORS);
    const double before = cblas_dznrm2(n, v, 1);
    for (int pass = 0; pass < 2 && k > 0; pass++) {
        cblas_zgemv(CblasColMajor, CblasConjTrans, n, k, &(double complex){1}, weighted->at, n, v,
                    1, &(double complex){0}, along, 1);
        cblas_zgemv(CblasColMajor, CblasNoTrans, n, k, &(double complex){-1}, basis->at, n, along,
                    1, &(double complex){1}, v, 1);
    }
    if (!(cblas_dznrm2(n, v, 1) > least * before))
        return false;
    double complex square = 0;
    if (mass && mass->order)
        pint_matrix_apply(mass, v, image);
    else
        memcpy(image, v, (size_t)n * sizeof *v);
    cblas_zdotc_sub(n, image, 1, v, 1, &square);
    cblas_zdscal(n, 1 / sqrt(creal(square)), v, 1);
    cblas_zdscal(n, 1 / sqrt(creal(square)), image, 1);
    weighted->columns = ++basis->columns;
    return true;
}
