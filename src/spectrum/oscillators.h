/* M u'' + C u' + K u = 0 as a first-order problem in the energy norm. */
#ifndef PINT_SPECTRUM_OSCILLATORS_H
#define PINT_SPECTRUM_OSCILLATORS_H

#include "spectrum/spectrum.h"

/* From s->structure to s->matrix = [0 Ω; −Ω −C], in the undamped modes. */
pint_status pint_find_oscillators(pint_spectrum *s, const pint_run *run, pint_error *error);

#endif
