/* PETSc's ASCII views: "row 0: (0, -2.) (1, 1.)", and the MATLAB one with its triplets. */
#include "core/names.h"
#include "read/entries.h"
#include "read/formats.h"

static const char *after_row_label(const char *line, int64_t *row) {
    line = pint_skip_blanks(line);
    return pint_starts_with(line, "row ")
               ? pint_scan_mark(pint_scan_index(line + strlen("row "), row), ':')
               : NULL;
}

static bool is_preamble(const char *line) {
    line = pint_skip_blanks(line);
    return pint_starts_with(line, "Mat Object:") || pint_starts_with(line, "Vec Object:") ||
           pint_starts_with(line, "type:") || pint_starts_with(line, "Process [");
}

static bool is_petsc(const pint_file *file) {
    const char *first = pint_first_content(file->data);
    int64_t row = 0;
    const char *entries = after_row_label(first, &row);
    return pint_starts_with(first, "zzz = ") || (is_preamble(first) && pint_lower(*first) != 't') ||
           pint_scan_mark(entries, '(');
}

/* SBAIJ shows one triangle, and its diagonal blocks whole. */
static pint_status read_row(pint_parse *p, pint_collector *entries, const char *c, int64_t row,
                            bool symmetric) {
    while (*pint_skip_blanks(c)) {
        int64_t column = 0;
        pint_value value;
        c = pint_scan_mark(
            pint_scan_entry(pint_scan_mark(pint_scan_index(pint_scan_mark(c, '('), &column), ','),
                            &value),
            ')');
        if (!c)
            return pint_bad_line(p->error, p->file,
                                 "expected entries such as %s, with finite values; save it again",
                                 "(3, -1.5)");
        if (!symmetric || column >= row)
            PINT_TRY(pint_collect(entries, row, column, &value, p->error));
        if (symmetric && column > row)
            PINT_TRY(pint_collect(entries, column, row, &value, p->error));
    }
    return PINT_OK;
}

static pint_status read_rows(pint_parse *p, bool symmetric) {
    pint_collector entries = {p->arena, p->grid,
                              pint_count_marks(p->file->data, "(") * (1 + symmetric)};
    PINT_TRY(pint_collect_begin(&entries, p->error));
    int64_t rows = 0;
    for (char *line = pint_next_line(p->file); line; line = pint_next_line(p->file)) {
        int64_t row = 0;
        const char *c = after_row_label(line, &row);
        if (!*pint_first_content(line) || (rows == 0 && !c))
            continue;
        if (!c || row != rows++)
            return pint_bad_line(p->error, p->file,
                                 "expected the next row of one matrix, as in '%s'; view each "
                                 "matrix to a file of its own",
                                 "row 3: (3, -1.5)");
        PINT_TRY(read_row(p, &entries, c, row, symmetric));
    }
    if (symmetric && (int64_t)p->grid->rows > rows)
        return pint_bad_data(p->error, "%s ends before its last row; save it again", p->file->name);
    p->grid->rows = (size_t)rows;
    return PINT_OK;
}

static bool is_upper_half(const pint_grid *g) {
    for (size_t block = 1; g->rows == g->columns && block <= PINT_LARGEST_KEPT_BLOCK; block++) {
        bool above = false;
        bool below = g->rows % block;
        for (size_t k = 0; k < g->count && !below; k++) {
            above |= (size_t)g->column_of[k] / block > (size_t)g->row_of[k] / block;
            below |= (size_t)g->column_of[k] / block < (size_t)g->row_of[k] / block;
        }
        if (!below)
            return above;
    }
    return false;
}

pint_status pint_refuse_upper_half(const pint_parse *p) {
    if (p->how.mirrored || p->how.triplets != PINT_OPEN || !is_upper_half(p->grid))
        return PINT_OK;
    return pint_bad_data(p->error,
                         "%s has only an upper triangle, as PETSc saves a symmetric SBAIJ matrix; "
                         "give --layout symmetric, or --layout triplets if that is all of it",
                         p->grid->name);
}

static pint_status parse(pint_parse *p) {
    char *text = p->file->data;
    if (strstr(text, "row 0:")) {
        const bool typed = strstr(text, "type:");
        PINT_TRY(read_rows(p, strstr(text, "sbaij")));
        return typed ? PINT_OK : pint_refuse_upper_half(p);
    }
    int objects = 0;
    for (char *line = text; *line; line = pint_line_after(line)) {
        const size_t length = strcspn(line, "\n");
        const bool declares =
            pint_is_letter(*line) && memmem(line, length, "= zeros(", strlen("= zeros("));
        objects += declares || pint_starts_with(line + (length > 3 ? 3 : 0), " Object:");
        if (pint_starts_with(line, "zzz = ["))
            p->how.triplets = PINT_YES;
        if (declares || is_preamble(line) || memmem(line, length, "spconvert", strlen("spconvert")))
            memset(line, ' ', length);
    }
    if (objects > 1)
        return pint_bad_data(p->error,
                             "%s holds %d of PETSc's objects; view each to a file of its own",
                             p->file->name, objects);
    p->how.header = PINT_NO;
    return pint_parse_table(p);
}

const pint_file_format pint_petsc_text_format = {is_petsc, parse, false};
