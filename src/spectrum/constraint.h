/* Mass matrices that are not positive definite. */
#ifndef PINT_SPECTRUM_CONSTRAINT_H
#define PINT_SPECTRUM_CONSTRAINT_H

#include "spectrum/spectrum.h"

/* Sets `weighs` and `singular` of the spectrum's pencil, and counts its constraints. */
pint_status pint_classify_mass(pint_spectrum *spectrum, pint_error *error);

/* The notes on such a mass, for a problem that keeps it. */
void pint_describe_mass(pint_spectrum *spectrum);

/* Restricts a problem with a singular mass to the unknowns that its constraints leave free, and
 * divides by a mass that is then still not definite. If it is too large for that, it is left
 * `unbounded`. */
pint_status pint_make_mass_definite(pint_spectrum *spectrum, pint_error *error);

#endif
