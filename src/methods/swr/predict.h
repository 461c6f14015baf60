/* What the method's description points to. */
#ifndef PINT_METHODS_SWR_PREDICT_H
#define PINT_METHODS_SWR_PREDICT_H

#include "command/contest.h"

#include <pintbound/swr.h>

pint_status pint_predict_swr(pint_prediction *p, const void *given);
extern const pint_contender pint_swr_contenders[];

#endif
