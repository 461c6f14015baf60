/* A bash function with a case for each command, and for each option that has words to offer. */
#include "cli/generate.h"
#include "command/invocation.h"
#include "stepper/catalogue.h"

static void put_names(const char *pattern, const pint_command *const *commands, const char *more) {
    printf("    %s) words='", pattern);
    for (; *commands; commands++)
        printf("%s ", (*commands)->name);
    printf("%s' ;;\n", more);
}

static pint_status put_cases(const char *prefix, const pint_command *const *commands,
                             pint_arena *arena, pint_error *error) {
    for (; *commands; commands++) {
        pint_invocation v;
        const char *name = pint_text(arena, "%s%s", prefix, (*commands)->name);
        PINT_TRY(pint_invocation_begin(arena, *commands, &v, error));
        printf("    '%s:-') words='--help", name);
        for (size_t i = 0; i < v.count; i++)
            printf(" --%s", v.slots[i].option->name);
        puts("' ;;");
        for (size_t i = 0; i < v.count; i++) {
            const pint_option *o = v.slots[i].option;
            if (o->kind == PINT_OPTION_STEPPERS && !o->choices)
                printf("    '%s:--%s' | '%s:%s') words=$steppers ;;\n", name, o->name, name,
                       o->name);
            else if (o->choices)
                printf("    '%s:--%s') words='%s' ;;\n", name, o->name, o->choices);
        }
    }
    return PINT_OK;
}

pint_status cli_print_completion(const cli_program *program, pint_arena *arena, pint_error *error) {
    const char *function = program->solvers ? "_pintbound_mpi" : "_pintbound";
    printf("# Bash completion, from `%s --completion`.\n%s() {\n    local steppers='",
           program->name, function);
    for (size_t i = 0; pint_listed_method(i); i++)
        printf("%s ", pint_listed_method(i));
    puts("'\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
         "    local command=${COMP_WORDS[1]}\n"
         "    [[ $command == validate ]] && ((COMP_CWORD > 2)) && command+=\" ${COMP_WORDS[2]}\"\n"
         "    [[ $word == -* ]] && before=-\n"
         "    ((COMP_CWORD == 1)) && command=\n"
         "    case $command:$before in");
    put_names(":*", pint_commands, "validate");
    PINT_TRY(put_cases("", pint_commands, arena, error));
    if (program->solvers) {
        put_names("validate:*", program->solvers, "");
        PINT_TRY(put_cases("validate ", program->solvers, arena, error));
    }
    printf("    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- "
           "\"$word\")\n}\ncomplete -o default -F %s %s\n",
           function, program->name);
    return PINT_OK;
}
