/* `commands`: the descriptions, as a report. */

#include "command/invocation.h"
#include "command/prediction.h"
#include "command/source.h"

typedef struct entry {
    const char *kind, *name, *group, *type, *argument, *fallback, *choices, *help;
} entry;

static void add_entry(const pint_command *command, entry e, pint_report *report) {
    pint_record *row = pint_add_row(report);
    pint_put_text(row, "command", command->name);
    pint_put_text(row, "kind", e.kind);
    pint_put_text(row, "name", e.name);
    pint_put_text(row, "group", e.group);
    pint_put_text(row, "type", e.type);
    pint_put_text(row, "argument", e.argument);
    pint_put_text(row, "default", e.fallback);
    pint_put_text(row, "choices", e.choices);
    pint_put_text(row, "help", e.help);
}

static void add_keys(const pint_command *command, const pint_key *keys, pint_report *report) {
    for (const pint_key *key = keys; key && key->name; key++)
        add_entry(command,
                  (entry){"key", key->name, .argument = key->heading, .help = key->meaning},
                  report);
}

static pint_status describe_command(const pint_command *command, pint_report *report,
                                    pint_error *error) {
    static const char *const groups[] = {"problem", "method", "solver", "output", "run"};
    static const char *const types[] = {"text",  "files", "steppers", "number",   "number",
                                        "count", "steps", "flag",     "functions"};
    pint_invocation invocation;
    PINT_TRY(pint_invocation_begin_in_memory(&report->arena, command, &invocation, error));
    add_entry(
        command,
        (entry){"command", command->name, .argument = command->example, .help = command->summary},
        report);
    for (const pint_slot *slot = invocation.slots; slot < invocation.slots + invocation.count;
         slot++) {
        const pint_option *o = slot->option;
        add_entry(command,
                  (entry){"option", o->name, groups[slot->group], types[o->kind], o->argument,
                          o->fallback, o->choices, o->help},
                  report);
    }
    if (pint_takes_spectrum(command))
        add_keys(command, pint_source_keys, report);

    add_keys(command, command->keys, report);
    return PINT_OK;
}

typedef struct commands_options {
    size_t size;
    const char *command;
} commands_options;

static pint_status describe(pint_prediction *p, const void *given) {
    const char *name = ((const commands_options *)given)->command;
    const pint_command *only = NULL;
    if (name)
        PINT_TRY(pint_choose_command("command", pint_commands, name, &only, p->error));
    for (const pint_command *const *command = pint_commands; *command; command++)
        if (!only || *command == only)
            PINT_TRY(describe_command(*command, p->report, p->error));
    return PINT_OK;
}

static const pint_option own_options[] = {{"command", "NAME", PINT_OPTION_TEXT,
                                           offsetof(commands_options, command),
                                           .help = "The command to describe", .fallback = "all"},
                                          {0}};

static const pint_key keys[] = {
    {"command", "Command", "That the row belongs to"},
    {"kind", "Kind", "command, option or key"},
    {"name", "Name", "In a key, # stands for a number or a name"},
    {"group", "Group", "Of an option: problem, method, solver, output or run"},
    {"type", "Type",
     "Of an option: text, files, steppers, number, count, steps, flag or functions"},
    {"argument", "Argument",
     "The form of an option's value, a command's example, or a key's heading"},
    {"default", "Default", "Of an option"},
    {"choices", "Choices", "Words that an option takes"},
    {"help", "Help", "What it means"},
    {0}};

const pint_command pint_commands_command = {
    .name = "commands",
    .summary = "Describe every command, option and key.",
    .example = "spectrum --format markdown",
    .argument = "[NAME]",
    .options = own_options,
    .options_size = sizeof(commands_options),
    .keys = keys,
    .emphasis = {.topic = "The commands of pintbound and their options",
                 .shown = "command name help kind"},
    .predict = describe};
