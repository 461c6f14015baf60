/* `averaging` for a --system or a --problem, whose iterations can be predicted. */
#ifndef PINT_METHODS_AVERAGING_PREDICT_SYSTEM_H
#define PINT_METHODS_AVERAGING_PREDICT_SYSTEM_H

#include "command/prediction.h"
#include "methods/averaging/problem.h"
#include "methods/averaging/setting.h"

pint_status pint_predict_system(pint_prediction *p, const pint_averaging_options *options,
                                pint_cascade *cascade);

#endif
