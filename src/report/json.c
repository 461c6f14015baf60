#include "core/utf8.h"
#include "report/formats.h"

#include <jansson.h>
#include <math.h>

enum { SCHEMA = 1 };

static json_t *value_of(const pint_cell *cell, pint_arena *scratch) {
    switch (cell->kind) {
    case PINT_NUMBER:
        if (isinf(cell->number))
            return json_string(cell->number > 0 ? "inf" : "-inf");
        return json_real(cell->number);
    case PINT_INTEGER:
        return json_integer((json_int_t)cell->number);
    case PINT_BOOLEAN:
        return json_boolean(cell->number != 0);
    case PINT_TEXT:
        return json_string(pint_printable(scratch, cell->text, true));
    default:
        return json_null();
    }
}

/* Jansson's setters take a NULL container or value as a failure, and free the other. */
static json_t *object_of(const pint_record *record, pint_arena *scratch) {
    json_t *object = json_object();
    for (size_t i = 0; i < record->count; i++)
        scratch->failed |= json_object_set_new(object, record->cells[i].key,
                                               value_of(&record->cells[i], scratch)) != 0;
    return object;
}

static json_t *array_of(const pint_strings *strings, pint_arena *scratch) {
    json_t *array = json_array();
    for (size_t i = 0; i < strings->count; i++)
        scratch->failed |=
            json_array_append_new(
                array, json_string(pint_printable(scratch, strings->items[i], true))) != 0;
    return array;
}

void pint_write_json(pint_view *view, FILE *stream) {
    const pint_report *report = view->report;
    pint_arena *scratch = view->scratch;
    json_t *rows = json_array();
    for (size_t r = 0; r < report->row_count; r++)
        scratch->failed |= json_array_append_new(rows, object_of(report->rows[r], scratch)) != 0;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {{"schema", json_integer(SCHEMA)},
                   {"command", json_string(report->command)},
                   {"input", object_of(&report->input, scratch)},
                   {"summary", object_of(&report->summary, scratch)},
                   {"rows", rows},
                   {"warnings", array_of(&report->warnings, scratch)},
                   {"notes", array_of(&report->notes, scratch)}};
    json_t *root = json_object();
    for (size_t i = 0; i < PINT_COUNT(members); i++)
        scratch->failed |= json_object_set_new(root, members[i].key, members[i].value) != 0;
    if (!scratch->failed) {
        scratch->failed = json_dumpf(root, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(17)) != 0;
        fputc('\n', stream);
    }
    json_decref(root);
}
