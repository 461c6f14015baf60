/* Solves with the matrix of a mesh: by CHOLMOD if it is positive definite, and else by UMFPACK. */
#ifndef PINT_SPECTRUM_SPARSE_LU_H
#define PINT_SPECTRUM_SPARSE_LU_H

#include "spectrum/matrix.h"

typedef struct pint_lu pint_lu;

/* Factorises `a` for vectors with `parts` numbers to an unknown. The factors live as long as the
 * arena. PINT_BAD_DATA means that it is singular, and `name` says in errors which it is. */
pint_status pint_lu_open(pint_arena *arena, const pint_matrix *a, int parts, const char *name,
                         pint_lu **lu, pint_error *error);

/* The same for mass + weight·a, where a mass of order 0 is the identity. */
pint_status pint_lu_open_shifted(pint_arena *arena, const pint_matrix *mass, double weight,
                                 const pint_matrix *a, int parts, pint_lu **lu, pint_error *error);

/* In place. NULL is the identity. */
pint_status pint_lu_solve(pint_lu *lu, double *x, pint_error *error);

#endif
