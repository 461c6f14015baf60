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

pint_status pint_predict_gmres(pint_prediction *p, const pint_paradiag_options *options,
                               const pint_paradiag_setting *setting);

/* Opens the timing. *first_order tells that the modes are ±iω, and not those of L in u'' = Lu. */
pint_status pint_begin_numerov(pint_prediction *p, const pint_paradiag_options *options,
                               bool *first_order);

pint_status pint_predict_geometric(pint_prediction *p, const pint_paradiag_options *options);
pint_status pint_predict_bvm(pint_prediction *p, const pint_paradiag_options *options);

#endif
