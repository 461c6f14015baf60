/* The seconds of a step, from a pilot run or from the user's own stepper. */
#ifndef PINT_ADVISE_STEP_COST_H
#define PINT_ADVISE_STEP_COST_H

#include "command/prediction.h"

#include <pintbound/plan.h>

/* Of one fine step, or for pySDC one solve. Sets o->tune.solver, and *source to a clause. */
pint_status pint_cost_from_log(pint_prediction *p, pint_plan_options *o, double *seconds,
                               const char **source);

/* Times the stepper on the levels of `coarsen`, and sets o->tune.level_cost. */
pint_status pint_measure_cost(pint_prediction *p, pint_plan_options *o, const char *coarsen,
                              double *seconds);

#endif
