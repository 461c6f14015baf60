/* Mass matrices that are not positive definite. */
#ifndef PINT_SPECTRUM_CONSTRAINT_H
#define PINT_SPECTRUM_CONSTRAINT_H

#include "spectrum/spectrum.h"

/* Restricts a problem with a singular mass to the unknowns that its constraints leave free, and
 * divides by a mass that is then still not definite. */
pint_status pint_make_mass_definite(pint_spectrum *spectrum, pint_error *error);

#endif
