/* From the user's matrices to modes or a region that bound them. */
#ifndef PINT_SPECTRUM_OPERATOR_H
#define PINT_SPECTRUM_OPERATOR_H

#include "spectrum/spectrum.h"

/* Of spectrum->matrix and ->mass, which it reduces to the unknowns that can have an error. */
pint_status pint_analyse_operator(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

#endif
