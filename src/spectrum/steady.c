#include "spectrum/steady.h"

#include "spectrum/symmetry.h"

/* Of a row's moduli. It allows for a file of six digits. */
static const double CANCELLED = 1e-5;

/* Whether the rows of m − shift·I sum to zero. */
static bool rows_cancel(const pint_matrix *m, double shift) {
    for (int32_t row = 0; row < m->order; row++) {
        double complex sum = pint_matrix_at(m, row, row) - shift;
        double moduli = cabs(sum);
        for (int32_t k = m->start[row]; k < m->start[row + 1]; k++) {
            const double complex value = m->column[k] == row ? 0 : pint_matrix_value(m, k);
            sum += value;
            moduli += cabs(value);
        }
        if (!(cabs(sum) <= CANCELLED * moduli))
            return false;
    }
    return true;
}

int64_t pint_steady_unknowns(const pint_spectrum *s, bool at_rest) {
    if (s->source.step || (!at_rest && !rows_cancel(&s->structure.damping, 0)))
        return 0;
    if (s->source.model)
        return s->model.boundary == PINT_DIRICHLET ? 0 : s->model.points;
    const pint_matrix *m = &s->pencil.matrix;
    if (s->given.step_count)
        m = s->given.steps;
    return rows_cancel(m, s->given.step_count > 0) ? m->order : 0;
}

pint_status pint_restore_constants(pint_spectrum *s, pint_error *error) {
    enum { FEW_DIGITS = 9 };
    pint_matrix *m = &s->matrix;
    if (m->im || m->computed || m->precision.digits > FEW_DIGITS || pint_saved_rounding(m, 1) == 0)
        return PINT_OK;
    pint_arena scratch = {0};
    pint_grid sums;
    pint_status status = pint_entries_begin(&scratch, m->name, (size_t)m->order, (size_t)m->order,
                                            false, &sums, error);
    double total = 0;
    for (int32_t row = 0; status == PINT_OK && row < m->order && !isnan(total); row++) {
        double sum = 0;
        double rounding = 0;
        for (int32_t k = m->start[row]; k < m->start[row + 1]; k++) {
            sum += m->re[k];
            rounding += pint_saved_rounding(m, m->re[k]);
        }
        total += fabs(sum) <= rounding ? sum : NAN;
        pint_entries_add(&sums, row, row, sum);
    }
    pint_matrix excess = {0};
    if (status != PINT_OK || !(fabs(total) > 8 * m->order * DBL_EPSILON * pint_matrix_norm(m)))
        return pint_leave(&scratch, status);
    pint_spectrum_note(
        s, "The rows of %s sum to zero within their %d digits, and were taken to do so exactly.",
        m->name, m->precision.digits);
    status = pint_matrix_from_grid(&scratch, &sums, &excess, error);
    return pint_leave(&scratch, status == PINT_OK
                                    ? pint_matrix_sum(&s->arena, 1, m, -1, &excess, m, error)
                                    : status);
}
