/* S = (M − σL)⁻¹M on each of the user's grids: one backward Euler step of length σ. It needs no
 * inverse of the mass, keeps the constraints, and is accurate for the slow modes. */
#ifndef PINT_PROJECTION_RESOLVENT_H
#define PINT_PROJECTION_RESOLVENT_H

#include "core/limits.h"
#include "projection/basis.h"
#include "spectrum/large.h"
#include "spectrum/sparse_lu.h"

typedef struct pint_resolvent {
    int levels, parts;
    bool split;   /* L is without the explicit part */
    double step;  /* σ, in time */
    double shift; /* what multiplies L: σ, or of a structure about σ² */
    pint_grid_pencil grids[PINT_MAX_LEVELS];
    pint_lu *factors[PINT_MAX_LEVELS];
    bool *massless;  /* the unknowns of level 0 that S does not read; or NULL */
    int64_t *solves; /* counts those on level 0 */
    struct pint_resolvent *next;
} pint_resolvent;

/* Factorises, for the `parts`, `split`, `step` and `solves` that are set. */
pint_status pint_resolvent_open(pint_arena *arena, const pint_spectrum *spectrum,
                                const pint_run *run, pint_resolvent *r, pint_error *error);

/* x ← (M − σL)⁻¹x, with zero for the massless unknowns. */
pint_status pint_resolvent_solve(const pint_resolvent *r, int level, double *x, pint_error *error);

/* y = Sx */
pint_status pint_resolvent_apply(const pint_resolvent *r, int level, const double *x, double *y,
                                 pint_error *error);

/* L from the projection of S. With `turn`, a symmetric one is made diagonal by that. */
pint_array pint_operator_of(pint_algebra *g, const pint_resolvent *r, pint_array projection,
                            pint_array *turn);

/* A real matrix of any shape. */
pint_matrix pint_small_matrix(pint_algebra *g, const char *name, pint_array a);

#endif
