#include "read/nodal.h"

#include "read/entries.h"

#include <stdlib.h>

enum { COLUMNS = 5, VALUE = 4, DIRECTIONS = 1024 };

bool pint_is_nodal(const pint_parse *p) {
    const pint_grid *g = p->grid;
    if (p->how.oblong || p->how.triplets == PINT_NO || g->columns != COLUMNS || g->ragged_line ||
        g->text_line || g->im)
        return false;
    size_t diagonal = 0;
    for (const double *row = g->re; row < g->re + g->count; row += COLUMNS) {
        for (int k = 0; k < VALUE; k++) /* inner nodes have negative numbers */
            if (row[k] != floor(row[k]) || fabs(row[k]) > INT32_MAX ||
                (k % 2 && (row[k] < 1 || row[k] >= DIRECTIONS)))
                return false;
        diagonal += row[0] == row[2] && row[1] == row[3];
    }
    return diagonal > 1;
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Of the row of entry k/2, or for an odd k of its column. */
static int64_t key_of(const pint_grid *table, size_t k) {
    const double *pair = table->re + k / 2 * COLUMNS + k % 2 * 2;
    return (int64_t)pair[0] * DIRECTIONS + (int64_t)pair[1];
}

/* Sorts keys[count], and returns how many differ. */
static size_t sort_out(int64_t *keys, size_t count) {
    qsort(keys, count, sizeof *keys, ascending);
    size_t kept = 0;
    for (size_t k = 0; k < count; k++)
        if (kept == 0 || keys[k] != keys[kept - 1])
            keys[kept++] = keys[k];
    return kept;
}

static bool has_mirror_images(const pint_grid *entries, int64_t *places) {
    const int64_t order = (int64_t)entries->rows;
    for (size_t i = 0; i < entries->count; i++)
        places[i] = entries->row_of[i] * order + entries->column_of[i];
    const size_t count = sort_out(places, entries->count);
    for (size_t i = 0; i < entries->count; i++) {
        const int64_t image = entries->column_of[i] * order + entries->row_of[i];
        if (entries->row_of[i] != entries->column_of[i] &&
            bsearch(&image, places, count, sizeof image, ascending))
            return true;
    }
    return false;
}

pint_status pint_take_nodal(pint_parse *p) {
    pint_grid *g = p->grid;
    const pint_grid table = *g;
    if (table.rows == COLUMNS && p->how.triplets == PINT_OPEN)
        return pint_bad_data(p->error,
                             "%s, line 1: its 5 rows may be a dense matrix, or entries by node and "
                             "direction; give --layout dense or --layout triplets",
                             g->name);
    int64_t *keys = PINT_NEW(p->arena, int64_t, 2 * table.rows);
    if (!keys)
        return pint_no_memory(p->error);
    for (size_t k = 0; k < 2 * table.rows; k++)
        keys[k] = key_of(&table, k);
    const size_t order = sort_out(keys, 2 * table.rows);
    PINT_TRY(pint_entries_begin(p->arena, g->name, order, 2 * table.rows, false, g, p->error));
    g->precision = table.precision;
    g->warnings = table.warnings;
    for (size_t i = 0; i < table.rows; i++) {
        const int64_t ends[] = {key_of(&table, 2 * i), key_of(&table, 2 * i + 1)};
        const int64_t *row = bsearch(&ends[0], keys, order, sizeof *keys, ascending);
        const int64_t *column = bsearch(&ends[1], keys, order, sizeof *keys, ascending);
        pint_entries_add(g, row - keys, column - keys, table.re[i * COLUMNS + VALUE]);
    }
    if (has_mirror_images(g, keys))
        return PINT_OK;
    for (size_t i = 0; i < table.rows; i++)
        if (g->row_of[i] != g->column_of[i])
            pint_entries_add(g, g->column_of[i], g->row_of[i], g->re[i]);
    return PINT_OK;
}
