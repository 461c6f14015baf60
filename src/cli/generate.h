/* Files that are made from the descriptions of the commands, on standard output. */
#ifndef PINT_CLI_GENERATE_H
#define PINT_CLI_GENERATE_H

#include "cli/program.h"

pint_status cli_print_man_page(const cli_program *program, pint_arena *arena, pint_error *error);
pint_status cli_print_completion(const cli_program *program, pint_arena *arena, pint_error *error);

#endif
