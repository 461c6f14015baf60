/* NumPy's .npz: named arrays, or a sparse matrix as scipy.sparse.save_npz lays it out. */
#include "core/limits.h"
#include "read/archive.h"
#include "read/entries.h"
#include "read/formats.h"
#include "read/npy.h"

enum { FORMAT, SHAPE, DATA, FIRST, SECOND, PARTS };

typedef struct sparse {
    pint_parse *p;
    pint_arena scratch;
    pint_strings names;
    pint_file files[PARTS];
    pint_npy arrays[PARTS];
} sparse;

static bool has(const sparse *s, const char *name) {
    for (size_t i = 0; i < s->names.count; i++)
        if (strcmp(s->names.items[i], name) == 0)
            return true;
    return false;
}

static pint_status load(sparse *s, int part, const char *name) {
    PINT_TRY(pint_extract(s->p->file, name, &s->files[part], s->p->error));
    return pint_npy_open(&s->scratch, &s->files[part], &s->arrays[part], s->p->error);
}

static pint_status inconsistent(const sparse *s) {
    return pint_bad_data(
        s->p->error,
        "%s: the indices of the sparse matrix do not fit its shape or its values; save it again",
        s->p->file->name);
}

/* NaN past the end, which no range holds. */
static double index_at(const sparse *s, int part, size_t i) {
    return i < s->arrays[part].count ? pint_npy_value(&s->arrays[part], i, 0) : NAN;
}

static bool add(const sparse *s, double row, double column, size_t value) {
    pint_grid *grid = s->p->grid;
    const pint_npy *data = &s->arrays[DATA];
    if (!(row >= 0 && row < (double)grid->rows && column >= 0 && column < (double)grid->columns) ||
        value >= data->count || grid->count == data->count)
        return false;
    pint_entries_add(grid, (int64_t)row, (int64_t)column,
                     pint_complex(pint_npy_value(data, value, 0), pint_npy_value(data, value, 1)));
    return true;
}

/* CSR and CSC are BSR with blocks of one entry. */
static pint_status read_compressed(sparse *s, bool by_columns) {
    PINT_TRY(load(s, FIRST, "indptr.npy"));
    PINT_TRY(load(s, SECOND, "indices.npy"));
    const size_t height = s->arrays[DATA].shape[1];
    const size_t width = s->arrays[DATA].shape[2];
    const size_t lines = s->arrays[FIRST].count - 1;
    if (lines * height != (by_columns ? s->p->grid->columns : s->p->grid->rows) ||
        index_at(s, FIRST, 0) != 0 || height * width == 0)
        return inconsistent(s);
    for (size_t line = 0, k = 0; line < lines; line++) {
        if (!(index_at(s, FIRST, line + 1) >= (double)k))
            return inconsistent(s);
        for (; (double)k < index_at(s, FIRST, line + 1); k++)
            for (size_t at = 0; at < height * width; at++) {
                const size_t major = line * height + at / width;
                const double minor = index_at(s, SECOND, k) * (double)width + (double)(at % width);
                if (!add(s, by_columns ? minor : (double)major, by_columns ? (double)major : minor,
                         k * height * width + at))
                    return inconsistent(s);
            }
    }
    return PINT_OK;
}

static pint_status read_coordinates(sparse *s) {
    const bool joined = has(s, "coords.npy");
    const size_t count = s->arrays[DATA].count;
    PINT_TRY(load(s, FIRST, joined ? "coords.npy" : "row.npy"));
    PINT_TRY(load(s, SECOND, joined ? "coords.npy" : "col.npy"));
    for (size_t k = 0; k < count; k++)
        if (!add(s, index_at(s, FIRST, k), index_at(s, SECOND, k + joined * count), k))
            return inconsistent(s);
    return PINT_OK;
}

/* data[k][j] is in column j of diagonal k; what falls outside the matrix is padding. */
static pint_status read_diagonals(sparse *s) {
    PINT_TRY(load(s, FIRST, "offsets.npy"));
    const pint_npy *data = &s->arrays[DATA];
    if (s->arrays[FIRST].count != data->shape[0] || data->shape[2] != 1)
        return inconsistent(s);
    for (size_t k = 0; k < data->count; k++) {
        const double column = (double)(k % data->shape[1]);
        add(s, column - index_at(s, FIRST, k / data->shape[1]), column, k);
    }
    return PINT_OK;
}

/* The name ends the file, as bytes or as four to a letter. */
static bool is_format(const sparse *s, const char *name) {
    const pint_file *file = &s->files[FORMAT];
    size_t left = strlen(name);
    for (size_t at = file->size; at > 0 && left > 0; at--)
        if (file->data[at - 1] && file->data[at - 1] != name[--left])
            return false;
    return left == 0;
}

static pint_status read_sparse(sparse *s) {
    pint_parse *p = s->p;
    PINT_TRY(pint_extract(p->file, "format.npy", &s->files[FORMAT], p->error));
    PINT_TRY(load(s, SHAPE, "shape.npy"));
    PINT_TRY(load(s, DATA, "data.npy"));
    for (size_t axis = 0; axis < 2; axis++)
        if (!(index_at(s, SHAPE, axis) >= 0 && index_at(s, SHAPE, axis) <= PINT_MAX_SPARSE_ORDER))
            return pint_bad_data(p->error, "%s: a matrix has two axes, each of at most %d",
                                 p->file->name, PINT_MAX_SPARSE_ORDER);
    PINT_TRY(pint_entries_begin(p->arena, p->file->name, (size_t)index_at(s, SHAPE, 0),
                                s->arrays[DATA].count, s->arrays[DATA].type.kind == 'c', p->grid,
                                p->error));
    p->grid->columns = (size_t)index_at(s, SHAPE, 1);
    pint_note_type(p->grid, &s->arrays[DATA].type);
    if (is_format(s, "csr") || is_format(s, "csc") || is_format(s, "bsr"))
        PINT_TRY(read_compressed(s, is_format(s, "csc")));
    else if (is_format(s, "coo"))
        PINT_TRY(read_coordinates(s));
    else if (is_format(s, "dia"))
        PINT_TRY(read_diagonals(s));
    else
        return pint_bad_data(p->error, "%s: this sparse format is not read; save it with .tocsr()",
                             p->file->name);
    return pint_grid_require_finite(p->grid, p->error);
}

static pint_status read_archive(sparse *s) {
    pint_parse *p = s->p;
    PINT_TRY(pint_list_members(&s->scratch, p->file, &s->names, p->error));
    if (!p->file->member && has(s, "format.npy") && has(s, "shape.npy") && has(s, "data.npy"))
        return read_sparse(s);
    pint_strings variables = {PINT_NEW(&s->scratch, const char *, s->names.count),
                              .count = s->names.count};
    for (size_t i = 0; variables.items && i < s->names.count; i++)
        variables.items[i] =
            pint_text(&s->scratch, "%.*s", (int)(strlen(s->names.items[i]) - strlen(".npy")),
                      s->names.items[i]);
    if (s->scratch.failed)
        return pint_no_memory(p->error);
    size_t index = 0;
    PINT_TRY(pint_choose_member(p->file, &variables, &index, p->error));
    PINT_TRY(pint_extract(p->file, s->names.items[index], &s->files[DATA], p->error));
    return pint_npy_to_grid(p->arena, &s->files[DATA], p->grid, p->error);
}

static pint_status parse(pint_parse *p) {
    sparse s = {.p = p};
    const pint_status status = read_archive(&s);
    for (int part = 0; part < PARTS; part++)
        pint_file_free(&s.files[part]);
    return pint_leave(&s.scratch, status);
}

const pint_file_format pint_npz_format = {pint_is_zip, parse, true};
