#include "command/vary.h"

#include "command/study.h"
#include "core/names.h"
#include "report/report.h"

#include <math.h>
#include <string.h>

enum { MOST_RUNS = 10000 };

typedef struct axis {
    const pint_option *option;
    void *target;
    pint_strings values;
} axis;

typedef struct study {
    pint_arena arena;
    axis axes[PINT_MOST_AXES];
    pint_study all;
    pint_report *table;
} study;

static pint_status find_option(pint_invocation *invocation, const char *name, axis *a,
                               pint_error *error) {
    pint_slot *slot = pint_find_slot(invocation, name);
    if (!slot || !slot->option->argument ||
        (slot->group != PINT_METHOD_GROUP && slot->group != PINT_SOLVER_GROUP))
        return pint_bad_usage(error,
                              "--vary: '%.80s' is not an option of the method; write it like "
                              "'relax=F FCF; cycle=V F'",
                              name);
    if (slot->text)
        return pint_bad_usage(error, "--%s is given and also varied; keep one", name);
    slot->text = "";
    a->option = slot->option;
    a->target = slot->target;
    return PINT_OK;
}

static pint_status parse(study *s, pint_invocation *invocation, pint_error *error) {
    const pint_strings parts = pint_split(&s->arena, invocation->common.vary, ';');
    for (size_t i = 0; i < parts.count; i++) {
        const char *part = parts.items[i] + strspn(parts.items[i], " ");
        const size_t length = strcspn(part, "=");
        const char *name = pint_printf(&s->arena, "%.*s", (int)length, part);
        const pint_strings words =
            pint_split(&s->arena, part + length + (part[length] == '='), ' ');
        if (s->arena.failed || i == PINT_MOST_AXES)
            return s->arena.failed
                       ? pint_no_memory(error)
                       : pint_bad_usage(error, "--vary takes at most %d options", PINT_MOST_AXES);
        axis *a = &s->axes[s->all.count++];
        PINT_TRY(find_option(invocation, name, a, error));
        for (size_t k = 0; k < words.count; k++)
            if (*words.items[k])
                pint_strings_add(&s->arena, &a->values, words.items[k]);
        s->all.runs *= a->values.count;
        s->all.names[i] = a->option->name;
        s->all.values[i] = a->values;
        if (s->all.runs == 0 || s->all.runs > MOST_RUNS)
            return pint_bad_usage(
                error,
                "--vary: give each option values, apart by spaces, for at most %d runs in all",
                MOST_RUNS);
        PINT_TRY(pint_option_store(a->option, a->values.items[0], a->target, error));
    }
    return s->arena.failed ? pint_no_memory(error) : PINT_OK;
}

/* Input that differs between runs is dropped; the rows say it. */
static void merge_input(pint_record *shared, const pint_record *input) {
    size_t kept = 0;
    for (size_t i = 0; i < shared->count; i++) {
        const pint_cell *cell = &shared->cells[i];
        const pint_cell *other = pint_find_cell(input, cell->key);
        if (other && other->kind == cell->kind &&
            (cell->text ? strcmp(cell->text, other->text) == 0 : cell->number == other->number))
            shared->cells[kept++] = *cell;
    }
    shared->count = kept;
}

static const char *key_of(const study *s, size_t index) {
    char *key = pint_printf(&s->table->arena, "%s", s->axes[index].option->name);
    for (char *c = key; c && (c = strchr(c, '-'));)
        *c = '_';
    return pint_or_empty(key);
}

/* The varied options matter most. */
static pint_legend legend_for(const study *s, const pint_legend *of_part) {
    pint_legend legend = *of_part;
    legend.emphasis.shown = pint_or_empty(legend.emphasis.shown);
    for (size_t i = s->all.count; i-- > 0;)
        legend.emphasis.shown =
            pint_text(&s->table->arena, "%s %s", key_of(s, i), legend.emphasis.shown);
    return legend;
}

static void gather(study *s, size_t run, const pint_report *part) {
    pint_report *table = s->table;

    if (run == 0) {
        table->command = pint_printf(&table->arena, "%s", part->command);
        table->problem = part->problem ? pint_printf(&table->arena, "%s", part->problem) : NULL;
        pint_put_all(&table->input, &part->input);
        table->legend = legend_for(s, &part->legend);
    }
    pint_study_add(&s->all, run, part, table);
    merge_input(&table->input, &part->input);
    for (size_t r = 0; r < part->row_count || r == 0; r++) {
        pint_record *row = pint_add_row(table);
        for (size_t i = 0; i < s->all.count; i++)
            pint_put_text(row, key_of(s, i), pint_value_in(&s->all, run, i));
        if (part->row_count)
            pint_put_all(row, part->rows[r]);
        for (size_t i = 0; i < part->summary.count; i++)
            if (!part->row_count || (!pint_find_cell(row, part->summary.cells[i].key) &&
                                     strcmp(part->summary.cells[i].key, "modes") != 0))
                pint_put_cell(row, &part->summary.cells[i]);
    }
    const pint_cell *holds = pint_find_cell(&part->summary, "holds");
    if (holds && (isnan(pint_get_number(&table->summary, "holds")) ||
                  pint_get_number(&part->summary, "holds") == 0))
        pint_put_cell(&table->summary, holds);
    for (size_t i = 0; i < part->warnings.count; i++)
        pint_warn(table, "%s: %s", pint_setting_of(&s->arena, &s->all, run),
                  part->warnings.items[i]);
}

static pint_status run_all(study *s, pint_invocation *invocation, const pint_spectrum *spectrum,
                           const pint_run *how, pint_error *error) {
    if (how->per_mode || invocation->common.solution || invocation->common.tableaux)
        return pint_bad_usage(
            error, "--vary gives one table, so leave out --per-mode, --solution and --tableaux");
    for (const pint_slot *slot = invocation->slots; slot < invocation->slots + invocation->count;
         slot++)
        if (slot->text && strcmp(slot->option->name, "steppers") == 0)
            return pint_bad_usage(error, "--vary gives one table, so leave out --steppers");
    PINT_TRY(parse(s, invocation, error));
    if (how->picture && s->all.count > 2)
        return pint_bad_usage(error, "--plot draws one or two options of --vary; fix the others");
    pint_run plain = *how;
    plain.picture = 0;
    s->all.figures = PINT_NEW(&s->arena, double, 2 * s->all.runs);
    if (!s->all.figures)
        return pint_no_memory(error);
    s->all.observed = s->all.figures + s->all.runs;
    for (size_t run = 0; run < s->all.runs; run++) {
        for (size_t i = 0; i < s->all.count; i++)
            PINT_TRY(pint_option_store(s->axes[i].option, pint_value_in(&s->all, run, i),
                                       s->axes[i].target, error));
        pint_report *part = NULL;
        PINT_TRY(pint_invocation_run(invocation, spectrum, &plain, &part, error));
        gather(s, run, part);
        pint_report_free(part);
    }
    pint_study_conclude(&s->all, s->table);
    return s->arena.failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_vary(pint_invocation *invocation, const pint_spectrum *spectrum,
                      const pint_run *run, pint_report **report, pint_error *error) {
    if (!invocation->common.vary)
        return pint_invocation_run(invocation, spectrum, run, report, error);
    study s = {.all.runs = 1, .table = pint_report_new(invocation->command->name)};
    const pint_status status = s.table ? run_all(&s, invocation, spectrum, run, error) : PINT_OK;
    return pint_leave(&s.arena, pint_report_finish(s.table, status, report, error));
}
