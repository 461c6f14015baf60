/* Makes the projections of commuting steps commute too.
 *
 * A projection is wrong in its last columns, whose images leave the space, and wrong in another way
 * on each level. MGRIT's error is a small difference between levels, so that would swamp it. */
#ifndef PINT_PROJECTION_RECONCILE_H
#define PINT_PROJECTION_RECONCILE_H

#include "core/array.h"

/* Replaces steps[count] by the matrices with the eigenvectors of their sum that fit their first
 * columns best. If they are Hermitian to `noise` they become diagonal, in the unknowns that are
 * returned times the old ones. Otherwise the result is empty.
 * Without `commute`, the first rows and columns stay as they are. */
pint_array pint_reconcile(pint_algebra *g, pint_array *steps, int count, double noise,
                          bool commute);

#endif
