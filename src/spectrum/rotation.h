/* Matrices that commute fall apart in the right orthonormal basis. */
#ifndef PINT_SPECTRUM_ROTATION_H
#define PINT_SPECTRUM_ROTATION_H

#include "spectrum/tiers.h"

typedef struct pint_rotation {
    bool steps;     /* the matrices are steps, and not operators */
    double horizon; /* the length of the run: in steps, or in time */
    double noise;   /* of their measurement; entries within it are zero */
    bool insists;   /* the result is an estimate, and the other ways are worse */
} pint_rotation;

/* Replaces the tiers, which have no transfers, by theirs in the unknowns basis·u, in which the mass
 * is the identity. The basis and the new matrices are in `arena`. If the rounding of that would
 * show over the run, the tiers stay and the basis is empty. */
pint_status pint_rotate_tiers(pint_arena *arena, const pint_matrix *mass, const pint_rotation *how,
                              int levels, pint_sparse_tier *tiers, pint_array *basis,
                              pint_error *error);

#endif
