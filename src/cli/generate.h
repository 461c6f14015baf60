/* Files that are made from the descriptions of the commands, on standard output. */
#ifndef PINT_CLI_GENERATE_H
#define PINT_CLI_GENERATE_H

#include "cli/program.h"
#include "command/invocation.h"

pint_status cli_print_man_page(const cli_program *program, pint_arena *arena, pint_error *error);
pint_status cli_print_completion(const cli_program *program, pint_arena *arena, pint_error *error);

/* The same as the man page, in Markdown: docs/reference.md is that of both programs in turn. */
pint_status cli_print_reference(const cli_program *program, pint_arena *arena, pint_error *error);

/* Whether an option is described under its command, and not with those of the `first` that all
 * share. */
static inline bool cli_is_own(const pint_command *command, const pint_slot *slot,
                              pint_invocation *first) {
    if (slot->group == PINT_OUTPUT_GROUP)
        return !pint_find_slot(first, slot->option->name);
    return slot->group == (command->solve ? PINT_SOLVER_GROUP : PINT_METHOD_GROUP);
}

#endif
