#include "read/text.h"

#include "core/names.h"
#include "read/decimal_mark.h"
#include "read/first_row.h"
#include "read/heading.h"
#include "read/panels.h"
#include "read/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HEADINGS = 100 };

typedef struct text_reader {
    pint_arena *arena;
    pint_file *file;
    pint_grid *grid;
    char mark;
    size_t room;
    const char *names; /* the last heading or comment above the values */
    bool names_commented;
    size_t named_columns; /* of `names`, if one is the real part */
    uint64_t remarks;     /* columns that may hold text, under `names` */
    pint_heading numeric; /* the last heading with a number in it */
    bool valued;          /* one of those is likely a value with a remark */
    int headings;
    pint_first_row first;
    pint_panels panels;
    size_t columns; /* of the row in hand */
    int depth;      /* of square brackets */
    bool wrapped;   /* within them, a line's end is not a row's */

} text_reader;

static bool separates(char c) { return pint_ends_value(c) || c == '[' || c == '\n'; }

/* Every value and remark starts after a separator, so this many is enough. */
static size_t count_starts(const char *c) {
    size_t starts = 0;
    for (bool separated = true; *c; c++) {
        const bool separator = separates(*c);
        starts += separated && !separator;
        separated = separator;
    }
    return starts;
}

static pint_status begin_values(text_reader *r, const char *line, pint_error *error) {
    if (!r->mark && *pint_skip_blanks(line) == '[')
        r->mark = '.';
    if (!r->mark)
        PINT_TRY(pint_find_decimal_mark(r->file, line, r->names_commented ? NULL : r->names,
                                        &r->mark, error));
    r->room = count_starts(line) +
              (r->file->next < r->file->data + r->file->size ? count_starts(r->file->next) : 0);
    r->grid->re = PINT_NEW(r->arena, double, r->room);
    return r->grid->re ? PINT_OK : pint_no_memory(error);
}

static pint_status store(text_reader *r, const pint_value *value, size_t column,
                         pint_error *error) {
    pint_grid *grid = r->grid;
    if (value->is_complex && !grid->im)
        grid->im = PINT_NEW(r->arena, double, r->room);
    if (value->is_complex) {
        if (!grid->im)
            return pint_no_memory(error);
        grid->im[grid->count] = value->im.value;
        grid->complex_columns |= UINT64_C(1) << (column % 64);
    }
    grid->re[grid->count++] = value->re.value;
    pint_note_precision(&grid->precision, &value->re);
    pint_note_precision(&grid->precision, &value->im);
    return PINT_OK;
}

static void end_row(text_reader *r) {
    pint_grid *grid = r->grid;
    const size_t columns = r->columns;
    r->columns = 0;
    if (columns == 0)
        return;
    if (grid->rows++ == 0) {
        grid->columns = r->first.length = columns;
        r->first.line = r->file->line;
        return;
    }
    if (columns != grid->columns && !grid->ragged_line)
        grid->ragged_line = r->file->line;
    if (grid->rows == 2)
        r->first.other_length = columns;
    if (columns != r->first.other_length && !r->first.ragged_line)
        r->first.ragged_line = r->file->line;
}

/* In [1 2; 3 4] and [[1, 2], [3, 4]] rows end within the line. NumPy wraps a long list, where
 * MATLAB would start a row. */
static void follow_bracket(text_reader *r, const char *c) {
    enum { WRAPPED_LENGTH = 48 };
    if (*c == ']' || (*c == ';' && r->depth > 0))
        end_row(r);
    if (*c == '[' && r->depth++ == 0) {
        const size_t length = strlen(c);
        const bool continued = c[length - 1] == ',' && strchr(c, ',') < c + length - 1;
        r->wrapped = !strchr(c, ';') && (continued || length > WRAPPED_LENGTH);
    }
    r->grid->brackets = (int)fmin(2, fmax(r->grid->brackets, r->depth));
    r->depth -= *c == ']' && r->depth > 0;
}

/* The end of a cell of text. */
static const char *skip_remark(const char *c, const char *names) {
    const char *quote = *c == '"' ? strchr(c + 1, '"') : NULL;
    c = quote ? quote + 1 : c + 1;
    return c + strcspn(c, pint_cell_separator(names));
}

static pint_status refuse_value(const text_reader *r, const char *c, pint_error *error) {
    const bool enclosed = *c == '(' || *c == '"';
    const int length =
        (int)fmin(60, (double)strcspn(c, r->mark == ',' || enclosed ? " \t;" : " \t;,"));
    if (*c == '(' && pint_is_digit(c[1]) && c[1 + strspn(c + 1, "0123456789.,")] == ')' &&
        (r->mark == ',' || c[strcspn(c, ",)")] == ')'))
        return pint_bad_line(error, r->file,
                             "the brackets of '%.*s' may be a spreadsheet's minus sign; write the "
                             "number with its sign",
                             (int)strcspn(c, ")") + 1, c);
    return pint_bad_line(error, r->file,
                         "'%.*s' is not a finite number; mend it, or start the line with %s "
                         "if it is a comment",
                         length, c, *c == '#' ? "# and a blank" : "#");
}

static pint_status read_row(text_reader *r, const char *c, pint_error *error) {
    const bool whole = !c[strspn(c, "0123456789-+ \t,;\"")];
    r->first.whole |= whole && r->grid->count == 0 && r->depth == 0 && !strchr(c, '-');
    r->first.others_whole &= whole || r->grid->count == 0;
    size_t delimiters = 1; /* since the last value; two leave a cell empty */

    while (*c) {
        if (separates(*c)) {
            follow_bracket(r, c);
            delimiters = *c == '[' ? 1 : delimiters + (*c == ',' || *c == ';');
            c++;
            continue;
        }
        if (delimiters > 1)
            return pint_bad_line(
                error, r->file,
                "the cell before '%.40s' is empty; fill it in, or remove its column", c);
        pint_value value;
        const char *end = pint_scan_value(c, r->mark, &value);
        if (!end && r->columns < 64 && r->remarks >> r->columns & 1) {
            end = skip_remark(c, r->names);
            value = (pint_value){0};
            r->grid->text_line = r->grid->text_line ? r->grid->text_line : r->file->line;
        }
        if (!end || !isfinite(value.re.value) || !isfinite(value.im.value))
            return refuse_value(r, c, error);
        PINT_TRY(store(r, &value, r->columns++, error));
        delimiters = 0;
        c = end;
    }
    if (r->depth == 0 || (r->depth == 1 && (!r->wrapped || r->grid->brackets > 1)))
        end_row(r);
    return PINT_OK;
}

static bool is_empty(const char *line) {
    return !line[strspn(line, " \t,;\"")] || pint_is_rule(line);
}

static bool names_real_part(const pint_strings *cells) {
    for (size_t c = 0; c < cells->count; c++)
        if (pint_role_of(cells->items[c]) == PINT_ROLE_REAL)
            return true;
    return false;
}

static bool take_heading(text_reader *r, const char *line) {
    pint_heading heading;
    if (r->headings == MOST_HEADINGS || *pint_skip_blanks(line) == '[' ||
        !pint_read_heading(r->arena, line, &heading))
        return false;
    /* Below the names of the parts, a row of their shape holds values, however damaged. */
    if (!names_real_part(&heading.cells) &&
        (heading.cells.count == r->named_columns ||
         (r->remarks && heading.numbers >= (heading.cells.count > 2 ? 2U : 1U))))
        return false;
    r->named_columns = names_real_part(&heading.cells) ? heading.cells.count : 0;
    r->headings++;
    r->remarks = pint_remark_columns(&heading.cells);
    r->names = line;
    r->names_commented = false;
    heading.line = r->file->line;
    if (heading.numbers) {
        const char *minus = strstr(line, " -");
        r->valued |=
            (minus && pint_is_digit(minus[2])) ||
            (r->headings > 1 && heading.cells.count == 2 && strchr(heading.cells.items[1], '.'));
        r->numeric = heading;
    }
    return true;
}

static pint_status check_headings(text_reader *r, pint_error *error) {
    pint_grid *grid = r->grid;
    if (r->valued || (r->numeric.numbers && r->numeric.cells.count == grid->columns))
        return pint_bad_data(error,
                             "%s, line %zu: this row mixes text and numbers; mend it, or start it "
                             "with # if it is a heading",
                             grid->name, r->numeric.line);
    if (r->numeric.numbers)
        pint_strings_add(
            r->arena, &grid->warnings,
            pint_printf(r->arena,
                        "%s, line %zu: read as a title, so the numbers in it are not used",
                        grid->name, r->numeric.line));
    pint_heading heading;
    if (!r->names || !pint_read_heading(r->arena, r->names, &heading))
        return PINT_OK;
    grid->title = r->names_commented || *pint_cell_separator(r->names) == ' ';
    const pint_column_role next =
        heading.cells.count > grid->columns && grid->rows && !grid->im && !r->names_commented
            ? pint_role_of(heading.cells.items[grid->columns])
            : PINT_ROLE_UNKNOWN;
    const bool named = heading.cells.count == grid->columns ||
                       (grid->title && pint_keep_named_parts(&heading.cells, grid->columns));
    if (!named && next == PINT_ROLE_REAL && !grid->title)
        return pint_bad_data(error, "%s: the column '%s' has no values; save it again", grid->name,
                             heading.cells.items[grid->columns]);
    if (!named && next == PINT_ROLE_IMAG)
        pint_grid_warn(r->arena, grid,
                       "%s: the column '%s' has no values, so they are taken as zero; check that "
                       "it was saved whole",
                       grid->name, heading.cells.items[grid->columns]);
    if (named || next == PINT_ROLE_IMAG)
        grid->headings = (pint_strings){heading.cells.items, .count = grid->columns};
    return PINT_OK;
}

static pint_status read_lines(text_reader *r, pint_error *error) {
    const pint_grid *grid = r->grid;
    for (char *line = pint_next_line(r->file); line; line = pint_next_line(r->file)) {
        const char *comment = pint_cut_comment(line);
        if (is_empty(line)) {
            if (comment && !grid->re && (!r->names || r->names_commented)) {
                r->names = comment;
                r->names_commented = true;
            }
            continue;
        }
        if (pint_take_panel_line(r->arena, line, grid, &r->panels) ||
            (!grid->re && take_heading(r, line)))
            continue;
        if (r->arena->failed)
            return pint_no_memory(error);
        if (!grid->re)
            PINT_TRY(begin_values(r, line, error));
        PINT_TRY(read_row(r, line, error));
    }
    if (r->depth > 0)
        return pint_bad_line(error, r->file,
                             "the file ends before its closing '%s'; it was cut short", "]");
    return PINT_OK;
}

pint_status pint_parse_text(pint_parse *p) {
    text_reader r = {p->arena, p->file, p->grid, p->how.mark, .first.others_whole = true};

    PINT_TRY(read_lines(&r, p->error));
    PINT_TRY(pint_join_panels(p->arena, &r.panels, p->grid, p->error));
    PINT_TRY(check_headings(&r, p->error));

    return r.panels.count ? PINT_OK : pint_judge_first_row(p, &r.first);
}
