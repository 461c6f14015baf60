#include "command/vary.h"
#include "core/host.h"
#include "read/memory.h"

#include <pintbound/call.h>
#include <string.h>

/* The value of arguments[*at], joined with those of the same name that follow it. */
static const char *value_from(pint_arena *arena, const pint_slot *slot,
                              const pint_argument *arguments, size_t count, size_t *at) {
    const pint_argument *first = &arguments[*at];
    const char *value = first->data ? first->data->name : first->text;
    while (pint_option_reads(slot->option) && value && *at + 1 < count &&
           strcmp(pint_or_empty(arguments[*at + 1].name), first->name) == 0) {
        const pint_argument *next = &arguments[++*at];
        value = pint_printf(arena, "%s,%s", value,
                            pint_or_empty(next->data ? next->data->name : next->text));
    }
    return value;
}

static pint_status take_arguments(pint_invocation *v, const pint_argument *arguments, size_t count,
                                  pint_error *error) {
    for (size_t i = 0; i < count; i++) {
        const char *name = pint_or_empty(arguments[i].name);
        pint_slot *slot = pint_find_slot(v, name);
        const char *others = slot ? NULL : pint_commands_with(v, name);
        if (others)
            return pint_bad_usage(error, "%s has no option '%s', which is for %s; leave it out",
                                  v->command->name, name, others);
        if (!slot)
            return pint_bad_usage(error, "%s has no option '%.80s'; did you mean '%s'?",
                                  v->command->name, name, pint_nearest_option(v, name));
        if (slot->group == PINT_OUTPUT_GROUP)
            return pint_bad_usage(error,
                                  "--%s is for the command line; here, use the report and pint_run",
                                  slot->option->name);
        if (arguments[i].data && (arguments[i].text || !pint_option_reads(slot->option)))
            return pint_bad_usage(error,
                                  "--%s: give an array only in place of a file, and without a text",
                                  slot->option->name);
        const char *value = value_from(v->arena, slot, arguments, count, &i);
        PINT_TRY(v->arena->failed ? pint_no_memory(error) : pint_fill_slot(slot, value, error));
    }
    return PINT_OK;
}

static pint_status gather_data(pint_arena *arena, const pint_argument *arguments, size_t count,
                               pint_run *run, pint_error *error) {
    for (size_t i = 0; i < count; i++) {
        const pint_data *data = arguments[i].data;
        if (!data)
            continue;
        bool clashes = !data->name || strchr(data->name, ',');
        const pint_data *const *all = run->data;
        for (size_t k = 0; !clashes && all && k < run->data_count; k++)
            clashes =
                all[k] && all[k] != data && strcmp(pint_or_empty(all[k]->name), data->name) == 0;
        if (clashes)
            return pint_bad_usage(error, "give each array a name of its own, without a comma");
        PINT_TRY(pint_add_data(arena, run, data, error));
    }
    return PINT_OK;
}

static pint_status call(pint_arena *arena, const char *name, const pint_argument *arguments,
                        size_t count, pint_run *run, pint_report **report, pint_error *error) {
    const pint_command *command = NULL;
    pint_invocation invocation;
    PINT_TRY(pint_choose_command("command", pint_commands, name, &command, error));
    PINT_TRY(pint_invocation_begin_in_memory(arena, command, &invocation, error));
    PINT_TRY(gather_data(arena, arguments, count, run, error));
    PINT_TRY(take_arguments(&invocation, arguments, count, error));
    PINT_TRY(pint_invocation_pace(&invocation, run, error));
    pint_spectrum *spectrum = NULL;
    PINT_TRY(pint_invocation_open(&invocation, run, &spectrum, error));
    const pint_status status = pint_vary(&invocation, spectrum, run, report, error);
    pint_spectrum_free(spectrum);
    return status;
}

pint_status pint_call(const char *command, const pint_argument *arguments, size_t count,
                      const pint_run *run, pint_report **report, pint_error *error) {
    if (!command || !report || (count && !arguments))
        return pint_bad_usage(
            error, "pint_call needs a command, its arguments and a place for the report");
    *report = NULL;
    pint_run own;
    PINT_TRY(pint_run_adopt(&own, run, error));
    pint_arena arena = {0};
    return pint_leave(&arena, call(&arena, command, arguments, count, &own, report, error));
}
