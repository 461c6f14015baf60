/* A matrix that is not normal has two bounds, from its eigenvalues and from its numerical range.
 * Either can be the smaller. */
#ifndef PINT_COMMAND_RIVAL_H
#define PINT_COMMAND_RIVAL_H

#include "command/command.h"

/* Runs the attempt on each, unless it takes the matrix whole, and keeps the better figures. */
pint_status pint_with_better_bound(pint_attempt *attempt, const pint_request *request,
                                   pint_report **report, pint_error *error);

#endif
