#include "command/vary.h"

#include "core/names.h"
#include "report/report.h"

#include <math.h>
#include <string.h>

enum { MOST_AXES = 8, MOST_RUNS = 10000 };

typedef struct axis {
    const pint_option *option;
    void *target;
    pint_strings values;
} axis;

typedef struct study {
    pint_arena arena;
    axis axes[MOST_AXES];
    size_t count, runs;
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
        if (s->arena.failed || i == MOST_AXES)
            return s->arena.failed
                       ? pint_no_memory(error)
                       : pint_bad_usage(error, "--vary takes at most %d options", MOST_AXES);
        axis *a = &s->axes[s->count++];
        PINT_TRY(find_option(invocation, name, a, error));
        for (size_t k = 0; k < words.count; k++)
            if (*words.items[k])
                pint_strings_add(&s->arena, &a->values, words.items[k]);
        s->runs *= a->values.count;
        if (s->runs == 0 || s->runs > MOST_RUNS)
            return pint_bad_usage(
                error,
                "--vary: give each option values, apart by spaces, for at most %d runs in all",
                MOST_RUNS);
        PINT_TRY(pint_option_store(a->option, a->values.items[0], a->target, error));
    }
    return s->arena.failed ? pint_no_memory(error) : PINT_OK;
}

static const char *value_in(const study *s, size_t run, size_t index) {
    for (size_t later = index + 1; later < s->count; later++)
        run /= s->axes[later].values.count;
    return s->axes[index].values.items[run % s->axes[index].values.count];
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

static void gather(study *s, size_t run, const pint_report *part) {
    pint_report *table = s->table;
    const char *which = "";
    for (size_t i = 0; which && i < s->count; i++)
        which = pint_printf(&s->arena, "%s%s=%s%s", which, s->axes[i].option->name,
                            value_in(s, run, i), i + 1 < s->count ? " " : ": ");
    if (run == 0) {
        table->command = pint_printf(&table->arena, "%s", part->command);
        pint_put_all(&table->input, &part->input);
    }
    merge_input(&table->input, &part->input);
    for (size_t r = 0; r < part->row_count || r == 0; r++) {
        pint_record *row = pint_add_row(table);
        for (size_t i = 0; i < s->count; i++) {
            char *key = pint_printf(&table->arena, "%s", s->axes[i].option->name);
            for (char *c = key; c && (c = strchr(c, '-'));)
                *c = '_';
            pint_put_text(row, key, value_in(s, run, i));
        }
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
        pint_warn(table, "%s%s", which ? which : "", part->warnings.items[i]);
}

static pint_status run_all(study *s, pint_invocation *invocation, const pint_spectrum *spectrum,
                           const pint_run *how, pint_error *error) {
    if (invocation->common.per_mode || invocation->common.plot)
        return pint_bad_usage(error, "--vary gives one table, so leave out --per-mode and --plot");
    PINT_TRY(parse(s, invocation, error));
    for (size_t run = 0; run < s->runs; run++) {
        for (size_t i = 0; i < s->count; i++)
            PINT_TRY(pint_option_store(s->axes[i].option, value_in(s, run, i), s->axes[i].target,
                                       error));
        pint_report *part = NULL;
        PINT_TRY(pint_invocation_run(invocation, spectrum, how, &part, error));
        gather(s, run, part);
        pint_report_free(part);
    }
    return s->arena.failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_vary(pint_invocation *invocation, const pint_spectrum *spectrum,
                      const pint_run *run, pint_report **report, pint_error *error) {
    if (!invocation->common.vary)
        return pint_invocation_run(invocation, spectrum, run, report, error);
    study s = {.runs = 1, .table = pint_report_new(invocation->command->name)};
    const pint_status status = s.table ? run_all(&s, invocation, spectrum, run, error) : PINT_OK;
    return pint_leave(&s.arena, pint_report_finish(s.table, status, report, error));
}
