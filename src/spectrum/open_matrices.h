/* The sources that are matrices, with all that goes with them. */
#ifndef PINT_SPECTRUM_OPEN_MATRICES_H
#define PINT_SPECTRUM_OPEN_MATRICES_H

#include "spectrum/spectrum.h"

pint_status pint_open_matrices(pint_spectrum *s, const pint_run *run, pint_error *error);

/* From s->as_read, under s->treatment. */
pint_status pint_analyse_matrices(pint_spectrum *s, const pint_run *run, pint_error *error);

#endif
