#ifndef PINT_CLI_EXECUTE_H
#define PINT_CLI_EXECUTE_H

#include "cli/arguments.h"
#include "cli/program.h"

/* Runs a parsed command and writes all its output. *broken tells that a proven bound failed. */
pint_status cli_execute(const cli_program *program, pint_invocation *invocation, bool *broken,
                        pint_error *error);

/* A line on standard error, with no control characters. */
void cli_say(const char *label, const char *text);

#endif
