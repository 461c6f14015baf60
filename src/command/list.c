#include "command/command.h"
#include "command/source.h"

#include "core/names.h"

#include <string.h>

#define PINT_METHOD(name) extern const pint_command pint_##name##_command;
#include "methods/list.def"
#undef PINT_METHOD

extern const pint_command pint_forecast_command, pint_tune_command, pint_plan_command,
    pint_compare_command, pint_method_command, pint_spectrum_command, pint_commands_command;

const pint_command *const pint_commands[] = {
#define PINT_METHOD(name) &pint_##name##_command,
#include "methods/list.def"
    &pint_forecast_command, &pint_tune_command,     &pint_plan_command,     &pint_compare_command,
    &pint_method_command,   &pint_spectrum_command, &pint_commands_command, NULL};

pint_status pint_choose_command(const char *what, const pint_command *const *list, const char *name,
                                const pint_command **command, pint_error *error) {
    const char *names[PINT_COUNT(pint_commands)];
    size_t count = 0;
    for (; count < PINT_COUNT(names) && list[count]; count++)
        names[count] = list[count]->name;
    int index = 0;
    PINT_TRY(pint_choose(what, name, names, count, &index, error));
    *command = list[index];
    return PINT_OK;
}

const pint_command *pint_predictor_of(const pint_command *command) {
    for (size_t i = 0; command->solve && pint_commands[i]; i++)
        if (strcmp(pint_commands[i]->name, command->name) == 0)
            return pint_commands[i];
    return command;
}

pint_legend pint_legend_of(const pint_command *command) {
    const pint_command *base = pint_predictor_of(command);
    pint_legend legend = {{command->keys, base->keys, pint_source_keys}, base->emphasis};
    legend.emphasis.shown = command->emphasis.shown;
    if (command->emphasis.upper)
        legend.emphasis.upper = command->emphasis.upper;
    if (command->emphasis.figure)
        legend.emphasis.figure = command->emphasis.figure;
    return legend;
}
