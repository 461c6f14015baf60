/* --vary: one command for every combination of some options, gathered in one table. */
#ifndef PINT_COMMAND_VARY_H
#define PINT_COMMAND_VARY_H

#include "command/invocation.h"

/* Runs the command, for each combination if there is a text like "relax=F FCF; cycle=V F". */
pint_status pint_vary(pint_invocation *invocation, const pint_spectrum *spectrum,
                      const pint_run *run, pint_report **report, pint_error *error);

#endif
