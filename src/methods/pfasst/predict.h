/* What the method's description points to. */
#ifndef PINT_METHODS_PFASST_PREDICT_H
#define PINT_METHODS_PFASST_PREDICT_H

#include "command/contest.h"
#include "command/program.h"

#include <pintbound/pfasst.h>

pint_status pint_predict_pfasst(pint_prediction *p, const void *given);
extern const pint_contender pint_pfasst_contenders[];
extern const pint_program pint_pfasst_programs[];
pint_status pint_tune_pysdc(pint_prediction *p, const void *options);

#endif
