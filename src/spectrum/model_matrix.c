#include "core/limits.h"
#include "spectrum/model.h"

/* The unknown that stands for position k, which may be beyond the boundary; −1 for a zero. */
static int64_t unknown_at(const pint_model *m, int64_t k) {
    if (m->boundary == PINT_DIRICHLET)
        return k >= 0 && k < m->n ? k : -1;
    const int64_t period = m->boundary == PINT_PERIODIC ? m->n : 2 * m->n;
    k = (k % period + period) % period;
    return k < m->n ? k : period - 1 - k;
}

static void add_neighbour(const pint_model *m, pint_grid *entries, int64_t point, int64_t stride,
                          int offset, double weight) {
    const int64_t k = point / stride % m->n;
    const int64_t neighbour = unknown_at(m, k + offset);
    if (neighbour >= 0)
        pint_entries_add(entries, point, point + (neighbour - k) * stride, weight);
}

pint_status pint_model_matrix(pint_arena *arena, const pint_model *model, pint_matrix *matrix,
                              pint_error *error) {
    if (model->points > PINT_MAX_SPARSE_ORDER)
        return pint_bad_usage(
            error, "--model: its matrix is needed, and may have at most %d rows; lower n",
            PINT_MAX_SPARSE_ORDER);
    const pint_stencil *stencil = &model->stencil;
    pint_arena scratch = {0};
    pint_grid entries;
    pint_status status = pint_entries_begin(
        &scratch, "the model's matrix", (size_t)model->points,
        (size_t)(model->points * model->dim * (3 + stencil->count)), false, &entries, error);
    for (int64_t point = 0; status == PINT_OK && point < model->points; point++) {
        int64_t stride = 1;
        for (int d = 0; d < model->dim; d++, stride *= model->n) {
            for (int offset = -1; offset <= 1; offset++)
                add_neighbour(model, &entries, point, stride, offset,
                              (offset ? 1 : -2) * model->nu[d] / (model->width * model->width));
            for (int k = 0; k < stencil->count; k++)
                add_neighbour(model, &entries, point, stride,
                              (model->speed < 0 ? -1 : 1) * (stencil->first + k),
                              -fabs(model->speed) / model->width *
                                  (double)stencil->coefficients[k]);
        }
    }
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &entries, matrix, error);
    return pint_leave(&scratch, status);
}

double pint_interpolation_weight(int order, int j, double position) {
    double weight = 1;
    for (int i = 0; i < order; i++)
        weight *= i == j ? 1 : (position - i) / (j - i);
    return weight;
}

/* Term j of fine point i in one direction. Walls count as coarse points, and the stencil shifts to
 * stay between them. */
static double term_of(const pint_model *coarse, int order, int64_t i, int j, int64_t *column) {
    const int walls = coarse->boundary == PINT_DIRICHLET;
    const int64_t place = i + walls;
    int64_t first = place / 2;
    double weight = j == 0 && place % 2 == 0;
    if (place % 2 && order) {
        first -= order / 2 - 1;
        if (walls)
            first = pint_max(0, pint_min(first, coarse->n + 2 - order));
        weight = pint_interpolation_weight(order, j, (double)place / 2 - (double)first);
    }
    *column = walls ? first + j - 1 : (first + j + coarse->n) % coarse->n;
    return *column < 0 || *column >= coarse->n ? 0 : weight;
}

static pint_status list_entries(pint_arena *arena, const pint_model *fine, const pint_model *coarse,
                                int order, pint_grid *entries, pint_error *error) {
    const int width = order ? order : 1;
    const int64_t terms = (int64_t)pow(width, fine->dim);
    if (order > 2 && order > coarse->n + 2 * (coarse->boundary == PINT_DIRICHLET))
        return pint_bad_usage(error,
                              "a transfer of order %d needs as many coarse points, and the "
                              "grid has %d; lower the order",
                              order, (int)coarse->n);
    PINT_TRY(pint_entries_begin(arena, "the model's transfer", (size_t)fine->points,
                                (size_t)(coarse->points * (int64_t)pow(width + 2, fine->dim)),
                                false, entries, error));
    for (int64_t k = 0; k < fine->points * terms; k++) {
        int64_t point = k / terms;
        int64_t term = k % terms;
        int64_t column = 0;
        double weight = 1;
        for (int64_t d = 0, stride = 1; d < fine->dim;
             d++, stride *= coarse->n, point /= fine->n, term /= width) {
            int64_t own = 0;
            weight *= term_of(coarse, order, point % fine->n, (int)(term % width), &own);
            column += stride * own;
        }
        if (weight != 0)
            pint_entries_add(entries, k / terms, column, weight);
    }
    entries->columns = (size_t)coarse->points;
    entries->oblong = true;
    return PINT_OK;
}

pint_status pint_model_transfers(pint_arena *arena, const pint_model *fine, pint_matrix *prolong,
                                 pint_matrix *restriction, pint_error *error) {
    pint_model coarse = *fine;
    pint_model_halve(fine, &coarse);
    pint_arena scratch = {0};
    pint_grid entries = {0};
    pint_status status =
        list_entries(&scratch, fine, &coarse, fine->orders.interpolation, &entries, error);
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &entries, prolong, error);
    if (status == PINT_OK)
        status = list_entries(&scratch, fine, &coarse, fine->orders.restriction, &entries, error);
    pint_grid turned = entries;
    turned.rows = entries.columns;
    turned.columns = entries.rows;
    turned.row_of = entries.column_of;
    turned.column_of = entries.row_of;
    for (size_t i = 0; status == PINT_OK && fine->orders.restriction && i < turned.count; i++)
        turned.re[i] = ldexp(turned.re[i], -fine->dim);
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &turned, restriction, error);
    return pint_leave(&scratch, status);
}
