#ifndef PINT_METHODS_AVERAGING_INPUT_H
#define PINT_METHODS_AVERAGING_INPUT_H

#include "command/prediction.h"
#include "methods/averaging/frequencies.h"

#include <pintbound/averaging.h>

/* From a list, a file, arrays or the spectrum of L. */
pint_status pint_read_frequencies(pint_prediction *p, const pint_averaging_options *options,
                                  pint_frequencies *set);

#endif
