/* What the method's description points to. */
#ifndef PINT_METHODS_PFASST_PREDICT_H
#define PINT_METHODS_PFASST_PREDICT_H

#include "command/contest.h"
#include "methods/pfasst/run/controller.h"

#include <pintbound/pfasst.h>

pint_status pint_predict_pfasst(pint_prediction *p, const void *given);
extern const pint_contender pint_pfasst_contenders[];
extern const pint_program pint_pysdc;
/* Records the input in `report`. */
pint_status pint_parse_control(const pint_forecast_options *options, int levels,
                               pint_report *report, pint_sdc_control *control, pint_error *error);
pint_status pint_forecast_pysdc(pint_prediction *p, const pint_program *self,
                                const pint_forecast_options *options, pint_log_forecast *expected);
pint_status pint_tune_pysdc(pint_prediction *p, const pint_program *self,
                            const pint_tune_options *options, const pint_forecast_options *shared);

#endif
