/* The system on each level, and the transfers in space between them. */
#ifndef PINT_VALIDATE_GRIDS_H
#define PINT_VALIDATE_GRIDS_H

#include "validate/step.h"

typedef struct pint_solver_grid {
    pint_system *system;
    pint_matrix prolong, restriction; /* to the next level, of one field; order 0 for none */
} pint_solver_grid;

/* grids[levels], from the finest system, which owns the others. */
pint_status pint_open_grids(pint_system *finest, const pint_spectrum *spectrum, int levels,
                            const char *coarsen_space, pint_solver_grid *grids, pint_error *error);

/* Of a state of n values on this grid, which may hold several fields. `to` is not `from`. */
void pint_restrict(const pint_solver_grid *grid, int n, const double complex *from,
                   double complex *to);
void pint_prolong(const pint_solver_grid *grid, int n, const double complex *from,
                  double complex *to);

/* Makes a step of the next grid one of this: P·step·R. */
pint_status pint_lift_step(const pint_solver_grid *grid, pint_step_operator *step,
                           pint_error *error);

#endif
