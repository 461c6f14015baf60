#include "validate/response.h"

#include "core/dense.h"
#include "core/lapack.h"

pint_status pint_response_begin(pint_trial *t, int64_t points, int most, pint_response *r) {
    const int order = (int)points * most;
    *r = (pint_response){(int)points, 0, most,
                         PINT_NEW(&t->arena, double complex, (most + 1) * (size_t)t->n),
                         pint_dense_new(&t->arena, order, order)};
    return r->basis && r->matrix ? PINT_OK : pint_no_memory(t->error);
}

bool pint_response_span(const pint_trial *t, pint_response *r, const double complex *state,
                        double size, double complex *coefficients) {
    double complex *rest = r->basis + (ptrdiff_t)r->vectors * t->n;
    pint_copy(t->n, state, rest);
    for (int k = 0; coefficients && k < r->most; k++)
        coefficients[k] = 0;
    for (int k = 0; k < 2 * r->vectors; k++) {
        const double complex *vector = r->basis + (ptrdiff_t)(k % r->vectors) * t->n;
        const double complex along = pint_inner_product(&t->system, t->n, vector, rest);
        pint_add(t->n, -along, vector, rest);
        if (coefficients)
            coefficients[k % r->vectors] += along;
    }
    const double length = sqrt(fabs(creal(pint_inner_product(&t->system, t->n, rest, rest))));
    if (length <= 1e-6 * size)
        return true;
    if (r->vectors == r->most)
        return false;
    cblas_zdscal(t->n, 1 / length, rest, 1);
    if (coefficients)
        coefficients[r->vectors] = length;
    r->vectors++;
    return true;
}

pint_status pint_response_peak(pint_trial *t, pint_response *r) {
    const int order = r->vectors * r->points;
    const int stride = r->most * r->points;
    double largest = 0;
    for (ptrdiff_t j = 0; j < order; j++) {
        const double size = cblas_dzasum(order, r->matrix + j * stride, 1);
        if (!(size < 1e300))
            return pint_bad_usage(
                t->error,
                "--guess worst: one iteration overflows; use a stable method, or --guess random");
        largest = fmax(largest, size);
    }
    for (ptrdiff_t j = 0; largest > 1e-300 && j < order; j++)
        cblas_zdscal(order, 1 / largest, r->matrix + j * stride, 1);
    double complex *square = pint_dense_new(&t->arena, order, order);
    double *values = PINT_NEW(&t->arena, double, order);
    if (!square || !values)
        return pint_no_memory(t->error);
    cblas_zherk(CblasColMajor, CblasLower, CblasConjTrans, order, order, 1, r->matrix, stride, 0,
                square, order);
    lapack_int found = 0;
    lapack_int support[2];
    return PINT_LAPACK(t->error, zheevr, 'V', 'I', 'L', order, square, order, 0, 0, order, order, 0,
                       &found, values, r->matrix, stride, support);
}
