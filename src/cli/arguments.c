/* Option tables to argp, and argp's findings into the options' structs. */
#include "cli/arguments.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

#include <argp.h>
#include <errno.h>
#include <string.h>

enum { MOST_OPTIONS = 80, FIRST_KEY = 1000 };

#define SOURCE(field) offsetof(pint_spectrum_source, field)
static const cli_option spectrum_options[] = {
    {"eigenvalues", "FILE", CLI_FILES, SOURCE(eigenvalues),
     "Eigenvalues of L in u' = Lu; - is standard input"},
    {"stepper-eigenvalues", "FILE", CLI_FILES, SOURCE(stepper_eigenvalues),
     "Eigenvalues of the time stepper: a row per mode, a column per level"},
    {"matrix", "FILE", CLI_FILES, SOURCE(matrix), "L, as Matrix Market, .npy or dense text"},
    {"model", "NAME:KEY=VALUE,...", CLI_TEXT, SOURCE(model),
     "heat, advection, advection-diffusion or wave, with n, dim, length, bc, nu, nu2, nu3, speed, "
     "stencil"},
    {"region", "R", CLI_TEXT, SOURCE(region),
     "A set of z = dt*eigenvalue: negative-real, imaginary, sector:DEGREES, interval:A,B or "
     "box:RE0,RE1,IM0,IM1,NRE,NIM"},
    {"imag", "FILE", CLI_FILES, SOURCE(imag), "The imaginary parts, in the same shape"},
    {"mass", "FILE", CLI_FILES, SOURCE(mass), "M in M u' = Lu"},
    {"negate", NULL, CLI_FLAG, SOURCE(negate), "The data is for u' + Au = 0"},
    {"enclosure", NULL, CLI_FLAG, SOURCE(enclosure), "Bound over the matrix's numerical range"},
    {"modal", NULL, CLI_FLAG, SOURCE(modal),
     "Use the matrix's eigenvalues alone: an estimate unless it is normal"},
    {"keep-boundary-rows", NULL, CLI_FLAG, SOURCE(keep_boundary_rows),
     "Do not remove Dirichlet rows or constraints"},
    {"columns", "RE[,IM]", CLI_TEXT, SOURCE(columns), "The columns to read, counted from 1"},
    {"layout", "values|transposed", CLI_TEXT, SOURCE(layout),
     "Every number is an eigenvalue; or rows and columns are swapped"},
    {"decimal", "point|comma", CLI_TEXT, SOURCE(decimal),
     "The decimal mark, where the file leaves it open"},
    {0}};

#define COMMON(field) offsetof(cli_common, field)
static const cli_option output_options[] = {
    {"format", "F", CLI_TEXT, COMMON(format), "table, json, csv, markdown or latex (table)"},
    {"output", "FILE", CLI_TEXT, COMMON(output), "Write the report there"},
    {"help", NULL, CLI_FLAG, COMMON(help), "Show this help"},
    {0}};
static const cli_option per_mode_option[] = {
    {"per-mode", "FILE", CLI_TEXT, COMMON(per_mode), "Write every mode's figures, as .csv or .npy"},
    {0}};
static const cli_option plot_option[] = {
    {"plot", "FILE", CLI_TEXT, COMMON(plot), "Draw a picture, as .svg, .png or .pdf"}, {0}};
static const cli_option vary_option[] = {
    {"vary", "'KEY=A B; ...'", CLI_TEXT, COMMON(vary),
     "One table for every combination of these options' values"},
    {0}};
static const cli_option speed_options[] = {
    {"threads", "N", CLI_COUNT, COMMON(threads), "Threads (OpenMP's default)"},
    {"vectors", "V", CLI_TEXT, COMMON(vectors), "auto, baseline, avx2 or avx512 (auto)"},
    {0}};

typedef struct parser {
    pint_arena *arena;
    const cli_command *command;
    const char *invocation;
    cli_arguments *arguments;
    struct argp_option table[MOST_OPTIONS];
    int entries, group;
    const cli_option *options[MOST_OPTIONS];
    const char *names[MOST_OPTIONS];
    void *targets[MOST_OPTIONS];
    bool seen[MOST_OPTIONS];
    int count;
    pint_status status;
    pint_error *error;
} parser;

static void add_group(parser *p, const char *heading, const cli_option *options, void *target) {
    if (heading && options)
        p->table[p->entries++] = (struct argp_option){.doc = heading};
    for (const cli_option *option = options; option && option->name; option++) {
        p->table[p->entries++] = (struct argp_option){
            option->name, FIRST_KEY + p->count, option->argument, 0, option->help, 0};
        p->options[p->count] = option;
        p->names[p->count] = option->name;
        p->targets[p->count++] = target;
    }
}

pint_status cli_store(const cli_option *option, const char *text, void *field, pint_error *error) {
    char name[40];
    snprintf(name, sizeof name, "--%s", option->name);
    if (option->kind == CLI_FLAG) {
        *(int *)field = 1;
    } else if (option->kind == CLI_TEXT || option->kind == CLI_FILES) {
        *(const char **)field = text;
        if (!*text)
            return pint_bad_usage(error, "%s is empty; give it a %s", name, option->argument);
    } else if (option->kind == CLI_STEPS && pint_same_name(text, "inf")) {
        *(int64_t *)field = PINT_STEPS_INFINITE;
    } else if (option->kind == CLI_STEPS || option->kind == CLI_COUNT) {
        return pint_parse_count(name, text, 1, PINT_MAX_STEPS, field, error);
    } else {
        PINT_TRY(pint_parse_real(name, text, field, error));
        if (*(double *)field < 0 || (*(double *)field == 0 && option->kind == CLI_POSITIVE))
            return pint_bad_usage(error, "%s must be %s 0, not %.80s", name,
                                  option->kind == CLI_POSITIVE ? "above" : "at least", text);
    }
    return PINT_OK;
}

static void note_inputs(parser *p, const char *text) {
    const pint_strings pieces = pint_split(p->arena, text, ',');
    pint_strings_add(p->arena, &p->arguments->inputs, text);
    for (size_t i = 0; i < pieces.count; i++)
        pint_strings_add(p->arena, &p->arguments->inputs,
                         strcmp(pieces.items[i], "-") == 0
                             ? "/dev/stdin"
                             : pieces.items[i] + strspn(pieces.items[i], " "));
}

/* Any word of --vary may be a file. */
static void note_varied_inputs(parser *p) {
    for (const char *word = p->arguments->common.vary; *word; word += strspn(word, " =;")) {
        const int length = (int)strcspn(word, " =;");
        const char *copy = pint_printf(p->arena, "%.*s", length, word);
        if (copy && length)
            note_inputs(p, copy);
        word += length;
    }
}

static pint_status take(parser *p, int key, const char *text) {
    if (key == ARGP_KEY_ARG) {
        if (!p->command->argument || p->arguments->argument)
            return pint_bad_usage(
                p->error,
                "'%.80s' belongs to no option; lists take commas and no spaces. See `%s --help`",
                text, p->invocation);
        p->arguments->argument = text;
        note_inputs(p, text);
        return PINT_OK;
    }
    const int index = key - FIRST_KEY;
    if (p->seen[index])
        return pint_bad_usage(p->error, "--%s is given twice; keep one", p->names[index]);
    if (p->options[index]->kind == CLI_FILES)
        note_inputs(p, text);
    p->seen[index] = true;
    p->arguments->has_source |= p->targets[index] == &p->arguments->source;
    return cli_store(p->options[index], text, (char *)p->targets[index] + p->options[index]->offset,
                     p->error);
}

static error_t on_argument(int key, char *text, struct argp_state *state) {
    parser *p = state->input;
    if (key != ARGP_KEY_ARG && (key < FIRST_KEY || key >= FIRST_KEY + p->count))
        return ARGP_ERR_UNKNOWN;
    p->status = take(p, key, text);
    return p->status == PINT_OK ? 0 : EINVAL;
}

/* Argp would accept abbreviations, which a later option could make ambiguous. */
static pint_status check_spelling(parser *p, int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (argv[i][0] != '-' || !argv[i][1])
            continue;
        char name[64];
        const char *word = argv[i] + strspn(argv[i], "-");
        snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
        int index = 0;
        while (index < p->count && strcmp(name, p->names[index]) != 0)
            index++;
        if (index == p->count || word != argv[i] + 2)
            return pint_bad_usage(
                p->error, "%s has no option %.80s; did you mean --%s? See `%s --help`",
                p->command->name, argv[i], pint_nearest_name(name, p->names, (size_t)p->count),
                p->invocation);
        const char *needs = p->options[index]->argument;
        if (!needs && strchr(word, '='))
            return pint_bad_usage(p->error, "--%s takes no value", name);
        if (needs && !strchr(word, '=') && (++i == argc || pint_starts_with(argv[i], "--")))
            return pint_bad_usage(p->error, "--%s needs a value: --%s %s", name, name, needs);
    }
    return PINT_OK;
}

static void *new_options(pint_arena *arena, const cli_command *command) {
    size_t *options = pint_alloc(arena, command->options_size + sizeof(size_t), 1);
    if (options)
        *options = command->options_size;
    return options;
}

pint_status cli_parse(pint_arena *arena, const cli_command *command, const char *invocation,
                      bool speaks, int argc, char **argv, cli_arguments *arguments,
                      pint_error *error) {
    const cli_command *base = command->predictor ? command->predictor : command;
    *arguments = (cli_arguments){.source.size = sizeof arguments->source,
                                 .options = new_options(arena, base),
                                 .solver_options = new_options(arena, command)};
    parser p = {.arena = arena,
                .command = command,
                .invocation = invocation,
                .arguments = arguments,
                .error = error};
    const bool takes_spectrum = command->takes & (CLI_SPECTRUM | CLI_SPECTRUM_OPTIONAL);
    add_group(&p,
              "The spectrum, from exactly one source:", takes_spectrum ? spectrum_options : NULL,
              &arguments->source);
    add_group(&p, "The method (a list has a value per level, and its last serves the rest):",
              base->options, arguments->options);
    add_group(&p, "The real solver:", command->predictor ? command->options : NULL,
              arguments->solver_options);
    add_group(&p, "Output and speed:", output_options, &arguments->common);
    add_group(&p, NULL, command->takes & CLI_PER_MODE ? per_mode_option : NULL, &arguments->common);
    add_group(&p, NULL, command->takes & CLI_PLOT ? plot_option : NULL, &arguments->common);
    add_group(&p, NULL, base->options ? vary_option : NULL, &arguments->common);
    add_group(&p, NULL, takes_spectrum ? speed_options : NULL, &arguments->common);
    const struct argp argp = {p.table, on_argument, command->argument, command->summary, NULL,
                              NULL,    NULL};
    char *name = pint_printf(arena, "%s", invocation);
    if (arena->failed)
        return pint_no_memory(error);
    for (int i = 1; i < argc; i++)
        arguments->common.help |= strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0;
    if (arguments->common.help && speaks) {
        argp_help(&argp, stdout, ARGP_HELP_SHORT_USAGE | ARGP_HELP_PRE_DOC | ARGP_HELP_LONG, name);
        printf("\nExample:\n  %s %s\n", invocation, command->example);
    }
    if (arguments->common.help)
        return PINT_OK;
    PINT_TRY(check_spelling(&p, argc, argv));
    if (argp_parse(&argp, argc, argv, ARGP_SILENT, NULL, &p) != 0 && p.status == PINT_OK)
        return pint_no_memory(error);
    if (arguments->common.vary)
        note_varied_inputs(&p);
    return arena->failed ? pint_no_memory(error) : p.status;
}
