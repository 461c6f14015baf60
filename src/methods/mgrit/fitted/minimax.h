/* A/Q close to a target in the largest weighted error, with real coefficients (Lawson 1961). */
#ifndef PINT_METHODS_MGRIT_FITTED_MINIMAX_H
#define PINT_METHODS_MGRIT_FITTED_MINIMAX_H

#include "core/array.h"

typedef struct pint_minimax {
    pint_array basis; /* a row for each point; the columns of A, and then those of Q − 1 */
    int width;        /* of A */
    const double complex *target;
    int64_t steps;         /* which set the weights 1/(1 − |target| + 1/steps) */
    const double *weights; /* in their place, for one round of least squares; or NULL */
} pint_minimax;

/* coefficients[basis.columns], and A/Q at the points. */
pint_status pint_fit_minimax(pint_minimax problem, double *coefficients, double complex *values,
                             pint_error *error);

#endif
