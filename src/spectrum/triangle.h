/* Far from normal, the products of a full matrix cancel, and its norms lose their digits. Those of
 * its Schur form do not, and an orthonormal basis changes no norm. */
#ifndef PINT_SPECTRUM_TRIANGLE_H
#define PINT_SPECTRUM_TRIANGLE_H

#include "core/array.h"

/* Where that helps, replaces *a by Q*·a·Q and returns Q*; else returns nothing. Real stays real. */
pint_array pint_triangularise(pint_algebra *g, pint_array *a);

#endif
