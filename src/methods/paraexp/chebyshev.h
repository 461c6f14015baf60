/* The Chebyshev series exp(z) = e^c·Σ' 2·I_k(d)·T_k((z − c)/d) on an ellipse with foci c ± d. */
#ifndef PINT_METHODS_PARAEXP_CHEBYSHEV_H
#define PINT_METHODS_PARAEXP_CHEBYSHEV_H

#include "core/scalar.h"

typedef struct pint_expansion {
    double centre;
    double complex focus; /* d: real or imaginary */
    double substeps,
        degree; /* the series is applied to z/substeps, so many times; may be infinite */
} pint_expansion;

/* The cheapest that is within `tol` on the rectangle [left, right] × [−height, height]. */
pint_expansion pint_plan_expansion(double left, double right, double height, double tol);

#endif
