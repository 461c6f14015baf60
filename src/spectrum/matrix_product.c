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

/* Row by row, summed in a dense row (Gustavson 1978). Without `entries` it only counts them. */
static size_t multiply_rows(const pint_matrix *a, const pint_matrix *b, double complex *sums,
                            int *marks, pint_grid *entries) {
    size_t count = 0;
    int *columns = marks + b->width;
    memset(marks, 0, (size_t)b->width * sizeof *marks);
    for (int i = 0; i < a->order; i++) {
        int found = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            for (int j = b->start[a->column[k]]; j < b->start[a->column[k] + 1]; j++) {
                const int column = b->column[j];
                if (marks[column] != i + 1) {
                    marks[column] = i + 1;
                    sums[columns[found++] = column] = 0;
                }
                if (entries)
                    sums[column] += a->im || b->im
                                        ? pint_matrix_value(a, k) * pint_matrix_value(b, j)
                                        : a->re[k] * b->re[j];
            }
        for (int k = 0; entries && k < found; k++)
            pint_entries_add(entries, i, columns[k], sums[columns[k]]);
        count += (size_t)found;
    }
    return count;
}

pint_status pint_matrix_product(pint_arena *arena, const pint_matrix *a, const pint_matrix *b,
                                pint_matrix *product, pint_error *error) {
    const int shape[] = {a->order, b->width};
    pint_arena scratch = {0};
    double complex *sums = PINT_NEW(&scratch, double complex, b->width);
    int *marks = PINT_NEW(&scratch, int, 2 * (size_t)b->width);
    pint_grid entries;
    /* Square, and large enough for either shape; the empty rows are cut off. */
    pint_status status =
        sums && marks ? pint_entries_begin(&scratch, b->name, (size_t)pint_max(a->order, b->width),
                                           multiply_rows(a, b, sums, marks, NULL), a->im || b->im,
                                           &entries, error)
                      : pint_no_memory(error);
    if (status == PINT_OK) {
        multiply_rows(a, b, sums, marks, &entries);
        status = pint_matrix_from_grid(arena, &entries, product, error);
    }
    product->order = shape[0];
    product->width = shape[1];
    return pint_leave(&scratch, status);
}

pint_status pint_matrix_galerkin(pint_arena *arena, const pint_matrix *left, pint_matrix *a,
                                 const pint_matrix *right, pint_error *error) {
    if (!a->order)
        return PINT_OK;
    pint_arena scratch = {0};
    pint_matrix half;
    const pint_status status = pint_matrix_product(&scratch, a, right, &half, error);
    return pint_leave(
        &scratch, status == PINT_OK ? pint_matrix_product(arena, left, &half, a, error) : status);
}
