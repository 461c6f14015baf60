/* The words of a command line, as the options of a command. */
#ifndef PINT_CLI_ARGUMENTS_H
#define PINT_CLI_ARGUMENTS_H

#include "command/invocation.h"

/* argv[0] is the command's name, and `words` what a user types to call it. */
pint_status cli_parse(pint_invocation *invocation, const char *words, int argc, char **argv,
                      pint_error *error);

pint_status cli_print_help(const pint_invocation *invocation, const char *words, pint_error *error);

#endif
