#include "core/utf8.h"
#include "report/formats.h"

#include <string.h>

static void markdown_text(FILE *stream, const char *text) {
    for (; *text; text++) {
        if (strchr("\\`*_[]<>|&~$#", *text))
            fputc('\\', stream);
        fputc(*text, stream);
    }
}

static void write_rows(const pint_view *v, FILE *stream) {
    for (size_t r = 0; v->count && r < v->report->row_count + 2; r++) {
        for (const pint_column *column = v->columns; column < v->columns + v->count; column++) {
            fputs("| ", stream);
            if (r == 1)
                fputs(column->is_text ? ":--" : "--:", stream);
            else
                markdown_text(stream, r ? pint_view_text(v, pint_find_cell(v->report->rows[r - 2],
                                                                           column->key))
                                        : column->key);
            fputc(' ', stream);
        }
        fputs(r == v->report->row_count + 1 ? "|\n\n" : "|\n", stream);
    }
    for (size_t i = 0; i < v->figures.count; i++) {
        fputs(i ? "| " : "| figure | value |\n| :-- | --: |\n| ", stream);
        markdown_text(stream, v->figures.items[i]);
        fputs(" | ", stream);
        markdown_text(stream,
                      pint_view_text(v, pint_find_cell(&v->report->summary, v->figures.items[i])));
        fputs(i + 1 == v->figures.count ? " |\n\n" : " |\n", stream);
    }
}

static void write_remark(const pint_view *v, const char *before, const char *text,
                         const char *after, FILE *stream) {
    if (!text)
        return;
    fputs(before, stream);
    markdown_text(stream, pint_printable(v->scratch, text, false));
    fputs(after, stream);
}

void pint_write_markdown(pint_view *v, FILE *stream) {
    const pint_report *report = v->report;
    write_remark(v, "", report->headline, "\n\n", stream);
    write_remark(v, "", report->answer, "\n\n", stream);
    fprintf(stream, "pintbound %s", report->command);
    const char *apart = ": ";
    for (const pint_cell *cell = report->input.cells;
         cell < report->input.cells + report->input.count; cell++)
        if (cell->kind != PINT_NULL) {
            write_remark(v, apart, cell->key, " = ", stream);
            markdown_text(stream, pint_view_setting(v, cell));
            apart = ", ";
        }
    fputs("\n\n", stream);
    write_rows(v, stream);
    for (size_t i = 0; i < report->warnings.count; i++)
        write_remark(v, "- Warning: ", report->warnings.items[i], "\n", stream);
    for (size_t i = 0; i < report->notes.count; i++) {
        const char *note = report->notes.items[i];
        if (strchr(note, '\n') && !strchr(note, '`'))
            fprintf(stream, "\n```\n%s```\n\n", note);
        else if (!pint_is_lead(report, note))
            write_remark(v, "- ", note, "\n", stream);
    }
}
