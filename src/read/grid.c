#include "read/grid.h"

#include "core/limits.h"
#include "core/names.h"
#include "read/memory.h"

#include <math.h>
#include <string.h>

double pint_rounding_of(pint_precision precision, double value) {
    if (precision.digits == 0 || value == 0)
        return 0;
    return pow(10, fmax(precision.last_place, floor(log10(fabs(value))) + 1 - precision.digits)) /
           2;
}

pint_status pint_parse_grid(pint_arena *arena, pint_file *file, char mark, pint_grid *grid,
                            pint_error *error) {
    *grid = (pint_grid){.name = file->name};
    if (strncmp(file->data, "\x93NUMPY", strlen("\x93NUMPY")) == 0) {
        PINT_TRY(pint_parse_npy(arena, file, grid, error));
    } else {
        PINT_TRY(pint_file_decode(file, error));
        const char *start = file->data + strspn(file->data, " \t\n");
        if (*start == '%' && pint_starts_with(start + strspn(start, "%"), "MatrixMarket"))
            PINT_TRY(pint_parse_matrix_market(arena, file, grid, error));
        else
            PINT_TRY(pint_parse_text(arena, file, mark, grid, error));
    }
    if (arena->failed)
        return pint_no_memory(error);
    if (grid->rows == 0 || grid->columns == 0)
        return pint_bad_data(error, "%s holds no numbers; check that it was saved whole",
                             file->name);
    return PINT_OK;
}

pint_status pint_read_grid(pint_arena *arena, const char *path, pint_reading how, pint_grid *grid,
                           pint_error *error) {
    const pint_data *data = pint_find_data(how.run, path);
    if (data)
        return pint_grid_of_data(arena, data, grid, error);
    pint_file file;
    pint_status status = pint_file_load(path, &file, error);
    file.run = how.run;
    if (status == PINT_OK)
        status = pint_parse_grid(arena, &file, how.mark, grid, error);
    if (file.cancelled)
        status = pint_fail(error, PINT_CANCELLED, "cancelled");
    pint_file_free(&file);
    return status;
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
