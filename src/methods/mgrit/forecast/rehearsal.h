/* A log from running the solver's cycle at full size, where no small problem stands for the run. */
#ifndef PINT_METHODS_MGRIT_FORECAST_REHEARSAL_H
#define PINT_METHODS_MGRIT_FORECAST_REHEARSAL_H

#include "methods/mgrit/forecast/settings.h"
#include "spectrum/run_data.h"

bool pint_needs_rehearsal(const pint_prediction *p, const pint_run_settings *settings,
                          const char *coarsen_space);

/* Fills in the residuals and the floor, and the hierarchy's transfers. */
pint_status pint_rehearse_log(pint_prediction *p, pint_run_settings *settings, pint_run_request run,
                              const char *coarsen_space, pint_log_forecast *expected);

#endif
