/* What the method's description points to. */
#ifndef PINT_METHODS_AVERAGING_PREDICT_H
#define PINT_METHODS_AVERAGING_PREDICT_H

#include "command/contest.h"

#include <pintbound/averaging.h>

pint_status pint_predict_averaging(pint_prediction *p, const void *given);
extern const pint_contender pint_averaging_contenders[];

#endif
