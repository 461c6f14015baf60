/* A prediction that may need a projection: on ever more vectors, until its answer stays. */
#ifndef PINT_COMMAND_SETTLE_H
#define PINT_COMMAND_SETTLE_H

#include "command/command.h"

pint_status pint_with_projection(pint_attempt *attempt, const pint_request *request,
                                 pint_report **report, pint_error *error);

#endif
