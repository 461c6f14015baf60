#include "read/memory.h"

#include "core/limits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const pint_data *pint_find_data(const pint_run *run, const char *name) {
    for (size_t i = 0; run && run->data && i < run->data_count; i++)
        if (run->data[i] && run->data[i]->name && strcmp(run->data[i]->name, name) == 0)
            return run->data[i];
    return NULL;
}

pint_status pint_add_data(pint_arena *arena, pint_run *run, const pint_data *data,
                          pint_error *error) {
    const size_t count = run->data ? run->data_count : 0;
    const pint_data **all = PINT_NEW(arena, const pint_data *, count + 1);
    if (!all)
        return pint_no_memory(error);
    for (size_t i = 0; i < count; i++)
        all[i] = run->data[i];
    all[count] = data;
    run->data = all;
    run->data_count = count + 1;
    return PINT_OK;
}

pint_status pint_fetch_text(const pint_run *run, const char *name, pint_file *file,
                            pint_error *error) {
    pint_data d;
    *file = (pint_file){.name = name, .unpacked = true};
    PINT_TRY(pint_adopt(&d, sizeof d, pint_find_data(run, name), error));
    if (!d.name)
        return pint_file_load(name, run, file, error);
    if (!d.text)
        return pint_bad_data(error, "%s must be a text or a file, and no array", name);
    file->size = strlen(d.text);
    file->data = malloc(file->size + 1);
    if (!file->data)
        return pint_no_memory(error);
    memcpy(file->data, d.text, file->size + 1);
    return PINT_OK;
}

static pint_status copy_places(pint_arena *arena, const pint_data *d, pint_grid *grid,
                               pint_error *error) {
    grid->row_of = PINT_NEW(arena, int32_t, grid->count);
    grid->column_of = PINT_NEW(arena, int32_t, grid->count);
    if (!grid->row_of || !grid->column_of)
        return pint_no_memory(error);
    for (size_t i = 0; i < grid->count; i++) {
        if ((uint64_t)d->row_of[i] >= d->rows || (uint64_t)d->column_of[i] >= d->columns)
            return pint_bad_data(error, "%s: entry %zu lies outside its %zu by %zu places", d->name,
                                 i, d->rows, d->columns);
        grid->row_of[i] = (int32_t)d->row_of[i];
        grid->column_of[i] = (int32_t)d->column_of[i];
    }
    return PINT_OK;
}

pint_status pint_grid_of_data(pint_arena *arena, const pint_data *data, pint_grid *grid,
                              pint_error *error) {
    pint_data d;
    PINT_TRY(pint_adopt(&d, sizeof d, data, error));
    const bool sparse = d.row_of && d.column_of;
    const size_t longest = sparse ? PINT_MAX_SPARSE_ORDER : INT32_MAX;
    if (!d.real || d.rows == 0 || d.columns == 0 || (!sparse && (d.row_of || d.column_of)))
        return pint_bad_data(error, "%s holds no numbers", d.name);
    if (d.rows > longest || d.columns > longest)
        return pint_bad_data(error, "%s may have at most %zu rows and columns", d.name, longest);
    const size_t count = sparse ? d.entries : d.rows * d.columns;
    *grid = (pint_grid){.name = pint_printf(arena, "%s", d.name),
                        .rows = d.rows,
                        .columns = d.columns,
                        .count = count,
                        .re = PINT_NEW(arena, double, count),
                        .im = d.imag ? PINT_NEW(arena, double, count) : NULL,
                        .complex_columns = d.imag ? UINT64_MAX : 0};
    if (arena->failed)
        return pint_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(d.real[i]) || (d.imag && !isfinite(d.imag[i])))
            return pint_bad_data(error, "%s: value %zu, counted from 0, is not finite", d.name, i);
        grid->re[i] = d.real[i];
        if (d.imag)
            grid->im[i] = d.imag[i];
    }
    return sparse ? copy_places(arena, &d, grid, error) : PINT_OK;
}
