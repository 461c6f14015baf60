#include "read/eigenvalue_file.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"
#include "read/heading.h"

#include <math.h>
#include <string.h>

enum { LAYOUT_VALUES, LAYOUT_TRANSPOSED, LAYOUT_TRIPLETS, LAYOUT_DENSE, LAYOUT_SYMMETRIC };
static const size_t NO_COLUMN = SIZE_MAX;

static pint_status choose_layout(const pint_spectrum_source *source, int *layout,
                                 pint_error *error) {
    static const char *const layouts[] = {"values", "transposed", "triplets", "dense", "symmetric"};
    *layout = -1;
    if (!source->layout)
        return PINT_OK;
    PINT_TRY(pint_choose("--layout", source->layout, layouts, PINT_COUNT(layouts), layout, error));
    const bool listed = source->eigenvalues || source->stepper_eigenvalues;
    if (listed != (*layout < LAYOUT_TRIPLETS))
        return pint_bad_usage(error, "--layout takes values or transposed for eigenvalues, and "
                                     "triplets, dense or symmetric for a matrix");
    return PINT_OK;
}

pint_status pint_reading_of(const pint_spectrum_source *source, const pint_run *run,
                            pint_reading *how, pint_error *error) {
    static const char *const marks[] = {"point", "comma"};
    static const char *const answers[] = {"yes", "no"};
    int mark = 2;
    int header = -1;
    int layout = -1;
    if (source->decimal)
        PINT_TRY(pint_choose("--decimal", source->decimal, marks, PINT_COUNT(marks), &mark, error));
    if (source->header)
        PINT_TRY(
            pint_choose("--header", source->header, answers, PINT_COUNT(answers), &header, error));
    PINT_TRY(choose_layout(source, &layout, error));
    *how = (pint_reading){run, ".,"[mark], .header = (pint_choice)(PINT_YES + header)};
    how->mirrored = layout == LAYOUT_SYMMETRIC;
    if (layout == LAYOUT_TRIPLETS || layout == LAYOUT_DENSE)
        how->triplets = layout == LAYOUT_TRIPLETS ? PINT_YES : PINT_NO;
    return PINT_OK;
}

pint_status pint_read_values(pint_arena *arena, const char *path,
                             const pint_spectrum_source *source, const pint_run *run,
                             pint_choice header, pint_grid *grid, pint_error *error) {
    pint_reading how = {.run = run};
    if (source)
        PINT_TRY(pint_reading_of(source, run, &how, error));
    how.header = how.header == PINT_OPEN ? header : how.header;
    PINT_TRY(pint_read_grid(arena, path, how, grid, error));
    PINT_TRY(pint_grid_fill(arena, grid, error));
    pint_drop_labels(grid);
    PINT_TRY(pint_grid_require_numbers(grid, error));
    return pint_grid_require_finite(grid, error);
}

static void take_every_value(pint_grid *grid) {
    grid->rows = grid->count;
    grid->columns = 1;
    grid->ragged_line = 0;
}

/* Mode i is the value at first + i·stride, and its imaginary part the one at imag + i·stride. */
static pint_status take_strided(pint_arena *arena, pint_grid *grid, size_t first, size_t stride,
                                size_t imag, pint_error *error) {
    PINT_TRY(pint_grid_require_even_rows(grid, error));
    double *im = imag != NO_COLUMN && !grid->im ? PINT_NEW(arena, double, grid->rows) : grid->im;
    if (arena->failed)
        return pint_no_memory(error);
    for (size_t i = 0; i < grid->rows; i++) {
        const size_t row = i * stride;
        if (imag != NO_COLUMN && grid->im &&
            (grid->im[row + first] != 0 || grid->im[row + imag] != 0))
            return pint_bad_data(
                error, "%s holds complex values, so name one column with --columns", grid->name);
        if (im)
            im[i] = imag != NO_COLUMN ? grid->re[row + imag] : grid->im[row + first];
        grid->re[i] = grid->re[row + first];
    }
    grid->im = im;
    grid->count = grid->rows;
    take_every_value(grid);
    return PINT_OK;
}

static pint_status transpose(pint_arena *arena, pint_grid *grid, pint_error *error) {
    PINT_TRY(pint_grid_require_even_rows(grid, error));
    double **parts[] = {&grid->re, &grid->im};
    for (size_t p = 0; p < 2 && *parts[p]; p++) {
        double *turned = PINT_NEW(arena, double, grid->count);
        if (!turned)
            return pint_no_memory(error);
        for (size_t i = 0; i < grid->count; i++)
            turned[i % grid->columns * grid->rows + i / grid->columns] = (*parts[p])[i];
        *parts[p] = turned;
    }
    const size_t rows = grid->columns;
    grid->columns = grid->rows;
    grid->rows = rows;
    grid->headings.count = 0;
    return PINT_OK;
}

static bool is_diagonal(const pint_grid *grid) {
    for (size_t i = 0; i < grid->count; i++)
        if (i % (grid->columns + 1) && (grid->re[i] != 0 || (grid->im && grid->im[i] != 0)))
            return false;
    return grid->rows == grid->columns && grid->rows > (grid->im ? 1 : 2);
}

/* Whether two columns under names that say no more are likely to be the parts: the names are a
 * program's defaults or a title, or the values come in conjugates. */
static bool may_be_parts(const pint_grid *grid, size_t first, size_t second) {
    double sum = 0;
    double size = 0;
    for (size_t at = second; !grid->ragged_line && at < grid->count; at += grid->columns) {
        sum += grid->re[at];
        size += fabs(grid->re[at]);
    }
    const char *a = grid->headings.items[first];
    const char *b = grid->headings.items[second];
    const size_t stem = strcspn(a, "0123456789");
    const bool defaults = (a[stem] && strncmp(a, b, stem) == 0 && pint_is_digit(b[stem])) ||
                          (pint_same_name(a, "x") && pint_same_name(b, "y"));
    return fabs(sum) <= 1e-6 * size || defaults ||
           (grid->title && !pint_names_other_quantity(b) && !pint_same_name(a, "eigenvalue") &&
            !pint_same_name(a, "lambda"));
}

static pint_status choose_by_headings(pint_arena *arena, pint_grid *grid, bool *chosen,
                                      pint_error *error) {
    size_t count[PINT_ROLE_POLAR + 1] = {0};
    size_t where[PINT_ROLE_POLAR + 1][2] = {{0}};
    for (size_t c = 0; c < grid->headings.count; c++) {
        const pint_column_role role = pint_role_of(grid->headings.items[c]);
        where[role][count[role]++ > 0] = c;
    }
    if (grid->columns == 1 && count[PINT_ROLE_IMAG] && !grid->title)
        return pint_bad_data(
            error, "%s has no real parts under its heading; add them, or give --columns 1",
            grid->name);
    const bool doubtful =
        count[PINT_ROLE_UNKNOWN] == 2 && !grid->im &&
        !may_be_parts(grid, where[PINT_ROLE_UNKNOWN][0], where[PINT_ROLE_UNKNOWN][1]);
    *chosen = (count[PINT_ROLE_UNKNOWN] < grid->headings.count || doubtful) && grid->columns > 1;
    if (!*chosen)
        return PINT_OK;
    if (pint_remark_columns(&grid->headings))
        grid->text_line = 0;
    if (count[PINT_ROLE_REAL] == 1 && count[PINT_ROLE_IMAG] <= 1 &&
        (count[PINT_ROLE_IMAG] || !count[PINT_ROLE_UNKNOWN]))
        return take_strided(arena, grid, where[PINT_ROLE_REAL][0], grid->columns,
                            count[PINT_ROLE_IMAG] ? where[PINT_ROLE_IMAG][0] : NO_COLUMN, error);
    const size_t rest = count[PINT_ROLE_UNKNOWN];
    if (!count[PINT_ROLE_REAL] && !count[PINT_ROLE_IMAG] && !count[PINT_ROLE_POLAR] &&
        (rest == 1 || (rest == 2 && !grid->im && !doubtful)))
        return take_strided(arena, grid, where[PINT_ROLE_UNKNOWN][0], grid->columns,
                            rest == 2 ? where[PINT_ROLE_UNKNOWN][1] : NO_COLUMN, error);
    return pint_bad_data(error,
                         "%s: the headings do not say which columns are the real and imaginary "
                         "parts; give --columns RE or --columns RE,IM",
                         grid->name);
}

/* With a zero, the pair is a point on an axis: as two modes, one would only stand still. */
static pint_status doubt_lone_pair(pint_arena *arena, pint_grid *grid, pint_error *error) {
    if (grid->rows > 1 || grid->brackets > 1 || (grid->headings.count && !grid->title))
        return PINT_OK;
    if (!grid->brackets && (grid->re[1] == 0 || (grid->re[0] == 0 && grid->re[1] > 0))) {
        pint_grid_warn(arena, grid,
                       "%s: its two numbers were read as the parts of one eigenvalue; give "
                       "--columns 1,2 to confirm that, or --layout values if they are two",
                       grid->name);
        return PINT_OK;
    }
    return pint_bad_data(error,
                         "%s, line 1: its two numbers may be two real eigenvalues, or the parts of "
                         "one; give --layout values or --columns 1,2",
                         grid->name);
}

pint_status pint_choose_eigenvalues(pint_arena *arena, pint_grid *grid, bool parts_apart,
                                    pint_error *error) {
    bool chosen = false;
    if (!parts_apart || grid->columns > 1)
        PINT_TRY(choose_by_headings(arena, grid, &chosen, error));
    if (chosen)
        return PINT_OK;
    PINT_TRY(pint_grid_require_numbers(grid, error));
    const bool even = !grid->ragged_line;
    const uint64_t all_columns =
        grid->columns < 64 ? (UINT64_C(1) << grid->columns) - 1 : UINT64_MAX;
    const bool all_complex = (grid->complex_columns & all_columns) == all_columns;
    if (even && grid->columns > 1 && pint_grid_starts_with_index(grid))
        return pint_bad_data(error,
                             "%s: the first column may be an index or the real parts; give "
                             "--columns %s or --columns 1,2",
                             grid->name, grid->columns == 2 || grid->im ? "2" : "2,3");
    const bool two_reals = even && grid->columns == 2 && !grid->im && !parts_apart;
    if (two_reals)
        PINT_TRY(doubt_lone_pair(arena, grid, error));
    if (two_reals)
        return take_strided(arena, grid, 0, 2, 1, error);
    if (even && is_diagonal(grid))
        return take_strided(arena, grid, 0, grid->columns + 1, NO_COLUMN, error);
    const bool wrapped = all_complex && grid->columns > 1 && (!even || grid->rows != grid->columns);
    if (wrapped || (even && (grid->columns == 1 || grid->rows == 1))) {
        take_every_value(grid);
        return PINT_OK;
    }
    if (!even)
        return pint_bad_data(error,
                             "%s, line %zu: the first row has %zu value(s) and this one has not; "
                             "mend it, or give --layout values if every number is an eigenvalue",
                             grid->name, grid->ragged_line, grid->columns);
    return pint_bad_data(
        error,
        "%s has %zu rows of %zu values; give --columns RE[,IM] to choose columns, --layout "
        "transposed if the rows are the real and imaginary parts, or --layout values if each is an "
        "eigenvalue; a matrix goes to --matrix, and a column per level to --stepper-eigenvalues",
        grid->name, grid->rows, grid->columns);
}

static pint_status take_columns(pint_arena *arena, pint_grid *grid, const char *text,
                                pint_error *error) {
    const pint_strings pieces = pint_split(arena, text, ',');
    if (arena->failed)
        return pint_no_memory(error);
    if (pieces.count > 2)
        return pint_bad_usage(error, "--columns takes RE or RE,IM, not '%.80s'", text);
    int64_t columns[2] = {0};
    for (size_t i = 0; i < pieces.count; i++)
        PINT_TRY(pint_parse_count("--columns", pieces.items[i], 1, (int64_t)grid->columns,
                                  &columns[i], error));
    return take_strided(arena, grid, (size_t)columns[0] - 1, grid->columns,
                        pieces.count == 2 ? (size_t)columns[1] - 1 : NO_COLUMN, error);
}

/* Columns headed real and imaginary in turn, as `spectrum --per-mode` writes them. */
static pint_status join_pairs(pint_arena *arena, pint_grid *grid, pint_error *error) {
    for (size_t c = 0; c < grid->columns; c++)
        if (grid->im || grid->columns % 2 ||
            pint_role_of(grid->headings.items[c]) != (c % 2 ? PINT_ROLE_IMAG : PINT_ROLE_REAL))
            return pint_bad_data(error,
                                 "%s: give the real and the imaginary part of each level in turn, "
                                 "or the imaginary parts with --imag",
                                 grid->name);
    const size_t levels = grid->columns / 2;
    const size_t rows = grid->rows;
    grid->rows *= levels;
    PINT_TRY(take_strided(arena, grid, 0, 2, 1, error));
    grid->rows = rows;
    grid->columns = levels;
    return PINT_OK;
}

static bool mixes_parts(const pint_grid *grid) {
    unsigned seen = 0;
    for (size_t c = 0; c < grid->headings.count; c++)
        seen |= 1U << pint_role_of(grid->headings.items[c]);
    return (seen >> PINT_ROLE_REAL & 1) && (seen >> PINT_ROLE_IMAG & 1);
}

static pint_status drop_index(pint_grid *grid, pint_error *error) {
    PINT_TRY(pint_grid_require_even_rows(grid, error));
    if (grid->headings.count < 2 || pint_role_of(grid->headings.items[0]) != PINT_ROLE_INDEX) {
        if (grid->columns > 1 && pint_grid_starts_with_index(grid))
            return pint_bad_data(error,
                                 "%s: the first column looks like an index; remove it, or give it "
                                 "the heading 'index'",
                                 grid->name);
        return PINT_OK;
    }
    pint_grid_trim(grid, 0, 1);
    return PINT_OK;
}

/* A square table may be the matrix of one step, whose entries are not its eigenvalues. */
static pint_status doubt_square(const pint_grid *grid, pint_error *error) {
    if (grid->rows != grid->columns || grid->rows == 1 || grid->headings.count)
        return PINT_OK;
    return pint_bad_data(
        error,
        "%s is %zu by %zu, like the matrix of a step, which goes to --stepper-matrix; if it has a "
        "row per mode and a column per level, give --layout values",
        grid->name, grid->rows, grid->columns);
}

static pint_status read_part(pint_arena *arena, const pint_spectrum_source *source,
                             const char *path, const pint_run *run, pint_grid *grid,
                             pint_error *error) {
    int layout = -1;
    pint_reading how;
    PINT_TRY(choose_layout(source, &layout, error));
    if (source->stepper_eigenvalues && source->columns)
        return pint_bad_usage(
            error, "--stepper-eigenvalues has a column per level, so --columns does not apply");
    if (source->columns && layout == LAYOUT_VALUES)
        return pint_bad_usage(error, "--layout values takes every number, so leave out --columns");
    PINT_TRY(pint_reading_of(source, run, &how, error));
    PINT_TRY(pint_read_grid(arena, path, how, grid, error));
    if (source->stepper_eigenvalues && !source->layout)
        PINT_TRY(doubt_square(grid, error));
    PINT_TRY(pint_grid_fill(arena, grid, error));
    if (layout == LAYOUT_TRANSPOSED)
        PINT_TRY(transpose(arena, grid, error));
    if (source->stepper_eigenvalues) {
        PINT_TRY(drop_index(grid, error));
        return mixes_parts(grid) ? join_pairs(arena, grid, error) : PINT_OK;
    }
    if (source->columns)
        return take_columns(arena, grid, source->columns, error);
    if (layout != LAYOUT_VALUES)
        return pint_choose_eigenvalues(arena, grid, source->imag != NULL, error);
    take_every_value(grid);
    return pint_grid_require_numbers(grid, error);
}

pint_status pint_read_modes(pint_arena *arena, const pint_spectrum_source *source,
                            const pint_run *run, pint_grid *modes, pint_error *error) {
    PINT_TRY(read_part(arena, source,
                       source->eigenvalues ? source->eigenvalues : source->stepper_eigenvalues, run,
                       modes, error));
    if (!source->imag)
        return PINT_OK;
    pint_grid imag;
    PINT_TRY(read_part(arena, source, source->imag, run, &imag, error));
    if (modes->im || imag.im)
        return pint_bad_data(error, "%s holds complex values already; leave out --imag",
                             modes->im ? modes->name : imag.name);
    if (imag.rows != modes->rows || imag.columns != modes->columns)
        return pint_bad_data(
            error, "--imag: %s has %zu by %zu values, but %s has %zu by %zu; give the same shape",
            imag.name, imag.rows, imag.columns, modes->name, modes->rows, modes->columns);
    modes->im = imag.re;
    for (size_t i = 0; i < imag.warnings.count; i++)
        pint_strings_add(arena, &modes->warnings, imag.warnings.items[i]);
    return PINT_OK;
}
