/* What the method's description points to. */
#ifndef PINT_METHODS_PARAREAL_PREDICT_H
#define PINT_METHODS_PARAREAL_PREDICT_H

#include "command/contest.h"

#include <pintbound/parareal.h>

pint_status pint_predict_parareal(pint_prediction *p, const void *given);
extern const pint_contender pint_parareal_contenders[];

#endif
