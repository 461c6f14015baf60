/* What the method's description points to. */
#ifndef PINT_METHODS_STMG_PREDICT_H
#define PINT_METHODS_STMG_PREDICT_H

#include "command/contest.h"

#include <pintbound/stmg.h>

pint_status pint_predict_stmg(pint_prediction *p, const void *given);
/* Whether the two-grid factor can be found for this problem and method. */
bool pint_has_two_grid_factor(const pint_spectrum *spectrum, const pint_method *method);
extern const pint_contender pint_stmg_contenders[];

#endif
