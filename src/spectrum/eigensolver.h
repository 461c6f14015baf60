/* All eigenvalues of a dense pencil, each with an estimate of its own error. */
#ifndef PINT_SPECTRUM_EIGENSOLVER_H
#define PINT_SPECTRUM_EIGENSOLVER_H

#include "core/array.h"

#include <pintbound/run.h>

typedef struct pint_dense_pencil {
    pint_array matrix;
    pint_array mass; /* positive definite, or empty for the identity */
    bool hermitian;
    bool exact_entries; /* small entries are as accurate as large ones */
} pint_dense_pencil;

/* values and errors[order]. *condition is that of the eigenvectors, in the norm of the mass. */
pint_status pint_solve_pencil(pint_algebra *g, const pint_dense_pencil *pencil, const pint_run *run,
                              double complex *values, double *errors, double *condition);

#endif
