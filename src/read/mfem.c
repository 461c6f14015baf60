/* MFEM's Print: "[row 0]", and then (column,value) pairs or every value, over several lines. */
#include "core/names.h"
#include "read/entries.h"
#include "read/formats.h"

static const char *after_row_label(const char *line, int64_t *row) {
    line = pint_skip_blanks(line);
    return pint_starts_with(line, "[row ")
               ? pint_scan_mark(pint_scan_index(line + strlen("[row "), row), ']')
               : NULL;
}

static bool is_mfem(const pint_file *file) {
    return after_row_label(pint_first_content(file->data), &(int64_t){0});
}

static pint_status read_line(pint_parse *p, pint_collector *entries, const char *c, int64_t row,
                             int64_t *filled) {
    while (*pint_skip_blanks(c)) {
        pint_value value;
        int64_t column = *filled;
        if (*pint_skip_blanks(c) == '(') {
            c = pint_scan_mark(
                pint_scan_entry(
                    pint_scan_mark(pint_scan_index(pint_scan_mark(c, '('), &column), ','), &value),
                ')');
        } else {
            c = pint_scan_entry(c, &value);
            ++*filled;
        }
        if (!c || !(pint_ends_value(*c) || *c == '('))
            return pint_bad_line(p->error, p->file,
                                 "expected finite entries such as %s; print it again", "(3,-1.5)");
        PINT_TRY(pint_collect(entries, row, column, &value, p->error));
    }
    return PINT_OK;
}

static pint_status parse(pint_parse *p) {
    const bool sparse = strchr(p->file->data, '(');
    pint_collector entries = {p->arena, p->grid,
                              pint_count_marks(p->file->data, sparse ? "(" : " \t\n")};
    PINT_TRY(pint_collect_begin(&entries, p->error));
    int64_t rows = 0;
    int64_t filled = 0;
    for (char *line = pint_next_line(p->file); line; line = pint_next_line(p->file)) {
        int64_t row = 0;
        pint_cut_comment(line);
        const char *rest = after_row_label(line, &row);
        if (rest && row != rows++)
            return pint_bad_line(p->error, p->file,
                                 "the rows do not follow each other; print %s matrix to a file",
                                 "one whole");
        filled = rest ? 0 : filled;
        if (rows)
            PINT_TRY(read_line(p, &entries, rest ? rest : line, rows - 1, &filled));
    }
    p->grid->rows = (size_t)rows;
    if (!sparse && p->grid->count != p->grid->rows * p->grid->columns)
        return pint_bad_data(p->error, "%s has rows of different lengths; print it again",
                             p->file->name);
    return PINT_OK;
}

const pint_file_format pint_mfem_format = {is_mfem, parse, false};
