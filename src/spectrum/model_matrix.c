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

pint_status pint_model_transfers(pint_arena *arena, const pint_model *fine, pint_matrix *prolong,
                                 pint_matrix *restriction, pint_error *error) {
    pint_model coarse = *fine;
    pint_model_halve(fine, &coarse);
    const int64_t neighbours = (int64_t)pow(3, fine->dim);
    pint_arena scratch = {0};
    pint_grid entries;
    pint_status status =
        pint_entries_begin(&scratch, "the model's transfer", (size_t)fine->points,
                           (size_t)(coarse.points * neighbours), false, &entries, error);
    for (int64_t k = 0; status == PINT_OK && k < coarse.points * neighbours; k++) {
        int64_t point = k / neighbours;
        int64_t offsets = k % neighbours;
        int64_t row = 0;
        double weight = 1;
        for (int64_t d = 0, stride = 1; d < fine->dim;
             d++, stride *= fine->n, point /= coarse.n, offsets /= 3) {
            row +=
                stride * unknown_at(fine, 2 * (point % coarse.n) +
                                              (fine->boundary == PINT_DIRICHLET) + offsets % 3 - 1);
            weight *= offsets % 3 == 1 ? 1 : 0.5;
        }
        pint_entries_add(&entries, row, k / neighbours, weight);
    }
    entries.columns = (size_t)coarse.points;
    entries.oblong = true;
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &entries, prolong, error);
    pint_grid turned = entries;
    turned.rows = entries.columns;
    turned.columns = entries.rows;
    turned.row_of = entries.column_of;
    turned.column_of = entries.row_of;
    for (size_t i = 0; status == PINT_OK && i < turned.count; i++)
        turned.re[i] = ldexp(turned.re[i], -fine->dim);
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &turned, restriction, error);
    return pint_leave(&scratch, status);
}
