/* The largest eigenvalue of a sparse Hermitian pencil, from above. */
#ifndef PINT_SPECTRUM_EXTREME_H
#define PINT_SPECTRUM_EXTREME_H

#include "spectrum/matrix.h"

/* `bound` is a proven upper bound on Re(conj(direction)·x*Lx)/x*Mx, within `relative` of its size
 * plus `rounding`, which is that of the entries that the extreme x meets. */
typedef struct pint_extreme {
    double complex direction;
    double relative;
    double bound, rounding;
} pint_extreme;

/* Fills in sought[count]. The mass is positive definite, or of order 0 for the identity. */
pint_status pint_extreme_values(const pint_matrix *matrix, const pint_matrix *mass,
                                pint_extreme *sought, int count, const pint_run *run,
                                pint_error *error);

/* Whether the matrix is Hermitian and positive definite, by more than rounding. */
pint_status pint_is_definite(const pint_matrix *matrix, bool *definite, pint_error *error);

#endif
