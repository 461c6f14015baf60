#include "core/guest.h"
#include "core/number_text.h"
#include "core/utf8.h"
#include "report/formats.h"

#include <errno.h>

pint_strings pint_row_keys(const pint_report *report, pint_arena *scratch) {
    pint_strings keys = {0};
    for (size_t r = 0; r < report->row_count; r++)
        for (size_t i = 0; i < report->rows[r]->count; i++)
            pint_strings_add(scratch, &keys, report->rows[r]->cells[i].key);
    return keys;
}

const char *pint_cell_text(const pint_cell *cell, pint_arena *scratch) {
    if (!cell || cell->kind == PINT_NULL)
        return "-";
    if (cell->kind == PINT_BOOLEAN)
        return cell->number != 0 ? "yes" : "no";
    if (cell->kind == PINT_TEXT)
        return pint_printable(scratch, cell->text, false);
    return pint_printable(
        scratch, pint_rounded(cell->number, cell->kind == PINT_INTEGER ? 17 : 6).text, false);
}

pint_status pint_report_write(const pint_report *report, pint_format format, FILE *stream,
                              pint_error *error) {
    static void (*const writers[])(const pint_report *, FILE *, pint_arena *) = {
        pint_write_table, pint_write_json, pint_write_csv, pint_write_markdown, pint_write_latex};
    if (!report || !stream || (unsigned)format >= PINT_COUNT(writers))
        return pint_bad_usage(error,
                              "pint_report_write needs a report, a pint_format and a stream");
    pint_arena scratch = {0};
    locale_t locale = pint_locale_plain();
    if (!locale)
        return pint_no_memory(error);
    const pint_visit visit = pint_visit_begin(1);
    writers[format](report, stream, &scratch);
    pint_visit_end(&visit, PINT_OK);
    pint_locale_restore(locale);
    if (fflush(stream) != 0 || ferror(stream))
        return pint_leave(&scratch, pint_fail(error, PINT_FAILED, "cannot write the report: %s",
                                              pint_system_error(errno).text));
    return pint_leave(&scratch, scratch.failed ? pint_no_memory(error) : PINT_OK);
}
