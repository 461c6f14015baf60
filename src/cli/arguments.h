#ifndef PINT_CLI_ARGUMENTS_H
#define PINT_CLI_ARGUMENTS_H

#include "cli/command.h"
#include "core/arena.h"

typedef struct cli_common {
    const char *format, *output, *per_mode, *plot, *vectors, *vary;
    int64_t threads;
    int help;
} cli_common;

typedef struct cli_arguments {
    pint_spectrum_source source;
    bool has_source;
    cli_common common;
    void *options, *solver_options;
    const char *argument;
    pint_strings inputs; /* all that may name a file to read */
} cli_arguments;

pint_status cli_store(const cli_option *option, const char *text, void *field, pint_error *error);

/* argv[0] is the command's name. With --help it prints that, if `speaks`, and reads no further. */
pint_status cli_parse(pint_arena *arena, const cli_command *command, const char *invocation,
                      bool speaks, int argc, char **argv, cli_arguments *arguments,
                      pint_error *error);

#endif
