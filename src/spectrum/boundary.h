/* Dirichlet unknowns, as finite-element codes leave them in their matrices. */
#ifndef PINT_SPECTRUM_BOUNDARY_H
#define PINT_SPECTRUM_BOUNDARY_H

#include "spectrum/spectrum.h"

/* Removes from spectrum->matrix and ->mass those whose spelling is conclusive, and counts those in
 * doubt. docs/inputs.md lists the spellings. */
pint_status pint_remove_boundary_rows(pint_spectrum *spectrum, pint_error *error);

#endif
