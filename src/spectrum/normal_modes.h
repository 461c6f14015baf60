/* The modes of a Hermitian pencil K·x = λ·M·x, each accurate beside its own size. */
#ifndef PINT_SPECTRUM_NORMAL_MODES_H
#define PINT_SPECTRUM_NORMAL_MODES_H

#include "spectrum/matrix.h"

typedef struct pint_normal_modes {
    double *values; /* ascending */
    double *errors;
    pint_array shapes;   /* X, with X*·M·X = I */
    pint_array analysis; /* X*·M, which takes the user's unknowns to the modes' */
} pint_normal_modes;

/* The mass is positive definite, or of order 0. An absolute error below `negligible` will do. The
 * results are in g. */
pint_status pint_find_normal_modes(pint_algebra *g, const pint_matrix *stiffness,
                                   const pint_matrix *mass, double negligible,
                                   pint_normal_modes *modes);

/* For each shape x, a bound on |x|*·|A|·|x|: what a relative change of the entries of A, which is
 * about symmetric, does to x*·A·x. In g; NULL after a failure. */
double *pint_entry_sensitivities(pint_algebra *g, const pint_matrix *a, const pint_matrix *mass,
                                 pint_array shapes);

/* In the unknowns C*·u, where the mass is C·C*. A step is C*·Φ·C⁻*, and an operator C⁻¹·L·C⁻*. */
pint_array pint_in_norm(pint_algebra *g, pint_array a, pint_array root, bool is_step);

/* C, or empty without a mass. */
pint_array pint_root_of(pint_algebra *g, pint_array mass);

#endif
