#include "cli/generate.h"
#include "command/invocation.h"
#include "command/source.h"

#include <string.h>

static void put_roff(const char *text) {
    fputs("\\&", stdout);
    for (; *text; text++) {
        if (*text == '-' || *text == '\\')
            putchar('\\');
        if (*text == '\'')
            fputs("\\(aq", stdout);
        else
            putchar(*text);
    }
}

static void put_line(const char *before, const char *text) {
    fputs(before, stdout);
    put_roff(text);
    putchar('\n');
}

static void put_option(pint_arena *arena, const pint_option *option) {
    put_line(".TP\n\\fB",
             pint_text(arena, "--%s %s", option->name, pint_or_empty(option->argument)));
    put_line("\\fR", pint_option_help(arena, option));
}

static void put_options(const pint_invocation *v, unsigned groups) {
    for (const pint_slot *slot = v->slots; slot < v->slots + v->count; slot++)
        if (groups >> slot->group & 1)
            put_option(v->arena, slot->option);
}

static void put_keys(const pint_key *keys) {
    for (const pint_key *key = keys; key && key->name; key++) {
        put_line(".TP\n\\fI", key->name);
        put_line("\\fR", key->meaning);
    }
}

static pint_status put_command(const char *prefix, const pint_command *command, pint_arena *arena,
                               pint_error *error) {
    pint_invocation v;
    PINT_TRY(pint_invocation_begin(arena, command, &v, error));
    put_line(".SS ", command->name);
    put_line("", command->summary);
    put_line(".PP\n.EX\n", pint_text(arena, "%s %s %s", prefix, command->name, command->example));
    puts(".EE");
    pint_invocation first;
    PINT_TRY(pint_invocation_begin(arena, pint_commands[0], &first, error));
    for (const pint_slot *slot = v.slots; slot < v.slots + v.count; slot++)
        if (cli_is_own(command, slot, &first))
            put_option(arena, slot->option);
    puts(".PP\nKeys of the report:");
    put_keys(command->keys);
    return PINT_OK;
}

static pint_status put_predictions(pint_arena *arena, pint_error *error) {
    pint_invocation first;
    PINT_TRY(pint_invocation_begin(arena, pint_commands[0], &first, error));
    puts(".SH SYNOPSIS\n.B pintbound\n.I command\n.RI [ options ]\n.SH DESCRIPTION\n"
         "Reads the eigenvalues or the matrix of a problem u\\(aq = Lu, and bounds the convergence "
         "of a parallel-in-time method on it.\n"
         "A list has a value per level, finest first, and its last serves the rest.\n.SH THE "
         "PROBLEM");
    put_options(&first, 1U << PINT_SOURCE_GROUP);
    put_keys(pint_source_keys);
    puts(".SH OUTPUT AND SPEED");
    put_options(&first, 1U << PINT_OUTPUT_GROUP | 1U << PINT_RUN_GROUP);
    puts(".SH COMMANDS");
    for (const pint_command *const *command = pint_commands; *command; command++)
        PINT_TRY(put_command("pintbound", *command, arena, error));
    return PINT_OK;
}

static pint_status put_solvers(const pint_command *const *solvers, pint_arena *arena,
                               pint_error *error) {
    puts(".SH SYNOPSIS\n.B mpirun \\-n\n.I P\n.B pintbound\\-mpi\n.RB [ validate ]\n.I "
         "command\n.RI [ options ]\n.SH DESCRIPTION\n"
         "Shares a prediction among ranks, and with\n.B validate\nruns the real solver beside it. "
         "A solver takes the options of its prediction, and those below.\n.SH SOLVERS");
    for (; *solvers; solvers++)
        PINT_TRY(put_command("pintbound-mpi validate", *solvers, arena, error));
    return PINT_OK;
}

pint_status cli_print_man_page(const cli_program *program, pint_arena *arena, pint_error *error) {
    printf(".TH %s 1 \"\" \"pintbound %s\" \"User Commands\"\n.SH NAME\n%s \\- predict how fast "
           "parallel-in-time methods converge\n",
           program->name, pint_version(), program->name);
    PINT_TRY(program->solvers ? put_solvers(program->solvers, arena, error)
                              : put_predictions(arena, error));
    printf(".SH EXIT STATUS\n0 done, even if the method diverges; 1 bad data or a failed "
           "computation; 2 bad usage; 3 an observation broke a proven bound.\n"
           ".SH ENVIRONMENT\n.B OMP_NUM_THREADS\nis the default of\n.BR \\-\\-threads .\n.B "
           "COLUMNS\nis the width of a table.\n"
           ".SH SEE ALSO\n.BR %s (1),\nand the pages in\n.IR share/doc/pintbound .\n",
           program->solvers ? "pintbound" : "pintbound\\-mpi");
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}
