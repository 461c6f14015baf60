/* One table (RFC 4180): each row, followed by the summary's figures. */
#include "core/number_text.h"
#include "core/utf8.h"
#include "report/formats.h"

#include <string.h>

static void write_text(const char *text, FILE *stream) {
    fputc('"', stream);
    /* A spreadsheet would run these as formulas. */
    if (*text && strchr("=+-@\t\r", *text))
        fputc('\'', stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputc('"', stream);
}

static void write_cell(const pint_cell *cell, FILE *stream, pint_arena *scratch) {
    if (!cell || cell->kind == PINT_NULL)
        return;
    if (cell->kind == PINT_TEXT)
        write_text(pint_printable(scratch, cell->text, true), stream);
    else if (cell->kind == PINT_BOOLEAN)
        fputs(cell->number != 0 ? "true" : "false", stream);
    else
        fputs(pint_exact_text(cell->number).text, stream);
}

static bool is_row_key(const pint_strings *keys, const char *key) {
    for (size_t c = 0; c < keys->count; c++)
        if (strcmp(keys->items[c], key) == 0)
            return true;
    return false;
}

void pint_write_csv(pint_view *view, FILE *stream) {
    const pint_report *report = view->report;
    pint_arena *scratch = view->scratch;
    const pint_strings keys = pint_row_keys(report, scratch);
    const pint_record *summary = &report->summary;
    for (size_t c = 0; c < keys.count; c++)
        fprintf(stream, "%s%s", c ? "," : "", keys.items[c]);
    for (size_t i = 0; i < summary->count; i++)
        fprintf(stream, "%s%s%s", i || keys.count ? "," : "",
                is_row_key(&keys, summary->cells[i].key) ? "summary_" : "", summary->cells[i].key);
    fputc('\n', stream);
    for (size_t r = 0; r < report->row_count || r == 0; r++) {
        for (size_t c = 0; c < keys.count + summary->count; c++) {
            if (c)
                fputc(',', stream);
            write_cell(c < keys.count ? pint_find_cell(report->rows[r], keys.items[c])
                                      : &summary->cells[c - keys.count],
                       stream, scratch);
        }
        fputc('\n', stream);
    }
}
