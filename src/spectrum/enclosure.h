/* A region that holds the numerical range of a matrix (Johnson 1978). */
#ifndef PINT_SPECTRUM_ENCLOSURE_H
#define PINT_SPECTRUM_ENCLOSURE_H

#include "spectrum/spectrum.h"

/* Makes the spectrum that region for ->matrix and ->mass, which is positive definite. */
pint_status pint_find_enclosure(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

#endif
