/* Products of a sparse matrix, with a vector or with others. */
#include "spectrum/matrix.h"

#include <string.h>

void pint_matrix_add_product(const pint_matrix *a, int parts, double weight, const double *x,
                             double *y) {
    for (ptrdiff_t i = 0; i < a->order; i++)
        for (int part = 0; part < parts; part++) {
            double sum = 0;
            for (int k = a->start[i]; k < a->start[i + 1]; k++)
                sum += a->re[k] * x[(ptrdiff_t)a->column[k] * parts + part];
            for (int k = a->start[i]; a->im && k < a->start[i + 1]; k++)
                sum += (2 * part - 1) * a->im[k] * x[(ptrdiff_t)a->column[k] * 2 + 1 - part];
            y[i * parts + part] += weight * sum;
        }
}

void pint_matrix_times(const pint_matrix *a, int parts, size_t length, const double *x, double *y) {
    if (!a->order) {
        memcpy(y, x, length * sizeof *y);
        return;
    }
    memset(y, 0, length * sizeof *y);
    pint_matrix_add_product(a, parts, 1, x, y);
}

static pint_status multiply(pint_arena *arena, const pint_matrix *a, const pint_matrix *b,
                            pint_matrix *product, pint_error *error) {
    size_t count = 0;
    for (int k = 0; k < a->start[a->order]; k++)
        count += (size_t)(b->start[a->column[k] + 1] - b->start[a->column[k]]);
    pint_grid entries;
    /* Square, and large enough for either shape; the empty rows are cut off. */
    PINT_TRY(pint_entries_begin(arena, b->name, (size_t)pint_max(a->order, b->width), count,
                                a->im || b->im, &entries, error));
    for (int i = 0; i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            for (int j = b->start[a->column[k]]; j < b->start[a->column[k] + 1]; j++)
                pint_entries_add(&entries, i, b->column[j],
                                 pint_matrix_value(a, k) * pint_matrix_value(b, j));
    const int shape[] = {a->order, b->width};
    PINT_TRY(pint_matrix_from_grid(arena, &entries, product, error));
    product->order = shape[0];
    product->width = shape[1];
    return PINT_OK;
}

pint_status pint_matrix_galerkin(pint_arena *arena, const pint_matrix *left, pint_matrix *a,
                                 const pint_matrix *right, pint_error *error) {
    if (!a->order)
        return PINT_OK;
    pint_arena scratch = {0};
    pint_matrix half;
    const pint_status status = multiply(&scratch, a, right, &half, error);
    return pint_leave(&scratch,
                      status == PINT_OK ? multiply(arena, left, &half, a, error) : status);
}
