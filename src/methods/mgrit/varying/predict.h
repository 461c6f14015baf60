/* A row of `mgrit` for a problem that changes in time. */
#ifndef PINT_METHODS_MGRIT_VARYING_PREDICT_H
#define PINT_METHODS_MGRIT_VARYING_PREDICT_H

#include "command/prediction.h"
#include "methods/mgrit/norm/figures.h"

pint_status pint_add_varying_row(pint_prediction *p, const pint_hierarchy *h,
                                 pint_bounds_request request, int powers, bool last);

#endif
