/* The largest eigenvalue of a sparse Hermitian pencil, from above. */
#ifndef PINT_SPECTRUM_EXTREME_H
#define PINT_SPECTRUM_EXTREME_H

#include "spectrum/matrix.h"

typedef struct pint_extreme {
    const pint_matrix *matrix;
    const pint_matrix *mass; /* positive definite; order 0 for the identity */
    double complex direction;
    double relative;
    const pint_run *run; /* for progress */
} pint_extreme;

/* A proven upper bound on Re(conj(direction)·x*Lx)/x*Mx, within `relative` of its size plus
 * *rounding, which is that of the entries that the extreme x meets. */
pint_status pint_extreme_value(const pint_extreme *sought, double *bound, double *rounding,
                               pint_error *error);

/* Whether the matrix is Hermitian and positive definite, by more than rounding. */
pint_status pint_is_definite(const pint_matrix *matrix, bool *definite, pint_error *error);

#endif
