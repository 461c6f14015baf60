/* What the method's description points to. */
#ifndef PINT_METHODS_MGRIT_PREDICT_H
#define PINT_METHODS_MGRIT_PREDICT_H

#include "command/contest.h"
#include "methods/mgrit/forecast/solver.h"

#include <pintbound/mgrit.h>

pint_status pint_predict_mgrit(pint_prediction *p, const void *given);
extern const pint_contender pint_mgrit_contenders[];
pint_status pint_tune_mgrit(pint_prediction *p, const void *options);
/* The same summary, without the cost of proving the runners-up. */
pint_status pint_find_best_mgrit(pint_prediction *p, const void *options);

#endif
