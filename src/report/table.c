/* The default format, for a terminal. */
#include "core/scalar.h"
#include "core/utf8.h"
#include "report/formats.h"

#include <string.h>

enum { WIDEST_PROSE = 100, FOLDED_WIDTH = 22, GAP = 2, NAMED_OTHERS = 48 };

static int width_of(const char *text, size_t bytes) {
    int width = 0;
    for (size_t i = 0; i < bytes && text[i]; i++)
        width += (text[i] & 0xC0) != 0x80;
    return width;
}

/* The bytes of the next line: up to a space, or else a comma, or else as many as fit. */
static size_t fold(const char *text, int room) {
    size_t end = 0;
    size_t space = 0;
    size_t comma = 0;
    for (int width = 0; text[end] && width < room; width++) {
        comma = text[end] == ',' ? end + 1 : comma;
        do
            end++;
        while ((text[end] & 0xC0) == 0x80);
        space = text[end] == ' ' ? end : space;
    }
    if (!text[end])
        return end;
    if (space)
        return space;
    return comma ? comma : end;
}

static void write_prose(const pint_view *v, const char *first, const char *indent, const char *text,
                        FILE *stream) {
    text = pint_printable(v->scratch, text, false);
    for (const char *start = first; *text; start = indent) {
        const size_t length =
            fold(text, (int)pint_min(v->width, WIDEST_PROSE) - (int)strlen(start));
        fprintf(stream, "%s%.*s\n", start, (int)length, text);
        text += length + strspn(text + length, " ");
    }
}

static void write_figures(const pint_view *v, FILE *stream) {
    int width = 0;
    for (size_t i = 0; i < v->figures.count; i++)
        width = (int)pint_max(width, (int64_t)strlen(v->figures.items[i]));
    if (width)
        fputc('\n', stream);
    for (size_t i = 0; i < v->figures.count; i++)
        write_prose(v, pint_text(v->scratch, "  %-*s  ", width, v->figures.items[i]),
                    pint_text(v->scratch, "%*s", width + 4, ""),
                    pint_view_text(v, pint_find_cell(&v->report->summary, v->figures.items[i])),
                    stream);
}

static void measure(pint_view *v) {
    for (pint_column *column = v->columns; column < v->columns + v->count; column++) {
        column->width = (int)strlen(column->key);
        for (size_t r = 0; r < v->report->row_count; r++)
            column->width = (int)pint_max(
                column->width,
                width_of(pint_view_text(v, pint_find_cell(v->report->rows[r], column->key)),
                         SIZE_MAX));
        column->least =
            column->is_text
                ? (int)pint_min(column->width, pint_max(FOLDED_WIDTH, (int64_t)strlen(column->key)))
                : column->width;
    }
}

/* The heading if `row` is NULL. Long texts go on in further lines. */
static void write_row(const pint_view *v, const pint_record *row, const pint_column *panel,
                      size_t count, const char **rest, FILE *stream) {
    for (size_t c = 0; c < count; c++)
        rest[c] = row ? pint_view_text(v, pint_find_cell(row, panel[c].key)) : panel[c].key;
    for (bool more = true; more; fputc('\n', stream)) {
        more = false;
        int owed = 0;
        for (size_t c = 0; c < count; c++) {
            const size_t length = fold(rest[c], panel[c].least);
            const int padding = panel[c].least - width_of(rest[c], length);
            owed += GAP + (panel[c].is_text ? 0 : padding);
            fprintf(stream, "%*s%.*s", length ? owed : 0, "", (int)length, rest[c]);
            owed = (length ? 0 : owed) + (panel[c].is_text ? padding : 0);
            rest[c] += length + strspn(rest[c] + length, " ");
            more |= *rest[c] != '\0';
        }
    }
}

static void write_constants(const pint_view *v, FILE *stream) {
    const char *text = "In every row:";
    for (size_t i = 0; i < v->constants.count; i++)
        text =
            pint_text(v->scratch, "%s %s=%s", text, v->constants.items[i],
                      pint_view_text(v, pint_find_cell(v->report->rows[0], v->constants.items[i])));
    if (v->constants.count)
        write_prose(v, "  ", "    ", text, stream);
}

/* Columns that the user chose go on below, with the first again. */
static void write_rows(const pint_view *v, FILE *stream) {
    pint_column *panel = PINT_NEW(v->scratch, pint_column, v->count + 1);
    const char **rest = PINT_NEW(v->scratch, const char *, v->count + 1);
    for (size_t first = 1; panel && rest && v->count && (first == 1 || first < v->count);) {
        const size_t count = pint_view_panel(v, first, v->width, GAP, panel);
        fputc('\n', stream);
        write_constants(v, stream);
        write_row(v, NULL, panel, count, rest, stream);
        for (size_t r = 0; r < v->report->row_count; r++)
            write_row(v, v->report->rows[r], panel, count, rest, stream);
        first += (size_t)pint_max(1, (int64_t)count - 1);
    }
}

static const char *footnote_of(const pint_view *v, size_t row) {
    return pint_or_empty(
        pint_report_text(v->report, (int64_t)row, v->report->legend.emphasis.footnote));
}

/* Rows in turn with the same one share it. */
static void write_footnotes(const pint_view *v, FILE *stream) {
    const char *apart = "\n";
    const char *names = "";
    for (size_t r = 0;
         v->report->legend.emphasis.footnote && !v->chosen && v->count && r < v->report->row_count;
         r++) {
        if (!*footnote_of(v, r))
            continue;
        names = pint_text(v->scratch, "%s%s%s", names, *names ? ", " : "",
                          pint_view_text(v, pint_find_cell(v->report->rows[r], v->columns->key)));
        if (strcmp(footnote_of(v, r), footnote_of(v, r + 1)) == 0)
            continue;
        fputs(apart, stream);
        write_prose(v, "  ", "    ", pint_text(v->scratch, "%s: %s", names, footnote_of(v, r)),
                    stream);
        apart = names = "";
    }
}

static void write_notes(const pint_view *v, FILE *stream) {
    const char *others = "";
    size_t named = 0;
    for (;
         named < v->others.count && strlen(others) + strlen(v->others.items[named]) < NAMED_OTHERS;
         named++)
        others = pint_text(v->scratch, "%s%s%s", others, named ? ", " : "", v->others.items[named]);
    if (named < v->others.count)
        others = pint_text(v->scratch, "%s and %zu more", others, v->others.count - named);
    const char *apart = *others ? "" : "\n";
    if (*others) {
        fputc('\n', stream);
        write_prose(v, "", "  ", pint_text(v->scratch, "--show all adds %s.", others), stream);
    }
    for (size_t i = 0; i < v->report->notes.count; i++) {
        const char *note = v->report->notes.items[i];
        if (pint_is_lead(v->report, note))
            continue;
        if (strchr(note, '\n')) {
            fprintf(stream, "\n%s", note);
            apart = "\n";
            continue;
        }
        fputs(apart, stream);
        apart = "";
        write_prose(v, "", "  ", note, stream);
    }
}

void pint_write_table(pint_view *v, FILE *stream) {
    write_prose(v, "", "", pint_or_empty(v->report->headline), stream);
    write_prose(v, "", "", pint_or_empty(v->report->answer), stream);
    if (v->report->headline || v->report->answer)
        fputc('\n', stream);
    write_prose(v, "", "  ", pint_view_command(v), stream);
    write_figures(v, stream);
    measure(v);
    pint_view_fit(v, v->width, GAP, SIZE_MAX);
    write_rows(v, stream);
    write_footnotes(v, stream);
    write_notes(v, stream);
}
