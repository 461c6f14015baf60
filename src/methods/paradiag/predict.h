/* What the method's description points to. */
#ifndef PINT_METHODS_PARADIAG_PREDICT_H
#define PINT_METHODS_PARADIAG_PREDICT_H

#include "command/contest.h"
#include "methods/paradiag/setting.h"

#include <pintbound/paradiag.h>

pint_status pint_predict_paradiag(pint_prediction *p, const void *given);
extern const pint_contender pint_paradiag_contenders[];
pint_status pint_paradiag_stand_in(pint_prediction *p, const pint_machine *machine,
                                   double *speedup);

pint_status pint_predict_geometric(pint_prediction *p, const pint_paradiag_options *options);
pint_status pint_predict_bvm(pint_prediction *p, const pint_paradiag_options *options);

#endif
