/* hypre's IJ files, NAME.00000, NAME.00001, …: the ranges of one rank's rows and columns, and then
 * its entries. */
#include "core/names.h"
#include "read/archive.h"
#include "read/entries.h"
#include "read/formats.h"

#include <stdio.h>
#include <unistd.h>

enum { DIGITS = 5, MOST_PARTS = 100000 };

typedef struct ranges {
    int64_t first_row, last_row, first_column, last_column;
} ranges;

/* A rank without rows ends before it starts, so rank 0 may end at −1. */
static const char *scan_ranges(const char *c, ranges *r) {
    int64_t *const fields[] = {&r->first_row, &r->last_row, &r->first_column, &r->last_column};
    for (size_t i = 0; i < PINT_COUNT(fields); i++) {
        const char *negative = pint_scan_mark(c, '-');
        c = pint_scan_index(negative ? negative : c, fields[i]);
        *fields[i] *= negative ? -1 : 1;
    }
    return c && strchr("\n", *pint_skip_blanks(c)) && r->first_row >= 0 && r->first_column >= 0 &&
                   r->last_row >= r->first_row - 1
               ? c
               : NULL;
}

static const char *scan_triplet(const char *c, int64_t *row, int64_t *column, pint_value *value) {
    c = pint_scan_entry(pint_scan_index(pint_scan_index(c, row), column), value);
    pint_value imaginary;
    if (pint_scan_mark(c, ',')) {
        c = pint_scan_entry(pint_scan_mark(c, ','), &imaginary);
        value->im = imaginary.re;
    }
    return c && strchr("\n", *pint_skip_blanks(c)) ? c : NULL;
}

static bool is_hypre(const pint_file *file) {
    ranges r = {0};
    int64_t index = 0;
    pint_value value;
    const char *end = scan_ranges(pint_first_content(file->data), &r);
    return end && (r.last_row < r.first_row
                       ? !*pint_first_content(end)
                       : scan_triplet(pint_first_content(end), &index, &index, &value) != NULL);
}

typedef struct parts {
    pint_parse *p;
    pint_collector entries;
    ranges all;
    int count;
} parts;

static pint_status read_part(parts *s, pint_file *file) {
    pint_error *error = s->p->error;
    ranges r = {0};
    const char *line = pint_next_line(file);
    while (line && !*pint_first_content(line))
        line = pint_next_line(file);
    const bool has_ranges = line && scan_ranges(line, &r);
    if (s->count++ == 0)
        s->all = (ranges){r.first_row, r.first_row - 1, r.first_column, r.first_column - 1};
    if (!has_ranges || s->all.first_row > 1 ||
        (r.last_row >= r.first_row && r.first_row != s->all.last_row + 1))
        return pint_bad_line(error, file,
                             "these rows do not follow those of the part before; keep %s, and no "
                             "older ones, in one folder",
                             "all the parts NAME.00000, NAME.00001, ...");
    s->all.last_row = pint_max(s->all.last_row, r.last_row);
    s->all.last_column = pint_max(s->all.last_column, r.last_column);
    int64_t row = r.first_row - 1;
    for (line = pint_next_line(file); line; line = pint_next_line(file)) {
        int64_t column = 0;
        pint_value value;
        if (!*pint_first_content(line))
            continue;
        if (!scan_triplet(line, &row, &column, &value) || row < r.first_row || row > r.last_row ||
            column < s->all.first_column)
            return pint_bad_line(
                error, file,
                "expected a row within the ranges of line 1, a column and a finite value; %s",
                "print it again");
        PINT_TRY(pint_collect(&s->entries, row - s->all.first_row, column - s->all.first_column,
                              &value, error));
    }
    if (row < r.last_row)
        pint_grid_warn(s->p->arena, s->p->grid,
                       "%s: its last rows are empty; check that it was saved whole", file->name);
    return PINT_OK;
}

/* Where the number of the part stands in the path, before any ending such as .gz; or NULL. */
static const char *find_number(const char *path) {
    const char *found = NULL;
    for (const char *dot = strchr(path, '.'); dot; dot = strchr(dot + 1, '.'))
        if (strspn(dot + 1, "0123456789") == DIGITS && !strchr(dot, '/'))
            found = dot + 1;
    return found;
}

/* Counts the lines of every part, or reads them. */
static pint_status visit_parts(parts *s, const char *number, bool reading) {
    pint_parse *p = s->p;
    for (int part = 0; part < MOST_PARTS; part++) {
        const char *path = pint_text(p->arena, "%.*s%05d%s", (int)(number - p->file->path),
                                     p->file->path, part, number + DIGITS);
        if (part > 0 && access(path, F_OK) != 0)
            break;
        pint_file file;
        pint_status status = pint_file_load(path, p->how.run, &file, p->error);
        if (status == PINT_OK)
            status = pint_unpack(&file, p->error);
        if (status == PINT_OK)
            status = pint_file_decode(&file, p->error);
        if (status == PINT_OK && reading)
            status = read_part(s, &file);
        else if (status == PINT_OK)
            s->entries.room += pint_count_marks(file.data, "\n");
        pint_file_free(&file);
        PINT_TRY(p->arena->failed ? pint_no_memory(p->error) : status);
    }
    return PINT_OK;
}

static pint_status parse(pint_parse *p) {
    const char *number = find_number(p->file->path);
    parts s = {p,
               .entries = {p->arena, p->grid, number ? 0 : pint_count_marks(p->file->data, "\n")}};
    if (number)
        PINT_TRY(visit_parts(&s, number, false));
    PINT_TRY(pint_collect_begin(&s.entries, p->error));
    PINT_TRY(number ? visit_parts(&s, number, true) : read_part(&s, p->file));
    const int64_t columns = s.all.last_column + 1 - s.all.first_column;
    if ((int64_t)p->grid->columns > columns)
        return pint_bad_data(p->error,
                             "%s has columns beyond those of its %d part(s), so part %05d is "
                             "missing; put it beside them",
                             p->file->name, s.count, s.count);
    p->grid->rows = (size_t)(s.all.last_row + 1 - s.all.first_row);
    p->grid->columns = (size_t)columns;
    p->grid->unsized = false;
    return PINT_OK;
}

const pint_file_format pint_hypre_format = {is_hypre, parse, false};
