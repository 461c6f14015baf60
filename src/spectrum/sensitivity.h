/* What the rounding of a matrix does to a run, where it is analysed without its eigenvalues. */
#ifndef PINT_SPECTRUM_SENSITIVITY_H
#define PINT_SPECTRUM_SENSITIVITY_H

#include "spectrum/spectrum.h"

/* About the relative change of a run of this length if each entry of L moves by its last bit. It is
 * large where fast rates cancel to leave slow ones, and small on a mesh that is merely graded. */
pint_status pint_rounding_effect(const pint_spectrum *s, double horizon, double *effect,
                                 pint_error *error);

#endif
