#include "cli/generate.h"
#include "command/source.h"

#include <stdio.h>

static void put_cell(const char *text) {
    for (; *text; text++) {
        if (*text == '|' || *text == '*')
            putchar('\\');
        putchar(*text);
    }
}

static void put_option(const pint_option *option, bool *opened) {
    fputs(*opened ? "| `--" : "\n| Option | Meaning | Default |\n|---|---|---|\n| `--", stdout);
    *opened = true;
    fputs(option->name, stdout);
    fputs(option->argument ? " " : "", stdout);
    put_cell(pint_or_empty(option->argument));
    fputs("` | ", stdout);
    put_cell(option->help);
    fputs(" | ", stdout);
    put_cell(pint_or_empty(option->fallback));
    puts(" |");
}

static void put_keys(const pint_key *keys) {
    puts("\n| Key | Meaning |\n|---|---|");
    for (const pint_key *key = keys; key->name; key++) {
        printf("| `%s` | ", key->name);
        put_cell(key->meaning);
        puts(" |");
    }
}

static void put_shared(const pint_invocation *first) {
    puts("# Reference\n\nThis page is printed by `pintbound --reference` and `pintbound-mpi "
         "--reference`. A list has a value\nfor each level, finest first, and its last serves the "
         "rest. In a key, # stands for a number or a name.");
    for (int source = 1; source >= 0; source--) {
        bool opened = false;
        puts(source ? "\n## The problem" : "\n## Output and speed");
        for (const pint_slot *slot = first->slots; slot < first->slots + first->count; slot++)
            if (source ? slot->group == PINT_SOURCE_GROUP : slot->group >= PINT_OUTPUT_GROUP)
                put_option(slot->option, &opened);
        if (source)
            put_keys(pint_source_keys);
    }
}

pint_status cli_print_reference(const cli_program *program, pint_arena *arena, pint_error *error) {
    pint_invocation first;
    pint_invocation v;
    PINT_TRY(pint_invocation_begin_in_memory(arena, pint_commands[0], &first, error));
    if (!program->solvers)
        put_shared(&first);
    const char *prefix = program->solvers ? "validate " : "";
    for (const pint_command *const *c = program->solvers ? program->solvers : pint_commands; *c;
         c++) {
        PINT_TRY(pint_invocation_begin_in_memory(arena, *c, &v, error));
        printf("\n## %s%s\n\n%s%s\n\n    %s %s%s %s\n", prefix, (*c)->name, (*c)->summary,
               program->solvers ? " It takes the options of its prediction too." : "",
               program->name, prefix, (*c)->name, (*c)->example);
        bool opened = false;
        for (const pint_slot *slot = v.slots; slot < v.slots + v.count; slot++)
            if (cli_is_own(*c, slot, &first))
                put_option(slot->option, &opened);
        put_keys((*c)->keys);
    }
    return PINT_OK;
}
