#include "read/grid.h"

#include "core/limits.h"

#include <math.h>
#include <string.h>

double pint_rounding_of(pint_precision precision, double value) {
    if (precision.digits == 0 || value == 0)
        return 0;
    return pow(10, fmax(precision.last_place, floor(log10(fabs(value))) + 1 - precision.digits)) /
           2;
}

pint_status pint_grid_fill(pint_arena *arena, pint_grid *grid, pint_error *error) {
    if (!grid->row_of)
        return PINT_OK;
    const size_t count = grid->rows * grid->columns;
    if (count > PINT_MAX_SPARSE_ORDER)
        return pint_bad_data(error, "%s is a sparse %zu by %zu matrix; give a matrix with --matrix",
                             grid->name, grid->rows, grid->columns);
    double *re = PINT_NEW(arena, double, count);
    double *im = grid->im ? PINT_NEW(arena, double, count) : NULL;
    if (arena->failed)
        return pint_no_memory(error);
    for (size_t i = 0; i < grid->count; i++) {
        const size_t at = (size_t)grid->row_of[i] * grid->columns + (size_t)grid->column_of[i];
        re[at] += grid->re[i];
        if (im)
            im[at] += grid->im[i];
    }
    grid->re = re;
    grid->im = im;
    grid->count = count;
    grid->row_of = grid->column_of = NULL;
    return PINT_OK;
}

pint_status pint_grid_require_numbers(const pint_grid *grid, pint_error *error) {
    if (grid->text_line)
        return pint_bad_data(error, "%s, line %zu: a column holds text; remove that column",
                             grid->name, grid->text_line);
    return PINT_OK;
}

pint_status pint_grid_require_even_rows(const pint_grid *grid, pint_error *error) {
    PINT_TRY(pint_grid_require_numbers(grid, error));
    if (grid->ragged_line)
        return pint_bad_data(error,
                             "%s, line %zu: the first row has %zu values and this one has not; "
                             "give every row the same number",
                             grid->name, grid->ragged_line, grid->columns);
    return PINT_OK;
}

bool pint_grid_starts_with_index(const pint_grid *grid) {
    for (size_t i = 0; i < grid->rows; i++)
        if (grid->re[i * grid->columns] != grid->re[0] + (double)i ||
            (grid->im && grid->im[i * grid->columns] != 0))
            return false;
    return grid->rows > 2 && (grid->re[0] == 0 || grid->re[0] == 1);
}

void pint_grid_trim(pint_grid *grid, size_t rows, size_t columns) {
    size_t kept = 0;
    for (size_t i = rows * grid->columns; i < grid->count; i++) {
        if (i % grid->columns < columns)
            continue;
        if (grid->im)
            grid->im[kept] = grid->im[i];
        grid->re[kept++] = grid->re[i];
    }
    grid->count = kept;
    grid->rows -= rows;
    grid->columns -= columns;
    grid->complex_columns >>= columns;
    if (grid->headings.count) {
        grid->headings.items += columns;
        grid->headings.count -= columns;
    }
}

pint_status pint_grid_require_finite(const pint_grid *grid, pint_error *error) {
    for (size_t i = 0; i < grid->count; i++)
        if (!isfinite(grid->re[i]) || (grid->im && !isfinite(grid->im[i])))
            return pint_bad_data(
                error,
                "%s: the value at index [%zu, %zu] is not finite; remove it or compute it again",
                grid->name, grid->row_of ? (size_t)grid->row_of[i] : i / grid->columns,
                grid->row_of ? (size_t)grid->column_of[i] : i % grid->columns);
    return PINT_OK;
}
