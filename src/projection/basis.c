#include "projection/basis.h"

#include "core/host.h"
#include "core/lapack.h"

#include <string.h>

void pint_to_numbers(int order, int parts, const double complex *from, double *to) {
    for (ptrdiff_t i = 0; i < order; i++) {
        to[i * parts + parts - 1] = cimag(from[i]);
        to[i * parts] = creal(from[i]);
    }
}

void pint_from_numbers(int order, int parts, const double *from, double complex *to) {
    for (ptrdiff_t i = 0; i < order; i++)
        to[i] = pint_complex(from[i * parts], parts == 2 ? from[2 * i + 1] : 0);
}

pint_status pint_basis_begin(pint_arena *arena, pint_matrix gram, int order, int parts,
                             pint_basis *b, pint_error *error) {
    *b = (pint_basis){arena, gram, order, parts, .work = PINT_NEW(arena, double, order *parts)};
    return b->work ? PINT_OK : pint_no_memory(error);
}

/* Leaves gram·x in the workspace. */
static double norm_of(const pint_basis *b, const double *x) {
    pint_matrix_times(&b->gram, b->parts, pint_basis_length(b), x, b->work);
    return sqrt(fmax(0, cblas_ddot((int)pint_basis_length(b), x, 1, b->work, 1)));
}

static void products_with_work(const pint_basis *b, int size, double *along) {
    const int n = (int)pint_basis_length(b);
    for (int k = 0; k < size; k += PINT_PANEL)
        cblas_dgemv(CblasColMajor, CblasTrans, n, (int)pint_min(PINT_PANEL, size - k), 1,
                    pint_basis_vector(b, k), n, b->work, 1, 0, along + k, 1);
}

void pint_basis_coordinates(const pint_basis *b, int size, const double *x, double *along) {
    pint_matrix_times(&b->gram, b->parts, pint_basis_length(b), x, b->work);
    products_with_work(b, size, along);
}

void pint_basis_add(const pint_basis *b, int size, double weight, const double *along, double *x) {
    const int n = (int)pint_basis_length(b);
    for (int k = 0; k < size; k += PINT_PANEL)
        cblas_dgemv(CblasColMajor, CblasNoTrans, n, (int)pint_min(PINT_PANEL, size - k), weight,
                    pint_basis_vector(b, k), n, along + k, 1, 1, x, 1);
}

static pint_status append(pint_basis *b, const double *x, double size, pint_error *error) {
    const size_t n = pint_basis_length(b);
    double **panel = &b->panels[b->count / PINT_PANEL];
    if (!*panel) {
        PINT_TRY(pint_require_memory((double)(PINT_PANEL * n * sizeof *x),
                                     "the next vectors of the projection", error));
        *panel = PINT_NEW(b->arena, double, PINT_PANEL *n);
    }
    if (!*panel)
        return pint_no_memory(error);
    cblas_daxpy((int)n, 1 / size, x, 1, pint_basis_vector(b, b->count++), 1);
    return PINT_OK;
}

/* Gram and Schmidt's method, twice. If the second pass takes much away, x was rounding. */
pint_status pint_basis_extend(pint_basis *b, double *x, double least, double *along,
                              pint_error *error) {
    double sizes[3] = {norm_of(b, x)};
    double own[PINT_MOST_VECTORS] = {0};
    if (!isfinite(sizes[0]))
        return pint_bad_data(error, "the vectors of the projection overflow; check the matrices");
    if (along)
        memset(along, 0, (size_t)(b->count + 1) * sizeof *along);
    for (int pass = 1; pass <= 2; pass++) {
        products_with_work(b, b->count, own);
        pint_basis_add(b, b->count, -1, own, x);
        if (along)
            cblas_daxpy(b->count, 1, own, 1, along, 1);
        sizes[pass] = norm_of(b, x);
    }
    if (!(sizes[2] > fmax(least * sizes[0], 0.5 * sizes[1])) || b->count == PINT_MOST_VECTORS)
        return PINT_OK;
    if (along)
        along[b->count] = sizes[2];
    return append(b, x, sizes[2], error);
}
