/* What the parts of `forecast` share. */
#ifndef PINT_ADVISE_FORECAST_H
#define PINT_ADVISE_FORECAST_H

#include "advise/programs.h"
#include "read/log.h"

extern const pint_command pint_forecast_command;

/* NULL if `forecast` has no such option. */
const pint_option *pint_forecast_option(const char *name);
/* Where all ones is a steady state, every setting would be done at once. So a NULL *initial then
 * becomes the name of another. */
pint_status pint_start_from_spike(pint_prediction *p, const char **initial);
/* The first lines of a run with these options, as rows with `logged` alone. */
pint_status pint_forecast_briefly(const pint_prediction *p, const pint_spectrum *problem,
                                  const pint_forecast_options *options, pint_report **report);

/* Says whether the run followed the forecast, and if not, looks for the cause. `problem` is the
 * spectrum before it was split. */
pint_status pint_compare_with_log(pint_prediction *p, const pint_spectrum *problem,
                                  const pint_program *program, const pint_forecast_options *options,
                                  const pint_log_forecast *expected, const pint_log *log);

/* As in "4,5,5". */
const char *pint_list_counts(pint_arena *arena, const int *counts, int64_t count);

#endif
