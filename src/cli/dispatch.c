/* From the first words of the command line to a command, and from its outcome to an exit status. */
#include "cli/execute.h"
#include "cli/generate.h"
#include "cli/signals.h"
#include "core/names.h"

#include <string.h>

enum { EXIT_BAD_DATA = 1, EXIT_BAD_USAGE = 2, EXIT_BROKEN_BOUND = 3 };

static void list_commands(const char *invocation, const pint_command *const *commands,
                          FILE *stream) {
    fprintf(
        stream,
        "Usage: %s COMMAND [OPTION...]\nPredicts how fast parallel-in-time methods converge.\n\n",
        invocation);
    for (size_t i = 0; i == 0 || commands[i]; i++)
        fprintf(stream, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    if (commands == pint_commands)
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
    const pint_command *const *commands = validating ? program->solvers : pint_commands;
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
    if (strcmp(argv[0], "--man") == 0)
        return speaks ? cli_print_man_page(program, arena, error) : PINT_OK;
    if (strcmp(argv[0], "--reference") == 0)
        return speaks ? cli_print_reference(program, arena, error) : PINT_OK;
    if (strcmp(argv[0], "--completion") == 0)
        return speaks ? cli_print_completion(program, arena, error) : PINT_OK;
    const pint_command *command = NULL;
    PINT_TRY(pint_choose_command(validating ? "validate" : "command", commands, argv[0], &command,
                                 error));
    const char *words = pint_text(arena, "%s %s", prefix, command->name);
    pint_invocation invocation;
    PINT_TRY(pint_invocation_begin(arena, command, &invocation, error));
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return speaks ? cli_print_help(&invocation, words, error) : PINT_OK;
    PINT_TRY(cli_parse(&invocation, words, argc, argv, error));
    return cli_execute(program, &invocation, broken, error);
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
