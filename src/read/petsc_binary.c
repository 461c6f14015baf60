/* PETSc's binary viewer: big-endian matrices and vectors, one after another, named 1, 2, … here.
 * The file does not say how wide its indices and scalars are, but only one choice fits it. */
#include "core/limits.h"
#include "read/binary.h"
#include "read/entries.h"
#include "read/formats.h"

enum {
    MATRIX = 1211216,
    VECTOR = 1211214,
    FIRST_CLASS = 1211211,
    LAST_CLASS = 1211230,
    MOST_OBJECTS = 1000
};

typedef struct object {
    bool is_matrix, sparse;
    size_t rows, columns, count;
    size_t lengths_at, values_at, end;
    pint_number_type index, scalar;
} object;

/* The bytes of an index, if an object starts there; else 0. */
static size_t index_bytes(const pint_file *file, size_t at) {
    for (size_t bytes = 4; bytes <= 8 && at + bytes <= file->size; bytes += 4) {
        const uint64_t class = pint_unsigned_at(file->data + at, bytes, true);
        if (class >= FIRST_CLASS && class <= LAST_CLASS)
            return bytes;
    }
    return 0;
}

static bool is_petsc(const pint_file *file) { return index_bytes(file, 0); }

static double word(const pint_file *file, const object *o, size_t at, size_t k) {
    return at + (k + 1) * o->index.bytes <= file->size
               ? pint_number_at(file->data + at + k * o->index.bytes, &o->index)
               : NAN;
}

static bool measure(const pint_file *file, size_t at, object *o) {
    static const pint_number_type scalars[] = {{'f', 8, true}, {'c', 8, true}, {'f', 4, true}};
    *o = (object){.index = {'i', index_bytes(file, at), true}};
    o->is_matrix = word(file, o, at, 0) == MATRIX;
    const double rows = word(file, o, at, 1);
    const double columns = o->is_matrix ? word(file, o, at, 2) : 1;
    const double entries = o->is_matrix ? word(file, o, at, 3) : -1;
    const double count = entries == -1 ? rows * columns : entries;
    if (!(o->is_matrix || word(file, o, at, 0) == VECTOR) ||
        !(rows >= 0 && columns >= 0 && count >= 0) || fmax(rows, columns) > PINT_MAX_SPARSE_ORDER ||
        count > (double)file->size)
        return false;
    o->sparse = entries >= 0;
    o->rows = (size_t)rows;
    o->columns = (size_t)columns;
    o->count = (size_t)count;
    o->lengths_at = at + (o->is_matrix ? 4 : 2) * o->index.bytes;
    o->values_at = o->lengths_at + (o->sparse ? (o->rows + o->count) * o->index.bytes : 0);
    for (size_t i = 0; i < PINT_COUNT(scalars); i++) {
        o->scalar = scalars[i];
        o->end = o->values_at + o->count * o->scalar.bytes * (o->scalar.kind == 'c' ? 2 : 1);
        if (o->end == file->size || index_bytes(file, o->end) == o->index.bytes)
            return true;
    }
    return false;
}

static pint_status damaged(const pint_parse *p) {
    return pint_bad_data(p->error,
                         "%s: this PETSc file is cut off, claims more than it holds, or has more "
                         "than %d rows; save it again",
                         p->file->name, PINT_MAX_SPARSE_ORDER);
}

static pint_status read_places(pint_parse *p, const object *o) {
    size_t k = 0;
    for (size_t row = 0; row < o->rows; row++) {
        const double length = word(p->file, o, o->lengths_at, row);
        if (!(length >= 0 && length <= (double)(o->count - k)))
            return damaged(p);
        for (const size_t end = k + (size_t)length; k < end; k++) {
            const double column = word(p->file, o, o->lengths_at, o->rows + k);
            if (!(column >= 0 && column < (double)o->columns))
                return damaged(p);
            p->grid->row_of[k] = (int32_t)row;
            p->grid->column_of[k] = (int32_t)column;
        }
    }
    return k == o->count ? PINT_OK : damaged(p);
}

static pint_status read_object(pint_parse *p, const object *o) {
    pint_grid *grid = p->grid;
    const size_t parts = o->scalar.kind == 'c' ? 2 : 1;
    PINT_TRY(
        pint_entries_begin(p->arena, grid->name, o->rows, o->count, parts == 2, grid, p->error));
    grid->columns = o->columns;
    grid->count = o->count;
    grid->complex_columns = grid->im ? UINT64_MAX : 0;
    for (size_t k = 0; k < o->count; k++) {
        const char *value = p->file->data + o->values_at + k * parts * o->scalar.bytes;
        grid->re[k] = pint_number_at(value, &o->scalar);
        if (grid->im)
            grid->im[k] = pint_number_at(value + o->scalar.bytes, &o->scalar);
    }
    if (o->sparse)
        PINT_TRY(read_places(p, o));
    else
        grid->row_of = grid->column_of = NULL;
    if (o->sparse)
        PINT_TRY(pint_refuse_upper_half(p));
    pint_note_type(grid, &o->scalar);
    return pint_grid_require_finite(grid, p->error);
}

static pint_status parse(pint_parse *p) {
    object *objects = PINT_NEW(p->arena, object, MOST_OBJECTS);
    size_t count = 0;
    bool any_matrix = false;
    if (!objects)
        return pint_no_memory(p->error);
    for (size_t at = 0; at < p->file->size && count < MOST_OBJECTS; at = objects[count++].end) {
        if (!measure(p->file, at, &objects[count]))
            return damaged(p);
        any_matrix |= objects[count].is_matrix;
    }
    /* A right-hand side beside the matrix needs no choosing. */
    pint_strings names = {0};
    for (size_t i = 0; i < count; i++)
        if (objects[i].is_matrix || !any_matrix || p->file->member) {
            objects[names.count] = objects[i];
            pint_strings_add(p->arena, &names, pint_printf(p->arena, "%zu", i + 1));
        }
    size_t index = 0;
    PINT_TRY(p->arena->failed ? pint_no_memory(p->error)
                              : pint_choose_member(p->file, &names, &index, p->error));
    return read_object(p, &objects[index]);
}

const pint_file_format pint_petsc_binary_format = {is_petsc, parse, true};
