/* What the method's description points to. */
#ifndef PINT_METHODS_IDC_PREDICT_H
#define PINT_METHODS_IDC_PREDICT_H

#include "command/contest.h"

#include <pintbound/idc.h>

pint_status pint_predict_idc(pint_prediction *p, const void *given);
extern const pint_contender pint_idc_contenders[];

#endif
