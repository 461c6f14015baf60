/* What other methods take from this one. */
#ifndef PINT_METHODS_ADVECTION_ADVECTION_H
#define PINT_METHODS_ADVECTION_ADVECTION_H

#include "command/prediction.h"

/* For an advection model, how far the fine solution is from the true one. */
pint_status pint_add_accuracy(pint_prediction *p);

#endif
