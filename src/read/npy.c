/* NumPy's .npy, versions 1 to 3: numbers of one type, or records of float64 as --per-mode writes.
 */
#include "read/npy.h"

#include "core/names.h"
#include "read/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 1 << 20, VERSION_AT = 6, LENGTH_AT = 8 };

static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static bool parse_type(const char *text, pint_number_type *type) {
    if (!*text || !strchr("<>|=", text[0]) || !text[1] || !strchr("fciub", text[1]) ||
        !pint_is_digit(text[2]))
        return false;
    *type = (pint_number_type){text[1], strtoul(text + 2, NULL, 10) / (text[1] == 'c' ? 2 : 1),
                               text[0] == '>'};
    if (type->kind == 'b')
        type->kind = 'u';
    return type->bytes == 4 || type->bytes == 8 ||
           (strchr("iu", type->kind) && (type->bytes == 1 || type->bytes == 2));
}

/* [('real', '<f8'), ('imag', '<f8')] */
static bool parse_fields(pint_arena *arena, const char *text, pint_strings *fields) {
    static const char rest[] = "', '<f8')";
    for (text++; *text != ']'; text += strspn(text, ", ")) {
        if (!pint_starts_with(text, "('"))
            return false;
        const size_t length = strcspn(text + 2, "'");
        if (!pint_starts_with(text + 2 + length, rest) || fields->count == 64)
            return false;
        pint_strings_add(arena, fields, pint_printf(arena, "%.*s", (int)length, text + 2));
        text += 2 + length + strlen(rest);
    }
    return fields->count > 0;
}

/* Axes of length 1 beyond the third are dropped. */
static bool parse_shape(const char *text, size_t *lengths) {
    size_t axes = 0;
    if (*text != '(')
        return false;
    for (text += 1 + strspn(text + 1, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!pint_is_digit(*text))
            return false;
        char *end = NULL;
        const size_t length = strtoull(text, &end, 10);
        if (axes < PINT_NPY_AXES)
            lengths[axes++] = length;
        else if (length != 1)
            return false;
        text = end;
    }

    return true;
}

static bool is_npy(const pint_file *file) { return pint_has_magic(file, 0, "\x93NUMPY"); }

pint_status pint_npy_open(pint_arena *arena, const pint_file *file, pint_npy *a,
                          pint_error *error) {
    const size_t start = LENGTH_AT + (is_npy(file) && file->data[VERSION_AT] == 1 ? 2 : 4);
    const size_t length = is_npy(file) && file->size >= start
                              ? pint_unsigned_at(file->data + LENGTH_AT, start - LENGTH_AT, false)
                              : SIZE_MAX;
    if (length > LONGEST_HEADER || start + length > file->size)
        return pint_bad_data(
            error, "%s: the .npy header is cut off or damaged; save the file again", file->name);
    const char *header = pint_printf(arena, "%.*s", (int)length, file->data + start);
    if (!header)
        return pint_no_memory(error);
    *a = (pint_npy){{'f', sizeof(double), false}, {1, 1, 1}, .data = file->data + start + length};
    const char *description = value_of(header, "descr");
    if (pint_starts_with(description, "|O"))
        return pint_bad_data(error,
                             "%s holds a Python object; save a sparse matrix with "
                             "scipy.sparse.save_npz, and numbers with .astype(float)",
                             file->name);
    const bool records = *description == '[';
    if (!(records ? parse_fields(arena, description, &a->fields)
                  : parse_type(description, &a->type)))
        return arena->failed ? pint_no_memory(error)
                             : pint_bad_data(error,
                                             "%s: the array's type is not one of 32 or 64 bits; "
                                             "save it with .astype(float) or .astype(complex)",
                                             file->name);
    if (!parse_shape(value_of(header, "shape"), a->shape) || (records && a->shape[1] != 1))
        return pint_bad_data(
            error, "%s: the array must have one or two axes; save it with .ravel()", file->name);
    if (records)
        a->shape[1] = a->fields.count;
    a->by_columns = !records && *value_of(header, "fortran_order") == 'T';
    const size_t bytes = file->size - start - length;
    if ((double)a->shape[0] * (double)a->shape[1] * (double)a->shape[2] * (double)a->type.bytes *
            (a->type.kind == 'c' ? 2 : 1) !=
        (double)bytes)
        return pint_bad_data(error,
                             "%s: the header promises %zu by %zu values, but %zu bytes follow; "
                             "save the file again, with one array",
                             file->name, a->shape[0], a->shape[1], bytes);
    a->count = a->shape[0] * a->shape[1] * a->shape[2];
    return PINT_OK;
}

double pint_npy_value(const pint_npy *a, size_t index, int part) {
    const size_t parts = a->type.kind == 'c' ? 2 : 1;
    if (a->by_columns)
        index =
            index / a->shape[2] / a->shape[1] +
            a->shape[0] * (index / a->shape[2] % a->shape[1] + a->shape[1] * (index % a->shape[2]));
    return (size_t)part < parts
               ? pint_number_at(a->data + (index * parts + (size_t)part) * a->type.bytes, &a->type)
               : 0;
}

pint_status pint_npy_to_grid(pint_arena *arena, const pint_file *file, pint_grid *grid,
                             pint_error *error) {
    pint_npy a;
    PINT_TRY(pint_npy_open(arena, file, &a, error));
    if (a.shape[2] != 1)
        return pint_bad_data(
            error, "%s: the array must have one or two axes; save it with .ravel()", file->name);
    const bool is_complex = a.type.kind == 'c';
    *grid = (pint_grid){grid->name,
                        a.shape[0],
                        a.shape[1],
                        a.count,
                        PINT_NEW(arena, double, a.count),
                        is_complex ? PINT_NEW(arena, double, a.count) : NULL,
                        .complex_columns = is_complex ? UINT64_MAX : 0,
                        .headings = a.fields};
    if (arena->failed)
        return pint_no_memory(error);
    for (size_t i = 0; i < a.count; i++) {
        grid->re[i] = pint_npy_value(&a, i, 0);
        if (grid->im)
            grid->im[i] = pint_npy_value(&a, i, 1);
    }
    pint_note_type(grid, &a.type);
    return pint_grid_require_finite(grid, error);
}

static pint_status parse(pint_parse *p) {
    return pint_npy_to_grid(p->arena, p->file, p->grid, p->error);
}

const pint_file_format pint_npy_format = {is_npy, parse, false};
