#include "spectrum/steady.h"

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
    const pint_matrix *m = s->source.stiffness ? &s->structure.stiffness : &s->matrix;
    if (s->given.step_count)
        m = s->given.steps;
    return rows_cancel(m, s->given.step_count > 0) ? m->order : 0;
}
