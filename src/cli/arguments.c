#include "cli/arguments.h"

#include "core/names.h"
#include "report/legend.h"
#include "report/snippet.h"

#include <argp.h>
#include <errno.h>
#include <string.h>

enum { FIRST_KEY = 1000, MOST_ENTRIES = PINT_MOST_OPTIONS + PINT_GROUPS + 3 };

static bool is_common(const pint_slot *slot) {
    return pint_place_in(
               "matrix mass eigenvalues model system frequencies steps dt t-end tol method coarsen "
               "levels relax processors solver log nodes variant stencil cfl points format plot",
               slot->option->name) >= 0;
}

/* The common options come first, under a heading of their own. */
static void fill_table(const pint_invocation *v, struct argp_option *table) {
    static const char *const headings[PINT_GROUPS] = {
        "Other sources of the problem, and how to read them:", "More on the method:",
        "The real solver:", "More output:", "Studies and speed:"};
    const char *heading = NULL;
    for (int common = 1; common >= 0; common--)
        for (size_t i = 0; i < v->count; i++) {
            const pint_slot *slot = &v->slots[i];
            const char *own =
                common ? "Common options (a list has a value per level; its last serves the rest):"
                       : headings[slot->group];
            if (is_common(slot) != common)
                continue;
            if (own != heading)
                *table++ = (struct argp_option){.doc = heading = own};
            *table++ = (struct argp_option){slot->option->name,
                                            FIRST_KEY + (int)i,
                                            slot->option->argument,
                                            0,
                                            pint_option_help(v->arena, slot->option),
                                            0};
        }
    *table = (struct argp_option){"help", FIRST_KEY - 1, .doc = "Show this help"};
}

pint_status cli_print_help(const pint_invocation *v, const char *words, pint_error *error) {
    struct argp_option table[MOST_ENTRIES] = {{0}};
    fill_table(v, table);
    char *name = pint_printf(v->arena, "%s", words);
    if (v->arena->failed)
        return pint_no_memory(error);
    const struct argp argp = {table, .args_doc = v->command->argument, .doc = v->command->summary};
    argp_help(&argp, stdout, ARGP_HELP_SHORT_USAGE | ARGP_HELP_PRE_DOC, name);
    pint_report *example = pint_report_new("");
    if (example)
        pint_add_snippet(example, PINT_SHELL,
                         pint_text(v->arena, "  %s %s\n", words, v->command->example));
    printf("\nExample:\n%s\n", pint_or_empty(pint_report_note(example, 0)));
    pint_report_free(example);
    argp_help(&argp, stdout, ARGP_HELP_LONG, name);
    return PINT_OK;
}

typedef struct parser {
    pint_invocation *invocation;
    const char *words;
    pint_status status;
    pint_error *error;
} parser;

static pint_status take_word(const parser *p, const char *text) {
    pint_invocation *v = p->invocation;
    pint_slot *slot = v->command->argument ? pint_find_slot(v, v->command->options->name) : NULL;
    if (!slot || slot->text)
        return pint_bad_usage(
            p->error,
            "'%.80s' belongs to no option; lists take commas and no spaces. See `%s --help`", text,
            p->words);
    return pint_fill_slot(slot, text, p->error);
}

static error_t on_argument(int key, char *text, struct argp_state *state) {
    parser *p = state->input;
    if (key == ARGP_KEY_ARG)
        p->status = take_word(p, text);
    else if (key >= FIRST_KEY && key < FIRST_KEY + (int)p->invocation->count)
        p->status = pint_fill_slot(&p->invocation->slots[key - FIRST_KEY], text, p->error);
    else
        return ARGP_ERR_UNKNOWN;
    return p->status == PINT_OK ? 0 : EINVAL;
}

/* Argp would accept abbreviations, which a later option could make ambiguous. */
static pint_status check_spelling(const parser *p, int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (argv[i][0] != '-' || !argv[i][1])
            continue;
        char name[64];
        const char *word = argv[i] + strspn(argv[i], "-");
        snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
        const pint_slot *slot = pint_find_slot(p->invocation, name);
        const char *others = slot ? NULL : pint_commands_with(p->invocation, name);
        if (others)
            return pint_bad_usage(p->error,
                                  "%s has no option --%s, which is for %s; see `%s --help`",
                                  p->invocation->command->name, name, others, p->words);
        if (!slot || word != argv[i] + 2 || strchr(name, '_'))
            return pint_bad_usage(p->error,
                                  "%s has no option %.80s; did you mean --%s? See `%s --help`",
                                  p->invocation->command->name, argv[i],
                                  pint_nearest_option(p->invocation, name), p->words);
        const char *needs = slot->option->argument;
        if (!needs && strchr(word, '='))
            return pint_bad_usage(p->error, "--%s takes no value", name);
        if (needs && !strchr(word, '=') && (++i == argc || pint_starts_with(argv[i], "--")))
            return pint_bad_usage(p->error, "--%s needs a value: --%s %s", name, name, needs);
    }
    return PINT_OK;
}

pint_status cli_parse(pint_invocation *invocation, const char *words, int argc, char **argv,
                      pint_error *error) {
    struct argp_option table[MOST_ENTRIES] = {{0}};
    parser p = {invocation, words, PINT_OK, error};
    fill_table(invocation, table);
    PINT_TRY(check_spelling(&p, argc, argv));
    if (argp_parse(&(struct argp){table, .parser = on_argument}, argc, argv, ARGP_SILENT, NULL,
                   &p) != 0 &&
        p.status == PINT_OK)
        return pint_no_memory(error);
    return p.status;
}
