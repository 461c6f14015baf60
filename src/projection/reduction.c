#include "projection/reduction.h"

#include "core/lapack.h"

#include <string.h>

/* A file of six digits has noise of every rank below this. */
static const double NEGLIGIBLE_SHARE = 1e-6;
enum { HIGHEST_RANK = 60 };

pint_array pint_reduce(pint_algebra *g, const pint_reduction *r, pint_array vectors) {
    if (!vectors.at)
        return vectors;
    const pint_basis *b = r->basis;
    const int fields = b ? vectors.rows / b->order : 1;
    pint_array small = b ? pint_array_zeros(g, r->size, fields * vectors.columns) : vectors;
    double *x = b ? (double *)(void *)pint_array_zeros(g, b->order, 1).at : NULL;
    double along[PINT_MOST_VECTORS] = {0};
    for (int j = 0; x && j < small.columns; j++) {
        pint_to_numbers(b->order, b->parts, vectors.at + (size_t)j * (size_t)b->order, x);
        pint_basis_coordinates(b, r->size, x, along);
        pint_from_numbers(r->size, 1, along, pint_entry(small, 0, j));
    }
    if (r->turn.at)
        small = pint_array_product(g, r->turn, small);
    return (pint_array){small.rows * fields, small.columns / fields, small.at};
}

void pint_reduce_data(pint_algebra *g, const pint_reduction *r, pint_run_data *data) {
    data->initial = pint_reduce(g, r, data->initial);
    data->guess = pint_reduce(g, r, data->guess);
    data->probes = pint_reduce(g, r, data->probes);
}

void pint_measure_reach(pint_reduction *r) {
    const pint_basis *b = r->basis;
    const size_t n = pint_basis_length(b);
    double *squares = memset(b->work, 0, n * sizeof *squares);
    for (int k = 0; k < r->size; k++) {
        const double *v = pint_basis_vector(b, k);
        for (size_t i = 0; i < n; i++)
            squares[i] += v[i] * v[i];
    }
    r->reach = sqrt(b->parts * squares[cblas_idamax((int)n, squares, 1)]);
}

double pint_largest_expanded(const pint_reduction *r, int fields, const double complex *small) {
    const pint_basis *b = r->basis;
    double largest = 0;
    for (int field = 0; field < fields; field++, small += r->size) {
        double along[PINT_MOST_VECTORS] = {0};
        for (int k = 0; k < r->size; k++) {
            along[k] = r->turn.at ? 0 : creal(small[k]);
            for (int i = 0; i < r->turn.rows; i++)
                along[k] += creal(*pint_entry(r->turn, i, k)) * creal(small[i]);
        }
        double *x = memset(b->work, 0, pint_basis_length(b) * sizeof *x);
        pint_basis_add(b, r->size, 1, along, x);
        for (ptrdiff_t i = 0; b->parts == 2 && i < b->order; i++)
            x[i] = hypot(x[2 * i], x[2 * i + 1]);
        largest = fmax(largest, fabs(x[cblas_idamax(b->order, x, 1)]));
    }
    return largest;
}

/* Gram and Schmidt's method, with the column that is left largest as the next. */
static pint_status compress(pint_algebra *g, pint_array vectors, pint_basis *b,
                            pint_low_rank *low) {
    const int n = (int)pint_basis_length(b);
    const int first = vectors.rows - b->order;
    double *x = PINT_NEW(b->arena, double, n);
    double *squares = PINT_NEW(b->arena, double, vectors.columns);
    const pint_array weights = pint_array_zeros(g, vectors.columns, HIGHEST_RANK);
    PINT_TRY(x && squares ? g->status : pint_no_memory(g->error));
    for (int j = 0; j < vectors.columns; j++)
        squares[j] = pow(cblas_dznrm2(b->order, pint_entry(vectors, first, j), 1), 2);
    const double largest = squares[cblas_idamax(vectors.columns, squares, 1)];
    for (int k = 0; k == b->count && largest > 0; k++) {
        const int pivot = (int)cblas_idamax(vectors.columns, squares, 1);
        low->left_out = sqrt(fabs(squares[pivot]) / largest);
        if (low->left_out <= NEGLIGIBLE_SHARE || k == HIGHEST_RANK)
            break;
        pint_to_numbers(b->order, b->parts, pint_entry(vectors, first, pivot), x);
        PINT_TRY(pint_basis_extend(b, x, 0, NULL, g->error));
        for (int j = 0; k < b->count && j < vectors.columns; j++) {
            pint_to_numbers(b->order, b->parts, pint_entry(vectors, first, j), x);
            const double weight = cblas_ddot(n, x, 1, pint_basis_vector(b, k), 1);
            *pint_entry(weights, j, k) = weight;
            squares[j] -= weight * weight;
        }
    }
    if (b->count == 0)
        return PINT_OK;
    low->weights = pint_array_adjoint(g, pint_array_columns(weights, 0, b->count));
    low->basis = pint_array_zeros(g, b->order, b->count);
    for (int k = 0; k < low->basis.columns; k++)
        pint_from_numbers(b->order, b->parts, pint_basis_vector(b, k),
                          pint_entry(low->basis, 0, k));
    return g->status;
}

pint_low_rank pint_compress(pint_algebra *g, pint_array vectors, int order, int parts) {
    pint_low_rank low = {.left_out = 0};
    pint_arena scratch = {0};
    pint_basis b;
    if (vectors.at && g->status == PINT_OK)
        g->status = pint_basis_begin(&scratch, (pint_matrix){0}, order, parts, &b, g->error);
    if (vectors.at && g->status == PINT_OK)
        g->status = compress(g, vectors, &b, &low);
    pint_arena_free(&scratch);
    return low;
}
