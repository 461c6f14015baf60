/* A structure with a damping matrix. The displacements of its first-order Krylov space carry M, C
 * and K, so that the small problem is a structure too (Bai and Su 2005). */
#include "projection/subspace.h"

#include "core/lapack.h"

#include <string.h>

/* A backward Euler step of (u, σv): (M + σC + σ²K)u' = M(u + σv) + σCu, and σv' = u' − u. */
static pint_status apply(void *context, int generator, int from, double *y, pint_error *error) {
    const pint_subspace *s = context;
    const pint_resolvent *r = s->resolvent;
    const size_t n = pint_basis_length(&s->displacements);
    const double *u = pint_basis_vector(&s->krylov.basis, from);
    (void)generator;
    for (size_t i = 0; i < n; i++)
        y[n + i] = u[i] + u[n + i];
    pint_matrix_times(&r->grids->mass, r->parts, n, y + n, y);
    pint_matrix_add_product(&s->problem->structure.damping, r->parts, r->step, u, y);
    PINT_TRY(pint_resolvent_solve(r, 0, y, error));
    for (size_t i = 0; i < n; i++)
        y[n + i] = y[i] - u[i];
    return PINT_OK;
}

/* Past the seeds, a velocity is a difference of displacements that are in the space already. */
static pint_status grow(pint_subspace *s, int wanted, const pint_run *run) {
    pint_krylov *k = &s->krylov;
    pint_basis *b = &s->displacements;
    const size_t n = pint_basis_length(b);
    while (b->count < wanted && s->fed + 2 * s->seeds < PINT_MOST_VECTORS) {
        PINT_TRY(pint_krylov_grow(k, s->fed + 1, run, s->g.error));
        if (s->fed == k->basis.count)
            break;
        for (size_t half = 0; half < (s->fed < s->seeds ? 2 : 1); half++) {
            memcpy(k->image, pint_basis_vector(&k->basis, s->fed) + half * n, n * sizeof(double));
            PINT_TRY(pint_basis_extend(b, k->image, 1e-12, NULL, s->g.error));
        }
        s->fed++;
    }
    return PINT_OK;
}

/* U*·a·U, which is exactly symmetric if a is. */
static pint_matrix project(pint_subspace *s, const pint_matrix *a, int size) {
    pint_basis plain = s->displacements;
    plain.gram = *a;
    const bool symmetric = pint_matrix_is_hermitian(a, 1);
    const pint_array small = pint_array_zeros(&s->g, size, size);
    double along[PINT_MOST_VECTORS] = {0};
    for (int j = 0; j < small.columns; j++) {
        pint_basis_coordinates(&plain, size, pint_basis_vector(&plain, j), along);
        pint_from_numbers(size, 1, along, pint_entry(small, 0, j));
        for (int i = 0; symmetric && i < j; i++)
            *pint_entry(small, j, i) = along[i];
    }
    return pint_small_matrix(&s->g, a->name, small);
}

pint_status pint_project_damped(pint_subspace *s, int wanted, const pint_run *run,
                                pint_small_problem *small) {
    const pint_pencil *pencil = &s->problem->pencil;
    s->krylov.apply = apply;
    if (!s->displacements.work)
        PINT_TRY(pint_basis_begin(&s->g.arena, pencil->mass, pencil->matrix.order,
                                  s->resolvent->parts, &s->displacements, s->g.error));
    PINT_TRY(grow(s, wanted, run));
    const int size = (int)pint_min(wanted, s->displacements.count);
    small->reduction = (pint_reduction){&s->displacements, .size = size};
    small->matrices.matrix = project(s, &pencil->matrix, size);
    small->matrices.companion = project(s, &pencil->companion, size);
    return s->g.status;
}
