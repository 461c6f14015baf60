#include "report/report.h"

#include "core/number_text.h"

#include "core/limits.h"

#include <math.h>
#include <string.h>

pint_report *pint_report_new(const char *command) {
    pint_arena arena = {0};
    pint_report *report = PINT_NEW(&arena, pint_report, 1);
    if (!report)
        return NULL;
    report->arena = arena;
    report->command = command;
    report->input.arena = report->summary.arena = report->discarded.arena = &report->arena;
    return report;
}

void pint_report_free(pint_report *report) {
    if (report)
        pint_arena_free(&report->arena);
}

pint_status pint_report_finish(pint_report *report, pint_status status, pint_report **out,
                               pint_error *error) {
    if (status == PINT_OK && (!report || report->arena.failed))
        status = pint_no_memory(error);
    if (status == PINT_OK && !out)
        status = pint_bad_usage(error, "give a place for the report");
    if (status != PINT_OK) {
        pint_report_free(report);
        report = NULL;
    }
    if (out)
        *out = report;
    return status;
}

pint_record *pint_add_row(pint_report *report) {
    pint_record *row = PINT_NEW(&report->arena, pint_record, 1);
    pint_record **rows =
        pint_grow(&report->arena, report->rows, report->row_count, sizeof(pint_record *));
    if (!row || !rows)
        return &report->discarded;
    row->arena = &report->arena;
    rows[report->row_count++] = row;
    report->rows = rows;
    return row;
}

const pint_cell *pint_find_cell(const pint_record *record, const char *key) {
    for (size_t i = 0; record && key && i < record->count; i++)
        if (strcmp(record->cells[i].key, key) == 0)
            return &record->cells[i];
    return NULL;
}

static void put(pint_record *record, pint_cell cell) {
    if (!cell.key)
        return;
    if (cell.kind == PINT_TEXT ? !cell.text : isnan(cell.number))
        cell.kind = PINT_NULL;
    const pint_cell *known = pint_find_cell(record, cell.key);
    if (known) {
        record->cells[known - record->cells] = cell;
        return;
    }
    pint_cell *cells = pint_grow(record->arena, record->cells, record->count, sizeof *cells);
    if (!cells)
        return;
    cells[record->count++] = cell;
    record->cells = cells;
}

void pint_put_number(pint_record *record, const char *key, double value) {
    put(record, (pint_cell){key, PINT_NUMBER, value, NULL});
}

void pint_put_count(pint_record *record, const char *key, double value) {
    put(record, (pint_cell){key, fabs(value) <= (double)PINT_MAX_STEPS ? PINT_INTEGER : PINT_NUMBER,
                            value, NULL});
}

void pint_put_flag(pint_record *record, const char *key, bool value) {
    put(record, (pint_cell){key, PINT_BOOLEAN, value, NULL});
}

void pint_put_text(pint_record *record, const char *key, const char *text) {
    put(record,
        (pint_cell){key, PINT_TEXT, NAN, text ? pint_printf(record->arena, "%s", text) : NULL});
}

void pint_put_cell(pint_record *record, const pint_cell *cell) {
    const char *key = pint_printf(record->arena, "%s", cell->key);
    if (cell->kind == PINT_TEXT)
        pint_put_text(record, key, cell->text);
    else
        put(record, (pint_cell){key, cell->kind, cell->number, NULL});
}

void pint_put_all(pint_record *record, const pint_record *from) {
    for (size_t i = 0; i < from->count; i++)
        pint_put_cell(record, &from->cells[i]);
}

double pint_get_number(const pint_record *record, const char *key) {
    const pint_cell *cell = pint_find_cell(record, key);
    return cell ? cell->number : NAN;
}

void pint_add_remarks(pint_report *report, const pint_strings *warnings,
                      const pint_strings *notes) {
    for (size_t i = 0; warnings && i < warnings->count; i++)
        pint_warn(report, "%s", warnings->items[i]);
    for (size_t i = 0; notes && i < notes->count; i++)
        pint_note(report, "%s", notes->items[i]);
}

static const pint_record *section(const pint_report *report, int64_t row) {
    if (!report)
        return NULL;
    if (row == PINT_SUMMARY || row == PINT_INPUT)
        return row == PINT_SUMMARY ? &report->summary : &report->input;
    return row >= 0 && (size_t)row < report->row_count ? report->rows[row] : NULL;
}

size_t pint_report_rows(const pint_report *report) { return report ? report->row_count : 0; }

double pint_report_number(const pint_report *report, int64_t row, const char *key) {
    return pint_get_number(section(report, row), key);
}

const char *pint_report_text(const pint_report *report, int64_t row, const char *key) {
    const pint_cell *cell = pint_find_cell(section(report, row), key);
    return cell ? cell->text : NULL;
}

const char *pint_report_warning(const pint_report *report, size_t index) {
    return report && index < report->warnings.count ? report->warnings.items[index] : NULL;
}

const char *pint_report_file(const pint_report *report, size_t index, const char **name) {
    if (!report || index >= report->files.count / 2)
        return NULL;
    if (name)
        *name = report->files.items[2 * index];
    return report->files.items[2 * index + 1];
}

const char *pint_report_note(const pint_report *report, size_t index) {
    return report && index < report->notes.count ? report->notes.items[index] : NULL;
}

void pint_set_answer(pint_report *report, const char *sentence) {
    pint_strings_add(&report->arena, &report->superseded, report->answer);
    pint_strings_add(&report->arena, &report->notes, sentence);
    report->answer = sentence;
}

const char *pint_counted(pint_arena *arena, double count, const char *noun) {
    if (isinf(count))
        return pint_text(arena, "endless %ss", noun);
    return pint_text(arena, "%s %s%s", pint_rounded(count, 16).text, noun, count == 1 ? "" : "s");
}
