/* What the method's description points to. */
#ifndef PINT_METHODS_ADVECTION_PREDICT_H
#define PINT_METHODS_ADVECTION_PREDICT_H

#include "command/answer.h"

#include <pintbound/advection.h>

pint_status pint_predict_advection(pint_prediction *p, const void *given);

#endif
