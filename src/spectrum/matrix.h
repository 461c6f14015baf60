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

/* Whether the matrix is exactly `sign` times its conjugate transpose. */
bool pint_matrix_is_hermitian(const pint_matrix *matrix, double sign);

/* Gives the matrix these entries, and keeps what is known of its digits. */
pint_status pint_matrix_adopt(pint_arena *arena, const pint_grid *entries, pint_matrix *matrix,
                              pint_error *error);

pint_status pint_matrix_identity(pint_arena *arena, int32_t order, pint_matrix *identity,
                                 pint_error *error);

/* diag(rows)·matrix·diag(columns) */
pint_status pint_matrix_scale(pint_arena *arena, pint_matrix *matrix, const double *rows,
                              const double *columns, pint_error *error);

/* The powers of two d_i that bring d_i·m_ii·d_i near 1; NULL without memory. */
double *pint_mass_units(pint_arena *arena, const pint_matrix *mass, int32_t order);

/* Measures the unknowns in those, which is exact and moves no eigenvalue or norm. */
pint_status pint_balance_pencil(pint_arena *arena, pint_matrix *matrix, pint_matrix *mass,
                                pint_error *error);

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

/* y += weight·a·x, for vectors with `parts` numbers to an unknown: 2 if they are complex. A matrix
 * of order 0 is zero. */
void pint_matrix_add_product(const pint_matrix *a, int parts, double weight, const double *x,
                             double *y);

/* y = a·x on `length` numbers, where a mass or a transfer of order 0 is the identity. */
void pint_matrix_times(const pint_matrix *a, int parts, size_t length, const double *x, double *y);

/* *product may be either. */
pint_status pint_matrix_product(pint_arena *arena, const pint_matrix *a, const pint_matrix *b,
                                pint_matrix *product, pint_error *error);

/* a ← left·a·right, if there is an a. */
pint_status pint_matrix_galerkin(pint_arena *arena, const pint_matrix *left, pint_matrix *a,
                                 const pint_matrix *right, pint_error *error);

/* Replaces the entries by those of a dense matrix, by columns; `real` drops imaginary rounding. */
pint_status pint_matrix_replace(pint_arena *arena, pint_matrix *matrix, int order,
                                const double complex *dense, bool real, pint_error *error);

double pint_matrix_norm_of_row(const pint_matrix *matrix, int32_t row);

/* The largest sum of moduli in a row. */
double pint_matrix_norm(const pint_matrix *matrix);

#endif
