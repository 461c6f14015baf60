/* Matrices that can be read in more than one way. */
#ifndef PINT_COMMAND_READINGS_H
#define PINT_COMMAND_READINGS_H

#include "command/command.h"

/* Runs the attempt, and again on the matrices read anew if its run shows that they were rounded or
 * reduced too far. */
pint_status pint_with_right_treatment(pint_attempt *attempt, const pint_request *request,
                                      pint_report **report, pint_error *error);

/* Where rows may be Dirichlet rows, runs it with and without them, and refuses unless both agree.
 */
pint_status pint_with_both_readings(pint_attempt *attempt, const pint_request *request,
                                    pint_report **report, pint_error *error);

#endif
