/* A sparse matrix, by rows, with ascending columns in each. */
#ifndef PINT_SPECTRUM_MATRIX_H
#define PINT_SPECTRUM_MATRIX_H

#include "core/array.h"
#include "read/entries.h"
#include "read/reader.h"

typedef struct pint_matrix {
    const char *name;
    int32_t order, width; /* rows and columns; only a transfer is not square */
    int32_t *start;       /* [order + 1] */
    int32_t *column;
    double *re, *im; /* im is NULL for a real matrix */
    pint_precision precision;
    bool computed; /* by dense algebra, so small entries carry the rounding of large ones */
} pint_matrix;

/* From full rows or a list of entries. */
pint_status pint_matrix_from_grid(pint_arena *arena, const pint_grid *grid, pint_matrix *matrix,
                                  pint_error *error);
pint_status pint_matrix_read(pint_arena *arena, const char *path, pint_reading how,
                             pint_matrix *matrix, pint_strings *warnings, pint_error *error);

static inline double complex pint_matrix_value(const pint_matrix *m, int32_t k) {
    return pint_complex(m->re[k], m->im ? m->im[k] : 0);
}

double complex pint_matrix_at(const pint_matrix *matrix, int32_t row, int32_t column);

/* Whether the matrix is `sign` times its conjugate transpose, to rounding. */
bool pint_matrix_is_hermitian(const pint_matrix *matrix, double sign);

/* Makes it so if it misses by no more than `relative` of each row, or than its saved digits. */
pint_status pint_matrix_symmetrise(pint_arena *arena, pint_matrix *matrix, double sign,
                                   double relative, pint_error *error);

/* Keeps the rows and columns that are not marked in dropped[order]. */
pint_status pint_matrix_drop(pint_arena *arena, pint_matrix *matrix, const bool *dropped,
                             pint_error *error);

/* weight·a + other_weight·b, where b may have order 0. *sum may be either. */
pint_status pint_matrix_sum(pint_arena *arena, double weight, const pint_matrix *a,
                            double other_weight, const pint_matrix *b, pint_matrix *sum,
                            pint_error *error);

/* Empty for order 0. */
pint_array pint_matrix_dense(pint_algebra *g, const pint_matrix *a);

void pint_matrix_apply(const pint_matrix *a, const double complex *x, double complex *y);

/* Replaces the entries by those of a dense matrix, by columns; `real` drops imaginary rounding. */
pint_status pint_matrix_replace(pint_arena *arena, pint_matrix *matrix, int order,
                                const double complex *dense, bool real, pint_error *error);

double pint_matrix_norm_of_row(const pint_matrix *matrix, int32_t row);

/* The largest sum of moduli in a row. */
double pint_matrix_norm(const pint_matrix *matrix);

#endif
