/* The reference: each mode's matrix, from the cycle applied to unit vectors. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_DENSE_H
#define PINT_METHODS_MGRIT_PROPAGATOR_DENSE_H

#include "command/hierarchy.h"
#include "stepper/ladder.h"

typedef enum pint_dense_form {
    PINT_AT_C_POINTS,
    PINT_OF_RESIDUAL,
    PINT_AT_ALL_POINTS
} pint_dense_form;

/* E_0, S_0·E_0·S_0⁻¹, or E_0 with its rows scaled to the norm of P_0·E_0; of order steps[1] + 1,
 * by columns, and divided by *scale so that it fits in double. NULL without memory. */
double complex *pint_mgrit_matrix(pint_arena *arena, const pint_hierarchy *hierarchy,
                                  const pint_level *levels, pint_dense_form form,
                                  long double *scale);

/* What so many iterations leave of an error of `size` at the first C-point, over that size. Stops
 * at `tol`. */
long double pint_mgrit_remainder(pint_arena *arena, const pint_hierarchy *hierarchy,
                                 const pint_level *levels, long double size, int64_t iterations,
                                 double tol);

/* The 2-norm, and √(‖·‖₁‖·‖∞) if asked; NaN or PINT_STARVED on failure. */
void pint_mgrit_dense_norms(const pint_hierarchy *hierarchy, const pint_level *levels,
                            pint_dense_form form, double *norm, double *inequality);

#endif
