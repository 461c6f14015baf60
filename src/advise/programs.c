#include "advise/programs.h"

#include "core/names.h"

#include <string.h>

static size_t list_programs(const pint_program **all) {
    size_t count = 0;
    for (const pint_command *const *method = pint_commands; *method; method++)
        for (const pint_program *const *own = (*method)->advice.programs; own && *own; own++) {
            assert(count < PINT_MOST_PROGRAMS);
            all[count++] = *own;
        }
    return count;
}

pint_dialects pint_all_dialects(void) {
    const pint_program *all[PINT_MOST_PROGRAMS];
    pint_dialects dialects = {{NULL}};
    for (size_t i = list_programs(all); i-- > 0;)
        dialects.of[i] = &all[i]->log;
    return dialects;
}

pint_status pint_choose_program(const char *name, const pint_program **program, pint_error *error) {
    const pint_program *all[PINT_MOST_PROGRAMS];
    const char *names[PINT_MOST_PROGRAMS];
    const size_t count = list_programs(all);
    for (size_t i = 0; i < count; i++)
        names[i] = all[i]->name;
    if (!name || !count)
        return pint_bad_usage(error, "give --solver, such as --solver xbraid, or a --log");
    int index = 0;
    PINT_TRY(pint_choose("--solver", name, names, count, &index, error));
    *program = all[index];
    return PINT_OK;
}

pint_status pint_refuse_foreign(pint_prediction *p, const char *who, const void *options,
                                const char *allowed) {
    for (const pint_option *option = p->command->options; option->name; option++)
        if (pint_option_is_set(option, options) &&
            !strstr(allowed, pint_text(&p->arena, " %s ", option->name)))
            return pint_bad_usage(p->error, "%s has nothing like --%s; leave it out", who,
                                  option->name);
    return PINT_OK;
}

bool pint_option_is_taken(const char *solver, const char *option) {
    const pint_program *program = NULL;
    return pint_choose_program(solver, &program, NULL) == PINT_OK && strstr(program->takes, option);
}
