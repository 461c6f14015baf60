#include "spectrum/projection.h"

#include "core/lapack.h"
#include "core/random.h"
#include "spectrum/arnoldi.h"

#include <klu.h>
#include <string.h>

static const double MOST_FLOPS = 2e9;

typedef struct projector {
    pint_algebra g;
    const pint_spectrum *s;
    klu_common klu;
    klu_symbolic *pattern;
    klu_numeric *factors;
} projector;

static pint_status factorise(projector *p, double step) {
    const int n = p->s->matrix.order;
    pint_arena *arena = &p->g.arena;
    pint_matrix system = p->s->mass;
    if (!system.order)
        PINT_TRY(pint_matrix_identity(arena, n, &system, p->g.error));
    PINT_TRY(pint_matrix_sum(arena, 1, &system, -step, &p->s->matrix, &system, p->g.error));
    double complex *values = PINT_NEW(arena, double complex, system.start[n]);
    for (int k = 0; values && k < system.start[n]; k++)
        values[k] = pint_matrix_value(&system, k);
    p->pattern = values ? klu_analyze(n, system.start, system.column, &p->klu) : NULL;
    if (p->pattern && p->pattern->est_flops < MOST_FLOPS)
        p->factors =
            klu_z_factor(system.start, system.column, (double *)values, p->pattern, &p->klu);
    return !p->pattern || p->klu.status == KLU_OUT_OF_MEMORY ? pint_no_memory(p->g.error) : PINT_OK;
}

/* The Krylov space of (M − step·L)⁻¹·M. */
static void span(projector *p, pint_array *basis, pint_array *weighted, double complex *next) {
    const int n = basis->rows;
    const int most = basis->columns;
    for (int i = 0; i < n; i++)
        next[i] = 1 + pint_random(0, i);
    basis->columns = weighted->columns = 0;
    while (basis->columns < most) {
        klu_z_tsolve(p->pattern, p->factors, n, 1, (double *)next, 0, &p->klu);
        if (!pint_extend_basis(&p->s->mass, basis, weighted, next, 1e-12))
            return;
        memcpy(next, pint_entry(*weighted, 0, basis->columns - 1), (size_t)n * sizeof *next);
    }
}

static pint_status project(projector *p, pint_arena *arena, double step, int most,
                           pint_spectrum *small) {
    const pint_spectrum *s = p->s;
    PINT_TRY(factorise(p, step));
    pint_array basis = pint_array_zeros(&p->g, s->matrix.order, most);
    pint_array images = pint_array_zeros(&p->g, s->matrix.order, most);
    const pint_array next = pint_array_zeros(&p->g, s->matrix.order, 1);
    if (p->g.status != PINT_OK || !p->factors)
        return p->g.status;
    span(p, &basis, &images, next.at);
    for (int k = 0; k < basis.columns; k++)
        pint_matrix_apply(&s->matrix, pint_entry(basis, 0, k), pint_entry(images, 0, k));
    const pint_array projected =
        pint_array_product(&p->g, pint_array_adjoint(&p->g, basis), images);
    if (p->g.status != PINT_OK || basis.columns == 0)
        return p->g.status;
    small->matrix.name = s->matrix.name;
    return pint_matrix_replace(arena, &small->matrix, projected.rows, projected.at,
                               !s->matrix.im && !s->mass.im, p->g.error);
}

pint_status pint_project(pint_arena *arena, const pint_spectrum *s, double step, int most,
                         pint_spectrum *small, pint_error *error) {
    projector p = {.g.error = error, .s = s};
    *small = (pint_spectrum){.kind = PINT_MATRICES,
                             .levels = 1,
                             .condition = NAN,
                             .range_factor = 1,
                             .norm = s->norm,
                             .estimate = true};
    klu_defaults(&p.klu);
    const pint_status status = project(&p, arena, step, most, small);
    klu_z_free_numeric(&p.factors, &p.klu);
    klu_free_symbolic(&p.pattern, &p.klu);
    return pint_leave(&p.g.arena, status);
}
