#include "read/tableau_page.h"

#include "core/names.h"

#include <math.h>

static const char SEPARATORS[] = " \t,;&\\[]";

/* In characters, not bytes. */
static int place_of(const char *line, const char *c) {
    int place = 0;
    for (; line < c; line++)
        place += (*line & 0xC0) != 0x80;
    return place;
}

static pint_status read_row(const pint_file *file, const char *line, pint_page_row *row,
                            pint_error *error) {
    *row = (pint_page_row){.before_bar = -1, .bar_at = -1, .line = file->line};
    for (const char *c = line + strspn(line, SEPARATORS); *c; c += strspn(c, SEPARATORS)) {
        if (*c == '|') {
            if (row->before_bar >= 0 || row->count > 1)
                return pint_bad_line(
                    error, file, "a row has one bar, with at most its node before it, as in '%s'",
                    "1/2 | 1/4 1/4");
            row->before_bar = row->count;
            row->bar_at = strchr(line, '\t') ? -1 : place_of(line, c);
            c++;
            continue;
        }
        if (row->count == PINT_ROW_ENTRIES)
            return pint_bad_line(error, file, "a tableau has at most %d stages", PINT_MAX_STAGES);
        const char *end = pint_scan_expression(c, &row->entries[row->count]);
        if (!end || (*end && *end != '|' && !strchr(SEPARATORS, *end)))
            return pint_bad_line(error, file,
                                 "'%.*s' is not a finite coefficient; write it like 0.5, 1/3 or "
                                 "(3+sqrt(3))/6, nested at most %d deep",
                                 (int)fmin(60, (double)strcspn(c, " \t")), c, PINT_MAX_NESTING);
        row->from[row->count] = place_of(line, c);
        row->to[row->count++] = place_of(line, end);
        c = end;
    }
    return PINT_OK;
}

pint_status pint_page_add(pint_page *p, const pint_file *file, const char *text,
                          pint_error *error) {
    pint_page_row row;
    PINT_TRY(read_row(file, text, &row, error));
    if (row.count == 0)
        return PINT_OK;
    if (p->count == PINT_PAGE_ROWS)
        return pint_bad_line(error, file, "a tableau has at most %d stages", PINT_MAX_STAGES);
    p->barred |= row.before_bar >= 0;
    p->rows[p->count++] = row;
    return PINT_OK;
}

/* It starts with a word, and has no bar: a damaged row must not pass for one. */
static bool is_title(const char *line) {
    line += strspn(line, " \t\"");
    return pint_is_letter(line[0]) && pint_is_letter(line[1]) && !strchr(line, '|') &&
           !pint_starts_with(line, "sqrt") && !pint_starts_with(line, "nan") &&
           !pint_starts_with(line, "inf");
}

pint_status pint_read_printed_page(pint_file *file, pint_page *p, pint_error *error) {
    for (char *line = pint_next_line(file); line; line = pint_next_line(file)) {
        pint_cut_comment(line);
        if (pint_is_rule(line) || strcmp(pint_skip_blanks(line), "\\hline") == 0)
            p->above_rule = p->above_rule ? p->above_rule : p->count;
        else if (p->count > 0 || !is_title(line))
            PINT_TRY(pint_page_add(p, file, line, error));
    }
    return PINT_OK;
}
