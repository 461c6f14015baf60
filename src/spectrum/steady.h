/* Problems that leave a constant as it is, as periodic and Neumann ones do. A run from all ones
 * then holds that one mode, and shows nothing of the others. */
#ifndef PINT_SPECTRUM_STEADY_H
#define PINT_SPECTRUM_STEADY_H

#include "spectrum/spectrum.h"

/* The unknowns of such a problem, or of u alone if it is of second order. 0 for any other, and for
 * the user's own stepper. Unless the run starts at rest, the damping must leave it alone too. */
int64_t pint_steady_unknowns(const pint_spectrum *spectrum, bool at_rest);

/* Where every row of a matrix that was saved with few digits sums to zero within them, makes that
 * exact, so that a conserved quantity neither grows nor decays. */
pint_status pint_restore_constants(pint_spectrum *s, pint_error *error);

#endif
