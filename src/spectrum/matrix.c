#include "spectrum/matrix.h"
#include "read/shape.h"

static int32_t row_of(const pint_grid *grid, size_t i) {
    return grid->row_of ? grid->row_of[i] : (int32_t)(i / grid->columns);
}
static int32_t column_of(const pint_grid *grid, size_t i) {
    return grid->row_of ? grid->column_of[i] : (int32_t)(i % grid->columns);
}

/* A stable counting sort of from[count]. */
static void sort_by(const pint_grid *grid, int32_t (*key)(const pint_grid *, size_t),
                    const int32_t *from, size_t count, int32_t *counters, int32_t *to) {
    for (size_t i = 0; i < count; i++)
        counters[key(grid, (size_t)from[i]) + 1]++;
    for (size_t i = 0; i < grid->rows || i < grid->columns; i++)
        counters[i + 1] += counters[i];
    for (size_t i = 0; i < count; i++)
        to[counters[key(grid, (size_t)from[i])]++] = from[i];
}

static void gather(const pint_grid *grid, const int32_t *sorted, size_t count,
                   pint_matrix *matrix) {
    int32_t at = -1;
    for (size_t k = 0; k < count; k++) {
        const size_t i = (size_t)sorted[k];
        if (k == 0 || row_of(grid, i) != row_of(grid, (size_t)sorted[k - 1]) ||
            column_of(grid, i) != matrix->column[at]) {
            matrix->column[++at] = column_of(grid, i);
            matrix->start[row_of(grid, i) + 1]++;
        }
        matrix->re[at] += grid->re[i];
        if (matrix->im)
            matrix->im[at] += grid->im[i];
    }
    for (int32_t row = 0; row < matrix->order; row++)
        matrix->start[row + 1] += matrix->start[row];
}

pint_status pint_matrix_from_grid(pint_arena *arena, const pint_grid *grid, pint_matrix *matrix,
                                  pint_error *error) {
    PINT_TRY(pint_grid_require_even_rows(grid, error));
    if ((grid->rows != grid->columns && !grid->oblong) || grid->count > INT32_MAX)
        return pint_bad_data(error,
                             "%s has %zu rows and %zu columns, but a matrix must be square; give "
                             "eigenvalues to --eigenvalues",
                             grid->name, grid->rows, grid->columns);
    pint_arena scratch = {0};
    int32_t *kept = PINT_NEW(&scratch, int32_t, grid->count);
    size_t count = 0;
    bool is_complex = false;
    for (size_t i = 0; kept && i < grid->count; i++) {
        is_complex |= grid->im && grid->im[i] != 0;
        if (grid->re[i] != 0 || (grid->im && grid->im[i] != 0))
            kept[count++] = (int32_t)i;
    }
    int32_t *by_column = PINT_NEW(&scratch, int32_t, count);
    const size_t longer = grid->rows > grid->columns ? grid->rows : grid->columns;
    int32_t *counters = PINT_NEW(&scratch, int32_t, 2 * (longer + 1));
    *matrix = (pint_matrix){grid->name,
                            (int32_t)grid->rows,
                            (int32_t)grid->columns,
                            PINT_NEW(arena, int32_t, grid->rows + 1),
                            PINT_NEW(arena, int32_t, count),
                            PINT_NEW(arena, double, count),
                            is_complex ? PINT_NEW(arena, double, count) : NULL,
                            grid->precision,
                            false};
    if (!kept || scratch.failed || arena->failed)
        return pint_leave(&scratch, pint_no_memory(error));
    sort_by(grid, column_of, kept, count, counters, by_column);
    sort_by(grid, row_of, by_column, count, counters + longer + 1, kept);
    gather(grid, kept, count, matrix);
    return pint_leave(&scratch, PINT_OK);
}

static bool is_vector(const pint_grid *grid, size_t length) {
    return length && !grid->unsized && !grid->text_line &&
           (grid->rows == 1 || grid->columns == 1 ||
            (grid->count == length && pint_grid_is_wrapped(grid)));
}

static pint_status make_square(pint_grid *grid, pint_error *error) {
    if (grid->unsized && grid->rows < grid->columns)
        return pint_bad_data(error,
                             "%s ends in row %zu but has %zu columns, so it may be cut short; if "
                             "the last rows are empty, add a zero entry in the last",
                             grid->name, grid->rows, grid->columns);
    if (grid->unsized)
        grid->columns = grid->rows;
    return PINT_OK;
}

/* From the triangle with more entries. */
static pint_status mirror(pint_arena *arena, pint_grid *grid, pint_error *error) {
    PINT_TRY(pint_grid_require_even_rows(grid, error));
    const pint_grid half = *grid;
    int64_t excess = 0;
    for (size_t i = 0; i < half.count; i++)
        if (half.re[i] != 0 || (half.im && half.im[i] != 0))
            excess +=
                (column_of(&half, i) > row_of(&half, i)) - (column_of(&half, i) < row_of(&half, i));
    const bool upper = excess >= 0;
    PINT_TRY(pint_entries_begin(arena, half.name,
                                (size_t)pint_max((int64_t)half.rows, (int64_t)half.columns),
                                2 * half.count, half.im, grid, error));
    grid->precision = half.precision;
    grid->warnings = half.warnings;
    for (size_t i = 0; i < half.count; i++) {
        const int32_t row = row_of(&half, i);
        const int32_t column = column_of(&half, i);
        const double complex value = pint_complex(half.re[i], half.im ? half.im[i] : 0);
        if (upper ? column >= row : column <= row)
            pint_entries_add(grid, row, column, value);
        if (upper ? column > row : column < row)
            pint_entries_add(grid, column, row, value);
    }
    return PINT_OK;
}

pint_status pint_matrix_read(pint_arena *arena, const char *path, pint_reading how,
                             pint_matrix *matrix, pint_strings *warnings, pint_error *error) {
    pint_arena scratch = {0};
    pint_grid grid;
    const char *name = pint_printf(arena, "%s", path);
    how.matrix = true;
    pint_status status =
        name ? pint_read_grid(&scratch, name, how, &grid, error) : pint_no_memory(error);
    if (status == PINT_OK) {
        grid.name = name;
        grid.oblong = how.oblong;
        if (is_vector(&grid, how.lumped))
            status = pint_make_diagonal(&scratch, &grid, error);
        else if (!how.oblong)
            status = how.mirrored && (grid.unsized || grid.rows == grid.columns)
                         ? mirror(&scratch, &grid, error)
                         : make_square(&grid, error);
    }
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &grid, matrix, error);
    if (status == PINT_OK && !(pint_matrix_norm(matrix) < 1e150))
        status = pint_bad_data(
            error, "%s has entries above 1e150; scale it, and the time step with it", name);
    for (size_t i = 0; status == PINT_OK && i < grid.warnings.count; i++)
        pint_strings_add(arena, warnings, pint_printf(arena, "%s", grid.warnings.items[i]));
    return pint_leave(&scratch, status);
}

double complex pint_matrix_at(const pint_matrix *matrix, int32_t row, int32_t column) {
    const int32_t first = matrix->start[row];
    if (column < matrix->start[row + 1] - first && matrix->column[first + column] == column)
        return pint_matrix_value(matrix, first + column); /* a full row */
    for (int32_t low = matrix->start[row], high = matrix->start[row + 1]; low < high;) {
        const int32_t middle = low + (high - low) / 2;
        if (matrix->column[middle] == column)
            return pint_matrix_value(matrix, middle);
        if (matrix->column[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

bool pint_matrix_is_hermitian(const pint_matrix *matrix, double sign) {
    for (int32_t row = 0; row < matrix->order; row++)
        for (int32_t k = matrix->start[row]; k < matrix->start[row + 1]; k++)
            if (pint_matrix_value(matrix, k) !=
                sign * conj(pint_matrix_at(matrix, matrix->column[k], row)))
                return false;
    return true;
}

pint_status pint_matrix_adopt(pint_arena *arena, const pint_grid *entries, pint_matrix *matrix,
                              pint_error *error) {
    const pint_matrix former = *matrix;
    PINT_TRY(pint_matrix_from_grid(arena, entries, matrix, error));
    matrix->precision = former.precision;
    matrix->computed = former.computed;
    return PINT_OK;
}

pint_status pint_matrix_scale(pint_arena *arena, pint_matrix *matrix, const double *rows,
                              const double *columns, pint_error *error) {
    if (!matrix->order)
        return PINT_OK;
    const pint_matrix a = *matrix;
    matrix->re = PINT_NEW(arena, double, a.start[a.order]);
    matrix->im = a.im ? PINT_NEW(arena, double, a.start[a.order]) : NULL;
    if (!matrix->re || (a.im && !matrix->im))
        return pint_no_memory(error);
    for (int32_t i = 0; i < a.order; i++)
        for (int32_t k = a.start[i]; k < a.start[i + 1]; k++) {
            matrix->re[k] = a.re[k] * rows[i] * columns[a.column[k]];
            if (a.im)
                matrix->im[k] = a.im[k] * rows[i] * columns[a.column[k]];
        }
    return PINT_OK;
}

double *pint_mass_units(pint_arena *arena, const pint_matrix *mass, int32_t order) {
    double *units = PINT_NEW(arena, double, order);
    for (int32_t i = 0; units && i < order; i++) {
        const double diagonal = mass->order ? cabs(pint_matrix_at(mass, i, i)) : 1;
        units[i] = diagonal > 0 ? ldexp(1, -ilogb(diagonal) / 2) : 1;
    }
    return units;
}

pint_status pint_balance_pencil(pint_arena *arena, pint_matrix *matrix, pint_matrix *mass,
                                pint_error *error) {
    if (!mass->order)
        return PINT_OK;
    const double *units = pint_mass_units(arena, mass, mass->order);
    PINT_TRY(units ? pint_matrix_scale(arena, matrix, units, units, error) : pint_no_memory(error));
    return pint_matrix_scale(arena, mass, units, units, error);
}

pint_status pint_matrix_identity(pint_arena *arena, int32_t order, pint_matrix *identity,
                                 pint_error *error) {
    pint_grid entries;
    PINT_TRY(pint_entries_begin(arena, "the identity", (size_t)order, (size_t)order, false,
                                &entries, error));
    for (int32_t i = 0; i < order; i++)
        pint_entries_add(&entries, i, i, 1);
    return pint_matrix_from_grid(arena, &entries, identity, error);
}

pint_status pint_matrix_drop(pint_arena *arena, pint_matrix *matrix, const bool *dropped,
                             pint_error *error) {
    if (!matrix->order)
        return PINT_OK;
    pint_arena scratch = {0};
    int32_t *place = PINT_NEW(&scratch, int32_t, matrix->order + 1);
    if (!place)
        return pint_no_memory(error);
    for (int32_t i = 0; i < matrix->order; i++)
        place[i + 1] = place[i] + !dropped[i];
    pint_grid entries;
    pint_status status =
        pint_entries_begin(&scratch, matrix->name, (size_t)place[matrix->order],
                           (size_t)matrix->start[matrix->order], matrix->im, &entries, error);
    for (int32_t i = 0; status == PINT_OK && i < matrix->order; i++)
        for (int32_t k = matrix->start[i]; !dropped[i] && k < matrix->start[i + 1]; k++)
            if (!dropped[matrix->column[k]])
                pint_entries_add(&entries, place[i], place[matrix->column[k]],
                                 pint_matrix_value(matrix, k));
    if (status == PINT_OK)
        status = pint_matrix_adopt(arena, &entries, matrix, error);
    return pint_leave(&scratch, status);
}

pint_status pint_matrix_sum(pint_arena *arena, double weight, const pint_matrix *a,
                            double other_weight, const pint_matrix *b, pint_matrix *sum,
                            pint_error *error) {
    const pint_matrix terms[] = {*a, *b};
    pint_arena scratch = {0};
    pint_grid entries;
    pint_status status =
        pint_entries_begin(&scratch, a->name, (size_t)a->order,
                           (size_t)a->start[a->order] + (b->order ? (size_t)b->start[b->order] : 0),
                           a->im || b->im, &entries, error);
    for (int t = 0; status == PINT_OK && t < 2; t++)
        for (int32_t i = 0; i < terms[t].order; i++)
            for (int32_t k = terms[t].start[i]; k < terms[t].start[i + 1]; k++)
                pint_entries_add(&entries, i, terms[t].column[k],
                                 (t ? other_weight : weight) * pint_matrix_value(&terms[t], k));
    *sum = terms[0];
    if (status == PINT_OK)
        status = pint_matrix_adopt(arena, &entries, sum, error);
    return pint_leave(&scratch, status);
}

pint_array pint_matrix_dense(pint_algebra *g, const pint_matrix *a) {
    const pint_array dense = a->order ? pint_array_zeros(g, a->order, a->width) : (pint_array){0};
    for (int i = 0; i < dense.rows; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            *pint_entry(dense, i, a->column[k]) = pint_matrix_value(a, k);
    return dense;
}

void pint_matrix_apply(const pint_matrix *a, const double complex *x, double complex *y) {
    for (int i = 0; i < a->order; i++) {
        y[i] = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            y[i] += pint_matrix_value(a, k) * x[a->column[k]];
    }
}

pint_status pint_matrix_replace(pint_arena *arena, pint_matrix *matrix, int order,
                                const double complex *dense, bool real, pint_error *error) {
    const size_t n = (size_t)order;
    pint_arena scratch = {0};
    pint_grid entries;
    pint_status status =
        pint_entries_begin(&scratch, matrix->name, n, n * n, !real, &entries, error);
    for (size_t at = 0; status == PINT_OK && at < n * n; at++)
        pint_entries_add(&entries, (int64_t)(at % n), (int64_t)(at / n), dense[at]);
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &entries, matrix, error);
    matrix->computed = true;
    return pint_leave(&scratch, status);
}

double pint_matrix_norm_of_row(const pint_matrix *matrix, int32_t row) {
    double sum = 0;
    for (int32_t k = matrix->start[row]; k < matrix->start[row + 1]; k++)
        sum += cabs(pint_matrix_value(matrix, k));
    return sum;
}

double pint_matrix_norm(const pint_matrix *matrix) {
    double norm = 0;
    for (int32_t row = 0; row < matrix->order; row++)
        norm = fmax(norm, pint_matrix_norm_of_row(matrix, row));
    return norm;
}
