/* One step of M u' = Lu + f at full size, with the forcing held constant. */
#ifndef PINT_REHEARSAL_SPARSE_STEP_H
#define PINT_REHEARSAL_SPARSE_STEP_H

#include "spectrum/large.h"
#include "spectrum/sparse_lu.h"
#include "stepper/method.h"

/* One grid, with the factors that its steps have needed. */
typedef struct pint_sparse_stepper {
    pint_arena *arena;
    pint_grid_pencil grid;
    int parts;
    struct pint_shifted *factors;
    double *work;
} pint_sparse_stepper;

static inline size_t pint_stepper_length(const pint_sparse_stepper *s) {
    return (size_t)s->grid.order * (size_t)s->parts;
}

/* x ← (M − weight·L)⁻¹x, with the implicit part of L. */
pint_status pint_shifted_solve(pint_sparse_stepper *s, double weight, double *x, pint_error *error);

/* By a Runge-Kutta method or an IMEX pair. `force` may be NULL. */
pint_status pint_sparse_step(pint_sparse_stepper *s, const pint_method *method, double h,
                             const double *force, double *u, pint_error *error);

#endif
