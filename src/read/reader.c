#include "read/reader.h"

#include "core/system.h"
#include "read/archive.h"
#include "read/formats.h"
#include "read/memory.h"

#include <unistd.h>

pint_status pint_parse_copy(pint_parse *p, pint_status (*read)(pint_parse *p, const char *path)) {
    char path[PINT_MEMORY_PATH];
    const int copy = pint_file_in_memory(p->file->data, p->file->size, path);
    const pint_status status = copy >= 0 ? read(p, path) : pint_no_memory(p->error);
    if (copy >= 0)
        close(copy);
    return status;
}

static const pint_file_format *format_of(const pint_file *file,
                                         const pint_file_format *const *formats) {
    while (*formats && !(*formats)->is(file))
        formats++;
    return *formats;
}

static pint_status parse(pint_parse *p) {
    static const pint_file_format *const binary[] = {
        &pint_npy_format, &pint_npz_format, &pint_matlab_format, &pint_petsc_binary_format, NULL};
    static const pint_file_format *const text[] = {&pint_matrix_market_format, &pint_octave_format,
                                                   &pint_petsc_text_format,    &pint_mfem_format,
                                                   &pint_boeing_format,        NULL};
    /* These look like lists of eigenvalues too. */
    static const pint_file_format *const matrices[] = {&pint_hypre_format, &pint_dealii_format,
                                                       &pint_dealii_formatted_format, NULL};
    PINT_TRY(pint_unpack(p->file, p->error));
    const pint_file_format *format = format_of(p->file, binary);
    if (!format) {
        PINT_TRY(pint_file_decode(p->file, p->error));
        format = format_of(p->file, text);
    }
    if (!format && p->how.matrix)
        format = format_of(p->file, matrices);
    if (p->file->member && !(format && format->has_members))
        return pint_bad_data(p->error, "%s: the file has no named parts; leave out ':%.80s'",
                             p->file->name, p->file->member);
    return format ? format->parse(p) : pint_parse_table(p);
}

pint_status pint_parse_grid(pint_arena *arena, pint_file *file, pint_reading how, pint_grid *grid,
                            pint_error *error) {
    *grid = (pint_grid){.name = file->name};
    PINT_TRY(parse(&(pint_parse){arena, file, how, grid, error}));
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
    pint_status status = pint_file_load(path, how.run, &file, error);
    file.run = how.run;
    if (status == PINT_OK)
        status = pint_parse_grid(arena, &file, how, grid, error);
    if (file.cancelled)
        status = pint_fail(error, PINT_CANCELLED, "cancelled");
    pint_file_free(&file);
    return status;
}
