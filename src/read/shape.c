#include "read/shape.h"

#include "core/limits.h"
#include "core/names.h"
#include "read/entries.h"
#include "read/heading.h"
#include "read/nodal.h"
#include "read/paste.h"
#include "read/text.h"

#include <stdlib.h>

static bool is_index(double value) {
    return value >= 0 && value <= PINT_MAX_SPARSE_ORDER && value == floor(value);
}

/* The first row that is no triplet, or the number of rows. */
static size_t count_triplets(const pint_grid *g) {
    const bool shaped = !g->ragged_line && (g->columns == 3 || (g->columns == 4 && !g->im)) &&
                        !(g->complex_columns & 3);
    size_t i = 0;
    while (shaped && i < g->rows && is_index(g->re[i * g->columns]) &&
           is_index(g->re[i * g->columns + 1]))
        i++;
    return i;
}

pint_status pint_take_triplets(pint_parse *p, const pint_stated_size *size) {
    pint_grid *grid = p->grid;
    PINT_TRY(pint_grid_require_even_rows(grid, p->error));
    const pint_grid table = *grid;
    if (count_triplets(grid) < grid->rows)
        return pint_bad_data(p->error,
                             "%s: entry %zu is not a row, a column and a value, with whole indices "
                             "up to %d; mend it",
                             grid->name, count_triplets(grid) + 1, PINT_MAX_SPARSE_ORDER);
    pint_collector entries = {p->arena, grid, table.rows};
    PINT_TRY(pint_collect_begin(&entries, p->error));
    grid->precision = table.precision;
    grid->warnings = table.warnings;
    for (size_t at = 0; at < table.count; at += table.columns) {
        pint_value value = {.re.value = table.re[at + 2],
                            .im.value = table.im ? table.im[at + 2] : 0};
        if (table.columns == 4)
            value.im.value = table.re[at + 3];
        PINT_TRY(pint_collect(&entries, (int64_t)table.re[at], (int64_t)table.re[at + 1], &value,
                              p->error));
    }
    pint_entries_rebase(grid);
    if ((double)grid->count < size->entries)
        return pint_bad_data(p->error, "%s promises %.0f entries and holds %zu; save it again",
                             grid->name, size->entries, grid->count);
    if (size->rows < 0)
        return PINT_OK;
    if (!is_index(size->rows) || !is_index(size->columns) || (double)grid->rows > size->rows ||
        (double)grid->columns > size->columns)
        return pint_bad_data(
            p->error,
            "%s has entries outside its size of %.0f by %.0f, or more than %d rows; mend the size",
            grid->name, size->rows, size->columns, PINT_MAX_SPARSE_ORDER);
    grid->rows = (size_t)size->rows;
    grid->columns = (size_t)size->columns;
    grid->unsized = false;
    return PINT_OK;
}

pint_status pint_make_diagonal(pint_arena *arena, pint_grid *grid, pint_error *error) {
    PINT_TRY(pint_grid_fill(arena, grid, error));
    int32_t *places =
        grid->count <= PINT_MAX_SPARSE_ORDER ? PINT_NEW(arena, int32_t, grid->count) : NULL;
    if (!places)
        return pint_no_memory(error);
    for (size_t i = 0; i < grid->count; i++)
        places[i] = (int32_t)i;
    grid->row_of = grid->column_of = places;
    grid->rows = grid->columns = grid->count;
    grid->ragged_line = 0;
    return PINT_OK;
}

/* The two numbers after `word` in a comment such as "% Size = 4 4"; the second may be missing. */
static void read_statement(const char *comment, const char *word, double *first, double *second) {
    if (!pint_starts_with(comment, word))
        return;
    comment += strlen(word);
    pint_decimal numbers[2];
    const char *c = pint_scan_decimal(comment + strspn(comment, " =:("), '.', 0, &numbers[0]);
    if (!c || (second && !pint_scan_decimal(c + strspn(c, " x,"), '.', 0, &numbers[1])))
        return;
    *first = numbers[0].value;
    if (second)
        *second = numbers[1].value;
}

static pint_stated_size find_stated_size(const char *text) {
    pint_stated_size size = {-1, -1, -1};
    for (const char *line = text, *end = pint_first_content(text); line < end;
         line = pint_line_after(line)) {
        const char *comment = line + strspn(line, " %#");
        read_statement(comment, "size", &size.rows, &size.columns);
        read_statement(comment, "shape", &size.rows, &size.columns);
        read_statement(comment, "nonzeros", &size.entries, NULL);
        read_statement(comment, "non zeros", &size.entries, NULL);
    }
    return size;
}

/* Whether a table that may be a dense matrix is a likely list of entries too: none is zero but one
 * that sets the size, no place comes twice, and no index is past what so many entries can fill. */
static bool resembles_triplets(const pint_grid *g) {
    for (size_t i = 0; i < g->rows; i++) {
        const double *row = g->re + i * g->columns;
        const bool is_zero = row[2] == 0 && row[g->columns - 1] == 0 && !g->im;
        if (fmax(row[0], row[1]) > (double)g->rows || (is_zero && (i + 1 < g->rows || row[0] == 0)))
            return false;
        for (const double *other = g->re; other < row; other += g->columns)
            if (other[0] == row[0] && other[1] == row[1])
                return false;
    }
    return true;
}

/* Matrix Market without its banner starts with the sizes and the count. */
static bool starts_with_sizes(const pint_grid *g) {
    for (size_t at = g->columns; at < g->count; at += g->columns)
        if (g->re[at] > g->re[0] || g->re[at + 1] > g->re[1])
            return false;
    return g->rows > 1 && g->columns == 3 && g->re[2] == (double)g->rows - 1;
}

/* A transfer by injection has only 0 and 1, and is not triplets of order 2. */
static bool is_surely_listed(const pint_grid *g) {
    for (size_t at = 0; at < g->count; at += g->columns)
        if (fmax(g->re[at], g->re[at + 1]) > 1)
            return true;
    return g->rows <= 4 && resembles_triplets(g);
}

static pint_status shape_matrix(pint_parse *p, pint_stated_size size) {
    pint_grid *g = p->grid;
    pint_drop_labels(g);
    if (pint_is_nodal(p))
        return pint_take_nodal(p);
    const bool stated_dense = size.rows == (double)g->rows && size.columns == (double)g->columns;
    if (p->how.triplets == PINT_NO ||
        (p->how.triplets == PINT_OPEN && (count_triplets(g) < g->rows || g->rows == 0)))
        return PINT_OK;
    if (p->how.triplets == PINT_OPEN && g->rows == g->columns && (size.rows < 0 || stated_dense))
        return resembles_triplets(g)
                   ? pint_bad_data(p->error,
                                   "%s, line 1: its %zu rows may be a dense matrix, or each a row, "
                                   "a column and a value; give --layout dense or --layout triplets",
                                   g->name, g->rows)
                   : PINT_OK;
    if (p->how.triplets == PINT_OPEN && size.rows < 0 && !is_surely_listed(g))
        return PINT_OK;
    if (size.rows < 0 && count_triplets(g) == g->rows && starts_with_sizes(g)) {
        size = (pint_stated_size){g->re[0], g->re[1], g->re[2]};
        pint_grid_trim(g, 1, 0);
    }
    return pint_take_triplets(p, &size);
}

pint_status pint_parse_table(pint_parse *p) {
    const pint_stated_size size = find_stated_size(p->file->data);
    PINT_TRY(pint_refuse_totals(p->file, p->error));
    PINT_TRY(pint_clean_paste(p->file, p->error));
    PINT_TRY(pint_parse_text(p));
    return p->how.matrix ? shape_matrix(p, size) : PINT_OK;
}
