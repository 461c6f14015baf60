/* What the method's description points to. */
#ifndef PINT_METHODS_PARAEXP_PREDICT_H
#define PINT_METHODS_PARAEXP_PREDICT_H

#include "command/contest.h"

#include <pintbound/paraexp.h>

pint_status pint_predict_paraexp(pint_prediction *p, const void *given);
extern const pint_contender pint_paraexp_contenders[];

#endif
