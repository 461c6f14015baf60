/* A --method whose coarse levels are stencils or polynomials, as a problem whose steps are given.
 */
#ifndef PINT_COMMAND_GIVEN_STEPS_H
#define PINT_COMMAND_GIVEN_STEPS_H

#include "command/command.h"

bool pint_has_fitted_steps(const pint_request *request);

/* Makes the attempt on that problem. */
pint_status pint_with_fitted_steps(pint_attempt *attempt, const pint_request *request,
                                   pint_report **report, pint_error *error);

#endif
