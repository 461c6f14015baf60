#include "command/invocation.h"

#include "command/readings.h"
#include "command/source.h"
#include "core/limits.h"
#include "core/names.h"

#define COMMON(field) offsetof(pint_common_options, field)
static const pint_option output_options[] = {
    {"format", "F", PINT_OPTION_TEXT, COMMON(format), .help = "table, json, csv, markdown or latex",
     .fallback = "table", .choices = "table json csv markdown latex"},
    {"output", "FILE", PINT_OPTION_TEXT, COMMON(output), .help = "Write the report there"},
    {"show", "KEYS|all", PINT_OPTION_TEXT, COMMON(show), .help = "The columns of a table, in order",
     .fallback = "those that matter and fit", .choices = "all"},
    {"digits", "N", PINT_OPTION_COUNT, COMMON(digits),
     .help = "Round a table to so many digits, and its bounds outward",
     .fallback = "4; in LaTeX 3"},

    {0}};
static const pint_option per_mode_option[] = {
    {"per-mode", "FILE", PINT_OPTION_TEXT, COMMON(per_mode),
     .help = "Write every mode's figures, as .csv or .npy"},
    {0}};
static const pint_option plot_option[] = {{"plot", "FILE", PINT_OPTION_TEXT, COMMON(plot),
                                           .help = "Draw a picture, as .svg, .png or .pdf"},
                                          {0}};
static const pint_option tableaux_option[] = {
    {"tableaux", "PREFIX", PINT_OPTION_TEXT, COMMON(tableaux),
     .help = "Write the designed stepper of each level L to PREFIXL.json"},
    {0}};
static const pint_option solution_option[] = {
    {"solution", "FILE", PINT_OPTION_TEXT, COMMON(solution),
     .help = "Write t and u at the coarsest points, as .csv or .npy"},
    {0}};

static const pint_option vary_option[] = {
    {"vary", "'KEY=A B; ...'", PINT_OPTION_TEXT, COMMON(vary),
     .help = "One table for every combination of these options' values"},
    {0}};
static const pint_option speed_options[] = {
    {"threads", "N", PINT_OPTION_COUNT, COMMON(threads), .help = "Threads",
     .fallback = "OpenMP's default"},
    {"vectors", "V", PINT_OPTION_TEXT, COMMON(vectors), .help = "auto, baseline, avx2 or avx512",
     .fallback = "auto", .choices = "auto baseline avx2 avx512"},
    {0}};

static void add_group(pint_invocation *v, pint_group group, const pint_option *options,
                      void *target) {
    for (const pint_option *option = options;
         option && option->name && v->count < PINT_MOST_OPTIONS; option++)
        if (!option->changes || v->command->takes & PINT_TAKES_CHANGES)
            v->slots[v->count++] = (pint_slot){option, group, target, NULL};
}

static void *new_options(pint_arena *arena, const pint_command *command) {
    size_t *options = pint_alloc(arena, command->options_size + sizeof(size_t), 1);
    if (options)
        *options = command->options_size;
    return options;
}

pint_status pint_invocation_begin_in_memory(pint_arena *arena, const pint_command *command,
                                            pint_invocation *v, pint_error *error) {
    const pint_command *base = pint_predictor_of(command);
    *v = (pint_invocation){.arena = arena,
                           .command = command,
                           .source.size = sizeof v->source,
                           .options = new_options(arena, base),
                           .solver_options = new_options(arena, command)};
    if (pint_takes_spectrum(command))
        add_group(v, PINT_SOURCE_GROUP, pint_source_options, &v->source);
    add_group(v, PINT_METHOD_GROUP, base->options, v->options);
    if (command->solve)
        add_group(v, PINT_SOLVER_GROUP, command->options, v->solver_options);
    add_group(v, PINT_OUTPUT_GROUP, output_options, &v->common);
    if (command->takes & PINT_TAKES_PER_MODE)
        add_group(v, PINT_OUTPUT_GROUP, per_mode_option, &v->common);
    if (command->takes & PINT_TAKES_PLOT)
        add_group(v, PINT_OUTPUT_GROUP, plot_option, &v->common);
    if (command->takes & PINT_TAKES_TABLEAUX)
        add_group(v, PINT_OUTPUT_GROUP, tableaux_option, &v->common);
    if (command->takes & PINT_TAKES_SOLUTION)
        add_group(v, PINT_OUTPUT_GROUP, solution_option, &v->common);
    if (base->options && !base->argument)
        add_group(v, PINT_RUN_GROUP, vary_option, &v->common);
    if (pint_takes_spectrum(command))
        add_group(v, PINT_RUN_GROUP, speed_options, &v->common);
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_invocation_begin(pint_arena *arena, const pint_command *command,
                                  pint_invocation *v, pint_error *error) {
    PINT_TRY(pint_invocation_begin_in_memory(arena, command, v, error));
    size_t kept = 0;
    for (size_t i = 0; i < v->count; i++)
        if (!v->slots[i].option->in_memory)
            v->slots[kept++] = v->slots[i];
    v->count = kept;
    return PINT_OK;
}

static bool spells(const char *word, const char *name) {
    while (*name && (*word == *name || (*word == '_' && *name == '-'))) {
        word++;
        name++;
    }
    return !*word && !*name;
}

pint_slot *pint_find_slot(pint_invocation *v, const char *name) {
    for (size_t i = 0; i < v->count; i++)
        if (spells(name, v->slots[i].option->name))
            return &v->slots[i];
    return NULL;
}

const char *pint_nearest_option(const pint_invocation *v, const char *name) {
    const char *names[PINT_MOST_OPTIONS];
    for (size_t i = 0; i < v->count; i++)
        names[i] = v->slots[i].option->name;
    return pint_nearest_name(name, names, v->count);
}

const char *pint_commands_with(const pint_invocation *v, const char *name) {
    pint_invocation *other = PINT_NEW(v->arena, pint_invocation, 1);
    const char *list = NULL;
    if (!other || pint_starts_with(pint_nearest_option(v, name), name))
        return NULL;
    for (const pint_command *const *c = pint_commands; *c; c++)
        if (*c != pint_predictor_of(v->command) &&
            pint_invocation_begin(v->arena, *c, other, NULL) == PINT_OK &&
            pint_find_slot(other, name))
            list = list ? pint_text(v->arena, "%s, %s", list, (*c)->name) : (*c)->name;
    return list;
}

pint_status pint_fill_slot(pint_slot *slot, const char *text, pint_error *error) {
    if (slot->text)
        return pint_bad_usage(error, "--%s is given twice; keep one", slot->option->name);
    if (text && !slot->option->argument)
        return pint_bad_usage(error, "--%s takes no value", slot->option->name);
    slot->text = pint_or_empty(text);
    return pint_option_store(slot->option, text, slot->target, error);
}

pint_status pint_invocation_pace(const pint_invocation *v, pint_run *run, pint_error *error) {
    static const char *const vectors[] = {"auto", "baseline", "avx2", "avx512"};
    int choice = (int)run->vectors;
    if (v->common.vectors)
        PINT_TRY(pint_choose("--vectors", v->common.vectors, vectors, PINT_COUNT(vectors), &choice,
                             error));
    run->vectors = (pint_vectors)choice;
    if (v->common.threads > PINT_MAX_THREADS)
        return pint_bad_usage(error, "--threads must be from 1 to %d", PINT_MAX_THREADS);
    if (v->common.threads)
        run->threads = (int)v->common.threads;
    return PINT_OK;
}

pint_status pint_invocation_open(const pint_invocation *v, const pint_run *run,
                                 pint_spectrum **spectrum, pint_error *error) {
    bool wanted = false;
    bool stands_alone = false; /* the command has the problem as functions */
    bool tables = v->source.step;
    const pint_option *for_tables = NULL;
    for (const pint_slot *slot = v->slots; slot < v->slots + v->count; slot++) {
        if (!slot->text)
            continue;
        if (slot->option->for_tables)
            for_tables = slot->option;
        else
            wanted |= slot->group == PINT_SOURCE_GROUP;
        if (slot->option->kind == PINT_OPTION_FUNCTIONS && slot->group != PINT_SOURCE_GROUP)
            stands_alone = true;
        tables |= slot->option->kind == PINT_OPTION_FILES && !slot->option->no_table;
    }
    wanted |= v->command->takes & PINT_TAKES_SPECTRUM && !stands_alone;
    if (for_tables && !tables)
        return pint_bad_usage(error, "--%s goes only with a file of numbers; leave it out",
                              for_tables->name);
    const pint_treatment treatment = {.only_followed = v->command->takes & PINT_ONLY_FOLLOWS};
    return wanted ? pint_spectrum_open_as(&v->source, treatment, run, spectrum, error) : PINT_OK;
}

pint_status pint_invocation_run(const pint_invocation *v, const pint_spectrum *spectrum,
                                const pint_run *run, pint_report **report, pint_error *error) {
    const pint_request request = {v->command,
                                  spectrum,
                                  v->command->options_size ? v->options : NULL,
                                  v->command->solve ? v->solver_options : NULL,
                                  .run = run,
                                  .source = &v->source};
    return v->command->solve ? pint_with_right_treatment(v->command->solve, &request, report, error)
                             : pint_run_prediction(&request, report, error);
}
