/* The eigenvalues of a matrix or a pair, found in its independent parts. */
#ifndef PINT_SPECTRUM_EIGENVALUES_H
#define PINT_SPECTRUM_EIGENVALUES_H

#include "spectrum/spectrum.h"

/* Makes the spectrum the list of those of ->matrix and ->mass, which is positive definite. */
pint_status pint_find_eigenvalues(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

#endif
