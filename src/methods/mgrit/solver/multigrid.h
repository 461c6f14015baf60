/* MGRIT with full approximation storage (Falgout et al. 2014), with time divided among ranks. */
#ifndef PINT_METHODS_MGRIT_SOLVER_MULTIGRID_H
#define PINT_METHODS_MGRIT_SOLVER_MULTIGRID_H

#include "command/hierarchy.h"
#include "validate/grids.h"
#include "validate/propagator.h"
#include "validate/timeline.h"

typedef struct pint_grid_level {
    pint_step_operator step;
    pint_solver_grid grid;
    pint_timeline u;
    pint_timeline forcing; /* u_i = step(u_(i−1)) + forcing_i; on level 0, the residual */
} pint_grid_level;

typedef struct pint_multigrid {
    const pint_hierarchy *hierarchy;
    pint_grid_level level[PINT_MAX_LEVELS];
    double complex *spare; /* two states of any level */
    pint_clock clock;
} pint_multigrid;

void pint_relax_f_points(pint_multigrid *mg, int level);

/* Starts from, and leaves, a finest level whose F-points are relaxed. */
void pint_multigrid_cycle(pint_multigrid *mg);

/* Into level[0].forcing, at its C-points. */
void pint_multigrid_residual(pint_multigrid *mg);

#endif
