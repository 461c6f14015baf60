/* Where in time the worst error lives, and for how long a growing solution can be followed. */
#ifndef PINT_METHODS_MGRIT_VARYING_TROUBLE_H
#define PINT_METHODS_MGRIT_VARYING_TROUBLE_H

#include "command/prediction.h"
#include "methods/mgrit/propagator/propagator.h"

/* Adds PINT_TROUBLE_KEYS to the summary, with a sentence, and draws the error if `draws`. */
pint_status pint_find_trouble(pint_prediction *p, pint_propagator e, const pint_peak *peak,
                              bool draws);

#endif
