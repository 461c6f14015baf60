/* The numbers in a file of any format that we read, before they are given a meaning. */
#ifndef PINT_READ_GRID_H
#define PINT_READ_GRID_H

#include "read/file.h"

/* How finely the values were saved. No digits means exactly. */
typedef struct pint_precision {
    int digits;     /* the most significant digits of any value */
    int last_place; /* the lowest power of ten that any value shows */
} pint_precision;

/* Half a unit in the last place that `value` was saved to. */
double pint_rounding_of(pint_precision precision, double value);

/* A file with half of a symmetric matrix may keep diagonal blocks whole, up to this order. */
enum { PINT_LARGEST_KEPT_BLOCK = 8 };

typedef struct pint_grid {
    const char *name;
    size_t rows, columns, count;
    double *re, *im; /* [count], by rows; im is NULL if no value is written as complex */
    int32_t *row_of, *column_of; /* [count] for a list of entries, else NULL */
    size_t ragged_line; /* the first line with another number of values than the first, or 0 */
    size_t text_line;   /* the first line with text in a column of remarks, stored as zero; or 0 */
    uint64_t complex_columns; /* a bit for each of the first columns with a complex value */
    pint_strings headings;    /* one per column, or none */
    pint_precision precision;
    pint_strings warnings;
    int brackets; /* how deeply its values were in square brackets, up to 2 */
    bool unsized; /* the size of a list of entries is only that of its indices */
    bool oblong;  /* as a matrix it need not be square */
    bool title;   /* the headings may as well be a title or a comment */
} pint_grid;

#define pint_grid_warn(arena, grid, ...)                                                           \
    pint_strings_add(arena, &(grid)->warnings, pint_printf(arena, __VA_ARGS__))

/* Drops the first `rows` rows and the first `columns` columns of even rows. */
void pint_grid_trim(pint_grid *grid, size_t rows, size_t columns);

/* Whether the first column is 0, 1, 2, … or 1, 2, 3, … */
bool pint_grid_starts_with_index(const pint_grid *grid);

/* Whether its lines are one vector, wrapped. Fewer columns may be fields or coordinates, and a
 * square a grid in either order. */
static inline bool pint_grid_is_wrapped(const pint_grid *grid) {
    return !grid->row_of && grid->columns > 3 && (grid->ragged_line || grid->rows != grid->columns);
}

/* Turns a list of entries into full rows. */
pint_status pint_grid_fill(pint_arena *arena, pint_grid *grid, pint_error *error);

pint_status pint_grid_require_finite(const pint_grid *grid, pint_error *error);
pint_status pint_grid_require_numbers(const pint_grid *grid, pint_error *error);
/* Of numbers alone. */
pint_status pint_grid_require_even_rows(const pint_grid *grid, pint_error *error);

#endif
