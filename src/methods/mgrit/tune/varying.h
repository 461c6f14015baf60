/* The search for a problem that changes in time, where no closed form guides it. */
#ifndef PINT_METHODS_MGRIT_TUNE_VARYING_H
#define PINT_METHODS_MGRIT_TUNE_VARYING_H

#include "methods/mgrit/tune/space.h"

/* `options` are those of the space's solver, if it has one. */
pint_status pint_search_varying(const pint_space *space, const pint_forecast_options *options,
                                pint_ranking *ranking, pint_error *error);

#endif
