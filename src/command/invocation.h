/* One use of a command: its options as they are given by name, and then its run. */
#ifndef PINT_COMMAND_INVOCATION_H
#define PINT_COMMAND_INVOCATION_H

#include "command/command.h"

/* The options that are the same for all commands. */
typedef struct pint_common_options {
    const char *format, *output, *per_mode, *plot, *tableaux,
        *solution; /* only a front end can serve these */
    const char *show;
    int64_t digits;
    const char *vectors, *vary;
    int64_t threads;
} pint_common_options;

typedef enum pint_group {
    PINT_SOURCE_GROUP,
    PINT_METHOD_GROUP,
    PINT_SOLVER_GROUP,
    PINT_OUTPUT_GROUP,
    PINT_RUN_GROUP,
    PINT_GROUPS
} pint_group;

typedef struct pint_slot {
    const pint_option *option;
    pint_group group;
    void *target;
    const char *text; /* as given; empty for a flag, and NULL if it was not */
} pint_slot;

enum { PINT_MOST_OPTIONS = 96 };

/* It points into itself, so it must stay where it is. */
typedef struct pint_invocation {
    pint_arena *arena;
    const pint_command *command;
    pint_slot slots[PINT_MOST_OPTIONS];
    size_t count;
    pint_spectrum_source source;
    void *options, *solver_options;
    pint_common_options common;
} pint_invocation;

pint_status pint_invocation_begin(pint_arena *arena, const pint_command *command,
                                  pint_invocation *invocation, pint_error *error);

/* The same, with the options that only a program can give. */
pint_status pint_invocation_begin_in_memory(pint_arena *arena, const pint_command *command,
                                            pint_invocation *invocation, pint_error *error);

/* NULL if the command has no such option. An underscore is a hyphen. */
pint_slot *pint_find_slot(pint_invocation *invocation, const char *name);
const char *pint_nearest_option(const pint_invocation *invocation, const char *name);

/* The names of the commands that have an option which this one lacks. NULL if there are none, or
 * it is rather the start of one of its own. */
const char *pint_commands_with(const pint_invocation *invocation, const char *name);

/* `text` must outlive the invocation. */
pint_status pint_fill_slot(pint_slot *slot, const char *text, pint_error *error);

/* Puts --threads and --vectors into `run`. */
pint_status pint_invocation_pace(const pint_invocation *invocation, pint_run *run,
                                 pint_error *error);

/* *spectrum stays NULL if the command needs none, and none is given. */
pint_status pint_invocation_open(const pint_invocation *invocation, const pint_run *run,
                                 pint_spectrum **spectrum, pint_error *error);

/* Once, with the options as they stand. */
pint_status pint_invocation_run(const pint_invocation *invocation, const pint_spectrum *spectrum,
                                const pint_run *run, pint_report **report, pint_error *error);

#endif
