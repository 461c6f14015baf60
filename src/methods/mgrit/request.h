/* Which figures are asked for. */
#ifndef PINT_METHODS_MGRIT_REQUEST_H
#define PINT_METHODS_MGRIT_REQUEST_H

#include "command/prediction.h"
#include "methods/mgrit/norm/figures.h"

#include <pintbound/mgrit.h>

/* In a request, beside the bounds. */
enum { PINT_SHARP_COUNT = PINT_BOUND_BIT(PINT_BOUNDS), PINT_TYPICAL_COUNT = 2 * PINT_SHARP_COUNT };

pint_status pint_parse_request(pint_prediction *p, const pint_mgrit_options *options,
                               pint_bounds_request *request);

#endif
