/* MATLAB's .mat files, through matio. A field of a struct is named STRUCT.FIELD. */
#include "core/limits.h"
#include "core/system.h"
#include "read/binary.h"
#include "read/entries.h"
#include "read/formats.h"

#include <matio.h>
#include <pthread.h>
#include <sys/stat.h>

enum { HEADER = 128, VERSION_AT = 124, ORDER_AT = 126, TAG = 8, MOST_VARIABLES = 2000 };
enum { BEST_COMPRESSION = 1032 }; /* of deflate */

// clang-format off
#define SYMBOLS(X) \
    X(Mat_Open) X(Mat_Close) X(Mat_VarReadNextInfo) X(Mat_VarRead) X(Mat_VarFree) \
    X(Mat_VarGetNumberOfFields) X(Mat_VarGetStructFieldnames) X(Mat_VarGetStructFieldByName)

typedef struct reader {
    SYMBOLS(PINT_DECLARE_SYMBOL)
    pint_parse *p;
    mat_t *file;
    pint_strings names;
} reader;
// clang-format on

/* Where the variable of version 4 at `at` ends, or 0 if none starts there. Its five words are the
 * type, the rows, the columns, whether it is complex, and the length of its name. */
static double end_of_old(const pint_file *file, size_t at) {
    enum { WORDS = 5, LONGEST_NAME = 64 };
    static const int bytes[] = {8, 4, 4, 2, 2, 1};
    if (at + sizeof(int32_t[WORDS]) > file->size)
        return 0;
    const bool big = file->data[at + 2] != 0;
    uint64_t word[WORDS];
    for (size_t k = 0; k < WORDS; k++)
        word[k] = pint_unsigned_at(file->data + at + 4 * k, 4, big);
    const uint64_t type = word[0] - (big ? 1000 : 0);
    if (type / 10 >= PINT_COUNT(bytes) || type % 10 > 2 || word[3] > 1 || word[4] < 2 ||
        word[4] > LONGEST_NAME)
        return 0;
    const int width = bytes[type / 10];
    return (double)(at + sizeof(int32_t[WORDS]) + word[4]) +
           (double)word[1] * (double)word[2] * (double)(1 + word[3]) * width;
}

static bool is_mat(const pint_file *file) {
    if (end_of_old(file, 0) > 0)
        return true;
    return pint_has_magic(file, 0, "MATLAB ") && file->size >= HEADER &&
           memchr(file->data, '\0', HEADER) &&
           (pint_has_magic(file, ORDER_AT, "IM") || pint_has_magic(file, ORDER_AT, "MI"));
}

static pint_status damaged(const pint_parse *p) {
    return pint_bad_data(p->error, "%s is cut off, or claims more than it holds; save it again",
                         p->file->name);
}

static size_t word_at(const pint_file *file, size_t at) {
    return at + 4 <= file->size ? pint_unsigned_at(file->data + at, 4, file->data[ORDER_AT] == 'M')
                                : 0;
}

static pint_number_type type_of(size_t code) {
    static const struct {
        char kind;
        size_t bytes;
    } types[] = {[MAT_T_INT8] = {'i', 1},   [MAT_T_UINT8] = {'u', 1},  [MAT_T_INT16] = {'i', 2},
                 [MAT_T_UINT16] = {'u', 2}, [MAT_T_INT32] = {'i', 4},  [MAT_T_UINT32] = {'u', 4},
                 [MAT_T_SINGLE] = {'f', 4}, [MAT_T_DOUBLE] = {'f', 8}, [MAT_T_INT64] = {'i', 8},
                 [MAT_T_UINT64] = {'u', 8}};
    code = code < PINT_COUNT(types) ? code : 0;
    return (pint_number_type){types[code].kind, types[code].bytes,
                              __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};
}

/* Whether an uncompressed array has as many values as its sizes say. It starts with flags, sizes
 * and a name; an element of up to four bytes sits in its tag. */
static bool is_filled(const pint_file *file, size_t at) {
    const size_t class = word_at(file, at + TAG) & 0xFF;
    if (class < MAT_C_DOUBLE || class > MAT_C_UINT64 ||
        word_at(file, at + 2 * (size_t)TAG + 4) != 8)
        return true;
    const double count = (double)word_at(file, at + 3 * (size_t)TAG) *
                         (double)word_at(file, at + 3 * (size_t)TAG + 4);
    at += 4 * (size_t)TAG;
    at += TAG + (word_at(file, at) >> 16 ? 0 : (word_at(file, at + 4) + TAG - 1) / TAG * TAG);
    const size_t tag = word_at(file, at);
    return count * (double)type_of(tag & 0xFFFF).bytes ==
           (double)(tag >> 16 ? tag >> 16 : word_at(file, at + 4));
}

/* matio fills what is missing with zeros, so versions 4 and 5 are measured first. */
static bool is_whole(const pint_file *file) {
    for (double end = end_of_old(file, 0); end > 0;) {
        if (end >= (double)file->size)
            return end == (double)file->size;
        end = end_of_old(file, (size_t)end);
        if (end == 0)
            return false;
    }
    if (pint_unsigned_at(file->data + VERSION_AT, 2, file->data[ORDER_AT] == 'M') != MAT_FT_MAT5)
        return true;
    size_t at = HEADER;
    for (; at + TAG <= file->size; at += TAG + word_at(file, at + 4))
        if (word_at(file, at) == MAT_T_MATRIX && !is_filled(file, at + TAG))
            return false;
    return at == file->size;
}

static bool is_numeric(const matvar_t *v) {
    return v && v->class_type >= MAT_C_SPARSE && v->class_type <= MAT_C_UINT64 && v->rank == 2 &&
           v->dims && v->dims[0] && v->dims[1];
}

static pint_status offer(reader *r, const matvar_t *v, const char *name) {
    pint_parse *p = r->p;
    if (!v || !v->dims || !is_numeric(v))
        return PINT_OK;
    const double count = v->class_type == MAT_C_SPARSE ? (double)v->dims[1] / 2
                                                       : (double)v->dims[0] * (double)v->dims[1];
    const bool wanted = !p->file->member || strcmp(p->file->member, name) == 0;
    if (wanted && count > BEST_COMPRESSION * (double)p->file->size)
        return damaged(p);
    if (wanted && count * sizeof(double) > PINT_MAX_UNPACKED_BYTES)
        return pint_bad_data(
            p->error,
            "%s: %s unpacks to more than the limit of 1 GiB; save it alone, as a sparse matrix",
            p->file->name, name);
    pint_strings_add(p->arena, &r->names, name);
    /* The SuiteSparse collection keeps its matrix there, beside other arrays. */
    if (strcmp(name, "Problem.A") == 0 && !p->file->member)
        p->file->member = name;
    return PINT_OK;
}

static pint_status offer_with_fields(reader *r, matvar_t *v) {
    pint_arena *arena = r->p->arena;
    const char *name = pint_text(arena, "%s", pint_or_empty(v->name));
    if (v->class_type != MAT_C_STRUCT || v->rank != 2 || !v->dims || v->dims[0] * v->dims[1] != 1 ||
        !v->data)
        return offer(r, v, name);
    char *const *fields = r->Mat_VarGetStructFieldnames(v);
    for (unsigned f = 0; fields && f < r->Mat_VarGetNumberOfFields(v) && f < MOST_VARIABLES; f++)
        if (fields[f])
            PINT_TRY(offer(r, r->Mat_VarGetStructFieldByName(v, fields[f], 0),
                           pint_text(arena, "%s.%s", name, fields[f])));
    return PINT_OK;
}

static double complex value_at(const matvar_t *v, const void *data, size_t i) {
    const pint_number_type type = type_of(v->data_type);
    const mat_complex_split_t *parts = data;
    if (!v->isComplex)
        return pint_number_at((const char *)data + i * type.bytes, &type);
    return pint_complex(pint_number_at((const char *)parts->Re + i * type.bytes, &type),
                        pint_number_at((const char *)parts->Im + i * type.bytes, &type));
}

static bool has_values(const matvar_t *v, const void *data) {
    const mat_complex_split_t *parts = data;
    return data && type_of(v->data_type).bytes && (!v->isComplex || (parts->Re && parts->Im));
}

static pint_status copy_sparse(pint_parse *p, const matvar_t *v) {
    const mat_sparse_t *s = v->data;
    if (v->dims[0] > PINT_MAX_SPARSE_ORDER || v->dims[1] > PINT_MAX_SPARSE_ORDER)
        return pint_bad_data(p->error, "%s: a matrix may have at most %d rows and columns",
                             p->file->name, PINT_MAX_SPARSE_ORDER);
    if (!s || !s->jc || s->njc != v->dims[1] + 1)
        return damaged(p);
    const size_t count = s->jc[v->dims[1]];
    if (count && (count > s->nir || count > s->ndata || !s->ir || !has_values(v, s->data)))
        return damaged(p);
    PINT_TRY(pint_entries_begin(p->arena, p->file->name, v->dims[0], count, v->isComplex, p->grid,
                                p->error));
    p->grid->columns = v->dims[1];
    for (size_t j = 0, k = 0; j < v->dims[1]; j++) {
        if (s->jc[j] != k || s->jc[j + 1] > count)
            return damaged(p);
        for (; k < s->jc[j + 1]; k++) {
            if (s->ir[k] >= v->dims[0])
                return damaged(p);
            pint_entries_add(p->grid, s->ir[k], (int64_t)j, value_at(v, s->data, k));
        }
    }
    return PINT_OK;
}

static pint_status copy_dense(pint_parse *p, const matvar_t *v) {
    const size_t count = v->dims[0] * v->dims[1];
    if (!has_values(v, v->data) || v->nbytes < count * type_of(v->data_type).bytes)
        return damaged(p);
    pint_grid *grid = p->grid;
    *grid = (pint_grid){grid->name,
                        v->dims[0],
                        v->dims[1],
                        count,
                        PINT_NEW(p->arena, double, count),
                        v->isComplex ? PINT_NEW(p->arena, double, count) : NULL,
                        .complex_columns = v->isComplex ? UINT64_MAX : 0};
    if (p->arena->failed)
        return pint_no_memory(p->error);
    for (size_t i = 0; i < count; i++) {
        const double complex value =
            value_at(v, v->data, i % grid->columns * grid->rows + i / grid->columns);
        grid->re[i] = creal(value);
        if (grid->im)
            grid->im[i] = cimag(value);
    }
    return PINT_OK;
}

static pint_status copy(pint_parse *p, const matvar_t *v) {
    if (!v || !is_numeric(v))
        return damaged(p);
    PINT_TRY(v->class_type == MAT_C_SPARSE ? copy_sparse(p, v) : copy_dense(p, v));
    const pint_number_type type = type_of(v->data_type);
    pint_note_type(p->grid, &type);
    return pint_grid_require_finite(p->grid, p->error);
}

static pint_status read_variable(reader *r) {
    pint_parse *p = r->p;
    for (int seen = 0; seen < MOST_VARIABLES; seen++) {
        matvar_t *v = r->Mat_VarReadNextInfo(r->file);
        if (!v)
            break;
        const pint_status status = offer_with_fields(r, v);
        r->Mat_VarFree(v);
        PINT_TRY(status);
    }
    size_t index = 0;
    PINT_TRY(p->arena->failed ? pint_no_memory(p->error)
                              : pint_choose_member(p->file, &r->names, &index, p->error));
    const char *name = r->names.items[index];
    const char *dot = strchrnul(name, '.');
    matvar_t *v = r->Mat_VarRead(r->file, pint_text(p->arena, "%.*s", (int)(dot - name), name));
    const pint_status status =
        copy(p, v && *dot ? r->Mat_VarGetStructFieldByName(v, dot + 1, 0) : v);
    r->Mat_VarFree(v);
    return status;
}

static pint_status read_path(pint_parse *p, const char *path) {
    static const char *const files[] = {"libmatio.so.11", "libmatio.so.13", "libmatio.so.14",
                                        "libmatio.so", NULL};
    reader r = {.p = p};
    reader *api = &r;
    const pint_symbol symbols[] = {SYMBOLS(PINT_FIND_SYMBOL){0}};
    if (!pint_load_library(files, symbols))
        return pint_fail(p->error, PINT_UNAVAILABLE,
                         "%s is a MATLAB file; install matio, or save it with writematrix",
                         p->file->name);
    /* HDF5 would print its own account of a damaged file. */
    int (*set_printer)(int64_t, void *, void *) = NULL;
    if (pint_load_library(files, (pint_symbol[]){{"H5Eset_auto2", (void *)&set_printer}, {0}}) &&
        pint_has_magic(p->file, 4 * (size_t)HEADER, "\x89HDF"))
        set_printer(0, NULL, NULL);
    r.file = r.Mat_Open(path, MAT_ACC_RDONLY);
    if (!r.file)
        return pint_bad_data(p->error,
                             "%s cannot be opened as a MATLAB file; save it again, with -v7",
                             p->file->name);
    const pint_status status = read_variable(&r);
    r.Mat_Close(r.file);
    return status;
}

static pint_status parse(pint_parse *p) {
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER; /* HDF5 may not be safe in threads */
    if (!is_whole(p->file))
        return damaged(p);
    struct stat about;
    const bool on_disk =
        !p->file->unpacked && stat(p->file->path, &about) == 0 && S_ISREG(about.st_mode);
    pthread_mutex_lock(&turn);
    const pint_status status =
        on_disk ? read_path(p, p->file->path) : pint_parse_copy(p, read_path);
    pthread_mutex_unlock(&turn);
    return status;
}

const pint_file_format pint_matlab_format = {is_mat, parse, true};
