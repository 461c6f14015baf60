/* Every vector of a run is a function of S applied to its data, so shift-and-invert Arnoldi gives
 * it (van den Eshof and Hochbruck 2006). For a symmetric pencil the norms are a Gauss quadrature.
 */
#include "projection/subspace.h"

static pint_status apply(void *context, int generator, int from, double *y, pint_error *error) {
    const pint_subspace *s = context;
    (void)generator;
    return pint_resolvent_apply(s->resolvent, 0, pint_basis_vector(&s->krylov.basis, from), y,
                                error);
}

pint_status pint_project_plain(pint_subspace *s, int wanted, const pint_run *run,
                               pint_small_problem *small) {
    pint_krylov *k = &s->krylov;
    k->apply = apply;
    PINT_TRY(pint_krylov_grow(k, wanted, run, s->g.error));
    const int size = (int)pint_min(wanted, pint_krylov_size(k));
    pint_array h = pint_krylov_matrix(&s->g, k, size);
    /* A stiffness is symmetric, however its solves round. */
    for (int j = 0; s->problem->source.stiffness && j < h.columns; j++)
        for (int i = 0; i < j; i++)
            *pint_entry(h, i, j) = *pint_entry(h, j, i);
    small->reduction = (pint_reduction){&k->basis, .size = size};
    small->implicit_part = pint_operator_of(&s->g, s->resolvent, h, &small->reduction.turn);
    small->matrices.matrix =
        pint_small_matrix(&s->g, s->problem->pencil.matrix.name, small->implicit_part);
    return s->g.status;
}
