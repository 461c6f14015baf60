/* From the first words of the command line to a command, and from its outcome to an exit status. */
#include "cli/execute.h"
#include "cli/output.h"
#include "core/names.h"

#include <string.h>

enum { MOST_COMMANDS = 32, EXIT_BAD_DATA = 1, EXIT_BAD_USAGE = 2, EXIT_BROKEN_BOUND = 3 };

static void list_commands(const char *invocation, const cli_command *const *commands,
                          FILE *stream) {
    fprintf(
        stream,
        "Usage: %s COMMAND [OPTION...]\nPredicts how fast parallel-in-time methods converge.\n\n",
        invocation);
    for (size_t i = 0; i == 0 || commands[i]; i++)
        fprintf(stream, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    if (commands == cli_commands)
        fprintf(stream, "  %-10s %s\n", "validate",
                "Run the real solver beside its prediction (pintbound-mpi).");
    fprintf(stream, "\n`%s COMMAND --help` lists its options. Example:\n  %s %s %s\n", invocation,
            invocation, commands[0]->name, commands[0]->example);
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static pint_status dispatch(const cli_program *program, pint_arena *arena, int argc, char **argv,
                            bool *broken, pint_error *error) {
    const bool speaks = program->run.rank == 0;
    const bool validating = argc > 1 && strcmp(argv[1], "validate") == 0;
    if (validating && !program->solvers)
        return pint_bad_usage(
            error, "the real solvers need MPI: run `mpirun -n P pintbound-mpi validate ...`");
    const cli_command *const *commands = validating ? program->solvers : cli_commands;
    const char *prefix = validating ? "pintbound-mpi validate" : program->name;
    argc -= 1 + validating;
    argv += 1 + validating;
    if (argc < 1 || asks_for_help(argv[0])) {
        if (speaks)
            list_commands(prefix, commands, argc < 1 ? stderr : stdout);
        return argc < 1 ? pint_bad_usage(error, "name a command") : PINT_OK;
    }
    if (strcmp(argv[0], "--version") == 0) {
        if (speaks)
            printf("pintbound %s\n", pint_version());
        return PINT_OK;
    }
    const char *names[MOST_COMMANDS];
    size_t count = 0;
    for (; commands[count]; count++)
        names[count] = commands[count]->name;
    int index = 0;
    PINT_TRY(
        pint_choose(validating ? "validate" : "command", argv[0], names, count, &index, error));
    const char *invocation = pint_printf(arena, "%s %s", prefix, commands[index]->name);
    cli_arguments arguments;
    PINT_TRY(invocation ? cli_parse(arena, commands[index], invocation, speaks, argc, argv,
                                    &arguments, error)
                        : pint_no_memory(error));
    return arguments.common.help ? PINT_OK
                                 : cli_execute(program, commands[index], &arguments, broken, error);
}

int cli_main(const cli_program *program, int argc, char **argv) {
    cli_fill_closed_streams();
    pint_arena arena = {0};
    pint_error error = {0};
    bool broken = false;
    pint_status status = pint_leave(&arena, dispatch(program, &arena, argc, argv, &broken, &error));
    if (status == PINT_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = pint_fail(&error, PINT_FAILED, "cannot write to standard output");
    if (status == PINT_OK)
        return broken ? EXIT_BROKEN_BOUND : 0;
    if (program->run.rank == 0)
        cli_say("", error.message);
    return status == PINT_BAD_USAGE ? EXIT_BAD_USAGE : EXIT_BAD_DATA;
}
