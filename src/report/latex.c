/* Floating tables that need no package, and fit the page of the article class. */
#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "core/utf8.h"
#include "report/caption.h"
#include "report/formats.h"

#include <stdlib.h>
#include <string.h>

/* Lengths are in points, for \small type. */
enum {
    PAGE_WIDTH = 344,
    GAP = 8,
    FOLDED_WIDTH = 90,
    POWER_WIDTH = 21,
    MOST_COLUMNS = 9,
    PAGE_LINES = 30
};

static void latex_comment(const char *label, const char *text, FILE *stream) {
    do {
        const int length = (int)strcspn(text, "\r\n");
        fprintf(stream, "%% %s%.*s\n", label, length, text);
        text += length + (text[length] != '\0');
    } while (*text);
}

static int width_of(const char *text, size_t bytes) {
    double width = 0;
    for (const char *c = text; *c && (size_t)(c - text) < bytes; c++)
        if (strchr(" ,.:;ijlf-", *c))
            width += 3;
        else
            width += (*c >= 'A' && *c <= 'Z') || strchr("mw=+<>%&@#", *c) ? 7.8 : 4.9;
    return (int)ceil(width);
}

/* How the numbers of a column line up. */
typedef struct notation {
    bool scientific;
    int decimals, whole_digits, exponent_digits; /* the most of any */
} notation;

typedef struct numeral {
    char digits[400];
    int decimals, whole_digits;
    char exponent[8];
} numeral;

static bool is_number(const pint_cell *cell) {
    return cell && (cell->kind == PINT_NUMBER || cell->kind == PINT_INTEGER) &&
           isfinite(cell->number);
}

static numeral numeral_of(const pint_view *v, const pint_cell *cell, bool scientific) {
    numeral n = {0};
    const double value = pint_view_number(v, cell);
    snprintf(n.digits, sizeof n.digits, "%.*e", v->digits - 1, value);
    char *e = strchr(n.digits, 'e');
    const int power = (int)strtol(e + 1, NULL, 10);
    const bool whole = cell->kind == PINT_INTEGER || value == 0;
    if (scientific && value != 0) {
        *e = '\0';
        snprintf(n.exponent, sizeof n.exponent, "%d", power % 1000);
    } else {
        snprintf(n.digits, sizeof n.digits, "%.*f",
                 whole ? 0 : (int)pint_max(0, v->digits - 1 - power), value);
    }
    n.whole_digits = (int)strcspn(n.digits, ".");
    n.decimals = (int)strlen(n.digits) - n.whole_digits;
    return n;
}

static bool is_extreme(const pint_cell *cell) {
    const double size = is_number(cell) ? fabs(cell->number) : 0;
    return size > 0 && (size < 1e-3 || size >= (cell->kind == PINT_INTEGER ? 1e10 : 1e6));
}

static notation notation_of(const pint_view *v, const char *key) {
    notation all = {0};
    for (size_t r = 0; r < v->report->row_count; r++)
        all.scientific |= is_extreme(pint_find_cell(v->report->rows[r], key));
    for (size_t r = 0; r < v->report->row_count; r++) {
        const pint_cell *cell = pint_find_cell(v->report->rows[r], key);
        const numeral n = is_number(cell) ? numeral_of(v, cell, all.scientific) : (numeral){0};
        all.decimals = (int)pint_max(all.decimals, n.decimals);
        all.whole_digits = (int)pint_max(all.whole_digits, n.whole_digits + (*n.digits == '-'));
        all.exponent_digits =
            (int)pint_max(all.exponent_digits, (int64_t)strlen(n.exponent) + (*n.exponent == '-'));
    }
    return all;
}

/* Blank digits on the right put the decimal points of a column under each other. */
static void write_number(const pint_view *v, const pint_cell *cell, notation all, FILE *stream) {
    static const char zeros[] = ".0000000000000000000000000";
    const numeral n = numeral_of(v, cell, all.scientific);
    fprintf(stream, "$%s", n.digits);
    if (all.decimals > n.decimals)
        fprintf(stream, "\\phantom{%.*s}", all.decimals - n.decimals, zeros + (n.decimals > 0));
    if (all.scientific && all.exponent_digits)
        fprintf(stream, "%s{{\\cdot}10^{\\makebox[%dpt][l]{$\\scriptstyle %s$}}}",
                *n.exponent ? "" : "\\phantom", 4 * all.exponent_digits,
                *n.exponent ? n.exponent : "0");
    else if (all.scientific)
        fprintf(stream, "{\\cdot}10^{%s}", n.exponent);
    fputc('$', stream);
}

/* Returns the lines that it takes. */
static int write_cell(const pint_view *v, const pint_cell *cell, notation all, int room,
                      FILE *stream) {
    const char *text = pint_view_text(v, cell);
    const int width = width_of(text, SIZE_MAX);
    const bool folded = cell && cell->kind == PINT_TEXT && width > room;
    if (folded)
        fprintf(stream, "\\parbox[t]{%dpt}{\\raggedright ", room);
    if (is_number(cell))
        write_number(v, cell, all, stream);
    else if (!cell || cell->kind == PINT_NULL)
        fputs("--", stream);
    else if (isinf(cell->number))
        fputs(cell->number < 0 ? "$-\\infty$" : "$\\infty$", stream);
    else
        pint_latex_text(stream, text, folded);
    fputs(folded ? "\\strut}" : "", stream);
    return folded ? 1 + 5 * width / (4 * room) : 1;
}

static void measure(pint_view *v) {
    for (pint_column *column = v->columns; column < v->columns + v->count; column++) {
        const notation all = notation_of(v, column->key);
        column->least = 5 * (all.whole_digits + all.decimals) + all.scientific * (POWER_WIDTH - 8) +
                        4 * all.exponent_digits;
        for (const char *word = pint_heading(v->scratch, &v->report->legend, column->key); *word;
             word += strspn(word, " ")) {
            column->least = (int)pint_max(column->least, width_of(word, strcspn(word, " ")));
            word += strcspn(word, " ");
        }
        column->width = column->least;
        for (size_t r = 0; column->is_text && r < v->report->row_count; r++)
            column->width = (int)pint_max(
                column->width,
                width_of(pint_view_text(v, pint_find_cell(v->report->rows[r], column->key)),
                         SIZE_MAX));
        column->least = (int)pint_max(column->least, pint_min(column->width, FOLDED_WIDTH));
    }
}

/* As many words on a line as the column has room for. */
static void write_heading(const pint_view *v, const pint_column *column, FILE *stream) {
    const pint_strings words =
        pint_split(v->scratch, pint_heading(v->scratch, &v->report->legend, column->key), ' ');
    const bool stacked = words.count > 1;
    if (stacked)
        fprintf(stream, "\\vbox{\\halign{%s\\cr\\strut ", column->is_text ? "#\\hfil" : "\\hfil#");
    for (size_t i = 0, used = 0; i < words.count; i++) {
        const size_t width = (size_t)width_of(words.items[i], SIZE_MAX) + 3;
        const bool full = i > 0 && used + width > (size_t)column->least + 3;
        if (i > 0)
            fputs(full ? "\\cr\\strut " : " ", stream);
        used = (full ? 0 : used) + width;
        pint_latex_text(stream, words.items[i], false);
    }
    fputs(stacked ? "\\cr}}" : "", stream);
}

static void open_table(const pint_view *v, bool continued, FILE *stream) {
    fputs("\\begin{table}[htbp]\n\\sloppy\n\\caption{", stream);
    pint_write_caption(v, continued, stream);
    fprintf(stream, "}\n\\centering\\small\\setlength{\\tabcolsep}{%dpt}\\smallskip\n", GAP / 2);
}

static const char TABLE_END[] = "\\hline\n\\end{tabular}\n\\end{table}\n";

/* Returns the row after the last that fits the page. */
static size_t write_page(const pint_view *v, const pint_column *panel, const notation *notations,
                         size_t count, size_t row, FILE *stream) {
    fputs("\\begin{tabular}{", stream);
    for (size_t c = 0; c < count; c++)
        fputc(panel[c].is_text ? 'l' : 'r', stream);
    fputs("}\n\\hline\n", stream);
    for (size_t c = 0; c < count; c++) {
        write_heading(v, &panel[c], stream);
        fputs(c + 1 < count ? " & " : " \\\\\n\\hline\n", stream);
    }
    for (int lines = 0; row < v->report->row_count && lines < PAGE_LINES; row++) {
        int most = 1;
        for (size_t c = 0; c < count; c++) {
            most = (int)pint_max(most,
                                 write_cell(v, pint_find_cell(v->report->rows[row], panel[c].key),
                                            notations[c], panel[c].least, stream));
            fputs(c + 1 < count ? " & " : " \\\\\n", stream);
        }
        lines += most;
    }
    fputs(TABLE_END, stream);
    return row;
}

static void write_rows(const pint_view *v, FILE *stream) {
    pint_column *panel = PINT_NEW(v->scratch, pint_column, v->count);
    notation *notations = PINT_NEW(v->scratch, notation, v->count);
    int tables = 0;
    for (size_t first = 1; panel && notations && (first == 1 || first < v->count);) {
        const size_t count = pint_view_panel(v, first, PAGE_WIDTH, GAP, panel);
        for (size_t c = 0; c < count; c++)
            notations[c] = notation_of(v, panel[c].key);
        for (size_t row = 0; row < v->report->row_count; tables++) {
            fputs(tables % 10 == 9 ? "\\clearpage\n" : "", stream); /* LaTeX holds few floats */
            open_table(v, tables > 0, stream);
            row = write_page(v, panel, notations, count, row, stream);
        }
        first += (size_t)pint_max(1, (int64_t)count - 1);
    }
}

static void write_figures(const pint_view *v, FILE *stream) {
    open_table(v, false, stream);
    fputs("\\begin{tabular}{lr}\n\\hline\nFigure & Value \\\\\n\\hline\n", stream);
    for (size_t i = 0; i < v->figures.count; i++) {
        const pint_cell *cell = pint_find_cell(&v->report->summary, v->figures.items[i]);
        pint_latex_text(stream, pint_heading(v->scratch, &v->report->legend, v->figures.items[i]),
                        false);
        fputs(" & ", stream);
        write_cell(v, cell, (notation){.scientific = is_extreme(cell)}, PAGE_WIDTH / 2, stream);
        fputs(" \\\\\n", stream);
    }
    fputs(TABLE_END, stream);
}

/* All but the tables are comments, so that it pastes into a paper. */
void pint_write_latex(pint_view *v, FILE *stream) {
    const pint_report *report = v->report;
    const char *const leads[] = {report->headline, report->answer};
    for (size_t i = 0; i < PINT_COUNT(leads); i++)
        if (leads[i])
            latex_comment("", pint_printable(v->scratch, leads[i], true), stream);
    latex_comment("", pint_view_command(v), stream);
    measure(v);
    pint_view_fit(v, PAGE_WIDTH, GAP, MOST_COLUMNS);
    (v->count ? write_rows : write_figures)(v, stream);
    for (size_t i = 0; i < v->others.count; i++)
        fprintf(stream, "%s%s%s", i ? ", " : "% --show can add ", v->others.items[i],
                i + 1 == v->others.count ? ".\n" : "");
    for (size_t i = 0; i < report->warnings.count; i++)
        latex_comment("Warning: ", pint_printable(v->scratch, report->warnings.items[i], true),
                      stream);
    for (size_t i = 0; i < report->notes.count; i++)
        if (!pint_is_lead(report, report->notes.items[i]))
            latex_comment("", pint_printable(v->scratch, report->notes.items[i], true), stream);
}
