/* Matrix Market (Boisvert, Pozo and Remington 1996), with every field and symmetry. */
#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "read/formats.h"
#include "read/value.h"

#include <stdio.h>
#include <string.h>

enum { GENERAL, SYMMETRIC, SKEW, HERMITIAN };

typedef struct market {
    pint_file *file;
    pint_grid *grid;
    bool listed; /* "coordinate", not "array" */
    int parts;   /* numbers in a value: none for a pattern, two if complex */
    int symmetry;
    size_t entries;
    bool upper, lower; /* on which sides of the diagonal there were entries */
} market;

static int position_in(const char *word, const char *const *names, int count) {
    while (count-- > 0 && !pint_same_name(word, names[count])) {
    }
    return count;
}

static pint_status read_banner(market *m, pint_error *error) {
    static const char *const formats[] = {"array", "coordinate"};
    static const char *const fields[] = {"pattern", "real", "complex", "integer", "double"};
    static const char *const symmetries[] = {"general", "symmetric", "skew-symmetric", "hermitian"};
    const char *line = NULL;
    do
        line = pint_next_line(m->file);
    while (!*pint_skip_blanks(line));
    char words[4][32] = {""};
    const int found =
        sscanf(line, "%*s %31s %31s %31s %31s", words[0], words[1], words[2], words[3]);
    const int format = position_in(words[1], formats, PINT_COUNT(formats));
    const int field = position_in(words[2], fields, PINT_COUNT(fields));
    m->symmetry = position_in(words[3], symmetries, PINT_COUNT(symmetries));
    if (found != 4 || !pint_same_name(words[0], "matrix") || format < 0 || field < 0 ||
        m->symmetry < 0 || (field == 0 && format == 0))
        return pint_bad_line(error, m->file, "expected a banner such as '%s'",
                             "%%MatrixMarket matrix coordinate real general");
    m->listed = format;
    m->parts = field > 2 ? 1 : field;
    return PINT_OK;
}

static const char *next_content(pint_file *file) {
    for (char *line = pint_next_line(file); line; line = pint_next_line(file)) {
        pint_cut_comment(line);
        if (*pint_skip_blanks(line))
            return line;
    }
    return NULL;
}

/* A line of `indices` whole numbers and then `parts` others. */
static pint_status read_numbers(market *m, int indices, int parts, double *numbers,
                                pint_error *error) {
    const char *line = next_content(m->file);
    if (!line)
        return pint_bad_line(error, m->file, "the file ends before all its %s; save it again",
                             m->entries ? "entries" : "sizes");
    const char *c = line;
    bool good = true;
    for (int i = 0; i < indices + parts && good; i++) {
        pint_decimal number = {0};
        c = pint_scan_decimal(pint_skip_blanks(c), '.', PINT_FORTRAN_EXPONENT, &number);
        good = c && (!*c || pint_is_blank(*c)) && isfinite(number.value) &&
               (i >= indices || (number.value >= 0 && number.value == floor(number.value)));
        numbers[i] = number.value;
        if (good && i >= indices)
            pint_note_precision(&m->grid->precision, &number);
    }
    if (!good || *pint_skip_blanks(c))
        return pint_bad_line(error, m->file,
                             "expected %d whole and %d other finite numbers, not '%.80s'", indices,
                             parts, line);
    return PINT_OK;
}

static pint_status read_sizes(pint_arena *arena, market *m, pint_error *error) {
    pint_grid *grid = m->grid;
    double sizes[3] = {0};
    PINT_TRY(read_numbers(m, 2 + m->listed, 0, sizes, error));
    if (fmax(sizes[0], sizes[1]) > (m->listed ? PINT_MAX_SPARSE_ORDER : INT32_MAX))
        return pint_bad_line(error, m->file, "a matrix may have at most %d rows and columns",
                             PINT_MAX_SPARSE_ORDER);
    if (m->symmetry != GENERAL && sizes[0] != sizes[1])
        return pint_bad_line(error, m->file,
                             "a matrix with a symmetry must be square; write '%s' in the banner",
                             "general");
    if (!m->listed)
        sizes[2] = m->symmetry == GENERAL
                       ? sizes[0] * sizes[1]
                       : sizes[0] * (sizes[0] + 1 - 2 * (m->symmetry == SKEW)) / 2;
    if (2 * sizes[2] > (double)m->file->size)
        return pint_bad_line(error, m->file,
                             "the file is too short for %.0f entries; save it again", sizes[2]);
    grid->rows = (size_t)sizes[0];
    grid->columns = (size_t)sizes[1];
    m->entries = (size_t)sizes[2];
    const size_t room =
        m->listed ? m->entries * (1 + (m->symmetry != GENERAL)) : grid->rows * grid->columns;
    grid->count = m->listed ? 0 : room;
    grid->re = PINT_NEW(arena, double, room);
    grid->im = m->parts == 2 ? PINT_NEW(arena, double, room) : NULL;
    grid->complex_columns = grid->im ? UINT64_MAX : 0;
    grid->row_of = m->listed ? PINT_NEW(arena, int32_t, room) : NULL;
    grid->column_of = m->listed ? PINT_NEW(arena, int32_t, room) : NULL;
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

static void store(pint_grid *grid, size_t row, size_t column, double re, double im) {
    const size_t at = grid->row_of ? grid->count++ : row * grid->columns + column;
    if (grid->row_of) {
        grid->row_of[at] = (int32_t)row;
        grid->column_of[at] = (int32_t)column;
    }
    grid->re[at] = re;
    if (grid->im)
        grid->im[at] = im;
}

static pint_status store_with_mirror(market *m, size_t i, size_t j, const double *value,
                                     pint_error *error) {
    const double re = m->parts ? value[0] : 1;
    const double im = m->parts == 2 ? value[1] : 0;
    m->upper |= i < j;
    m->lower |= i > j;
    if (m->symmetry != GENERAL && m->upper && m->lower)
        return pint_bad_line(error, m->file,
                             "there are entries on both sides of the diagonal; keep one triangle, "
                             "or write '%s' in the banner",
                             "general");
    if (i == j && ((m->symmetry == SKEW && re != 0) || (m->symmetry >= SKEW && im != 0)))
        return pint_bad_line(error, m->file,
                             "this diagonal entry breaks the banner's symmetry; write '%s' there",
                             "general");
    store(m->grid, i, j, re, im);
    if (m->symmetry != GENERAL && i != j)
        store(m->grid, j, i, m->symmetry == SKEW ? -re : re, m->symmetry == SYMMETRIC ? im : -im);
    return PINT_OK;
}

static pint_status read_entries(market *m, pint_error *error) {
    const pint_grid *grid = m->grid;
    double numbers[4] = {0};
    for (size_t k = 0; m->listed && k < m->entries; k++) {
        PINT_TRY(read_numbers(m, 2, m->parts, numbers, error));
        if (numbers[0] < 1 || numbers[1] < 1 || numbers[0] > (double)grid->rows ||
            numbers[1] > (double)grid->columns)
            return pint_bad_line(error, m->file,
                                 "the entry is outside the %zu by %zu matrix; indices count from 1",
                                 grid->rows, grid->columns);
        PINT_TRY(store_with_mirror(m, (size_t)numbers[0] - 1, (size_t)numbers[1] - 1, numbers + 2,
                                   error));
    }
    for (size_t j = 0; !m->listed && m->entries && j < grid->columns; j++)
        for (size_t i = m->symmetry == GENERAL ? 0 : j + (m->symmetry == SKEW); i < grid->rows;
             i++) {
            PINT_TRY(read_numbers(m, 0, m->parts, numbers, error));
            PINT_TRY(store_with_mirror(m, i, j, numbers, error));
        }
    if (next_content(m->file))
        return pint_bad_line(
            error, m->file,
            "there are more than the %zu entries that the sizes promise; mend the sizes",
            m->entries);
    return PINT_OK;
}

static pint_status parse(pint_parse *p) {
    market m = {.file = p->file, .grid = p->grid};
    PINT_TRY(read_banner(&m, p->error));
    PINT_TRY(read_sizes(p->arena, &m, p->error));
    return read_entries(&m, p->error);
}

static bool is_market(const pint_file *file) {
    const char *start = file->data + strspn(file->data, " \t\n");
    return *start == '%' && pint_starts_with(start + strspn(start, "%"), "MatrixMarket");
}

const pint_file_format pint_matrix_market_format = {is_market, parse, false};
