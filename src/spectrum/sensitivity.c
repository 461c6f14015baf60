#include "spectrum/sensitivity.h"

#include "spectrum/parts.h"

static const double NEGLIGIBLE = 1e-7;

/* ‖|B⁻¹|·|L|‖∞ for B = M/T − L (Skeel 1979), with a shift at no round number. */
static double skeel_condition(pint_algebra *g, pint_array matrix, pint_array mass, double horizon) {
    const int n = matrix.rows;
    const pint_array rows = pint_array_zeros(g, n, n);
    for (int j = 0; j < rows.columns; j++)
        for (int i = 0; i < n; i++)
            *pint_entry(rows, i, i) += cabs(*pint_entry(matrix, i, j));
    const pint_array moved =
        pint_array_solve(g,
                         pint_array_sum(g, matrix, -1 / (horizon * log(2)),
                                        mass.at ? mass : pint_array_identity(g, n)),
                         rows);
    return pint_array_norm(pint_array_adjoint(g, moved));
}

static pint_status find_effect(pint_arena *arena, const pint_spectrum *s, double horizon,
                               double *effect, pint_error *error) {
    const int n = s->matrix.order;
    pint_matrix matrix = s->matrix;
    pint_matrix mass = s->mass;
    PINT_TRY(pint_balance_pencil(arena, &matrix, &mass, error));
    *effect = DBL_EPSILON * pint_matrix_norm(&matrix) * horizon;
    if (*effect <= NEGLIGIBLE)
        return PINT_OK;
    pint_parts parts;
    PINT_TRY(pint_find_parts(arena, &(pint_sparse_tier){n, .matrix = matrix}, 1, &mass, false,
                             &parts, error));
    double largest = 0;
    for (int part = 0; part < parts.count; part++) {
        const pint_members members = pint_members_of(&parts, part, 0, n);
        pint_algebra g = {.error = error};
        largest =
            fmax(largest, skeel_condition(&g, pint_submatrix(&g, &matrix, members, members),
                                          pint_submatrix(&g, &mass, members, members), horizon));
        PINT_TRY(pint_leave(&g.arena, g.status));
    }
    *effect = fmin(*effect, DBL_EPSILON * largest);
    return PINT_OK;
}

pint_status pint_rounding_effect(const pint_spectrum *s, double horizon, double *effect,
                                 pint_error *error) {
    pint_arena scratch = {0};
    return pint_leave(&scratch, find_effect(&scratch, s, horizon, effect, error));
}
