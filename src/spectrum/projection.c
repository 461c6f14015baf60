#include "spectrum/projection.h"

#include "core/lapack.h"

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

static void weigh(const pint_matrix *mass, int n, const double complex *x, double complex *to) {
    if (mass->order)
        pint_matrix_apply(mass, x, to);
    else
        memcpy(to, x, (size_t)n * sizeof *x);
}

/* Arnoldi's method in the norm of the mass. Returns the number of vectors. */
static int span(projector *p, pint_array basis, pint_array weighted) {
    const int n = basis.rows;
    for (int i = 0; i < n; i++)
        *pint_entry(weighted, i, 0) = 1 + sin((double)i * (double)(i % 1009));
    for (int k = 0; k < basis.columns; k++) {
        double complex *v = memcpy(pint_entry(basis, 0, k), pint_entry(weighted, 0, k - (k > 0)),
                                   (size_t)n * sizeof *v);
        klu_z_tsolve(p->pattern, p->factors, n, 1, (double *)v, 0, &p->klu);
        const double before = cblas_dznrm2(n, v, 1);
        for (int j = 0; j < 2 * k; j++) {
            double complex along = 0;
            cblas_zdotc_sub(n, pint_entry(weighted, 0, j % k), 1, v, 1, &along);
            cblas_zaxpy(n, &(double complex){-along}, pint_entry(basis, 0, j % k), 1, v, 1);
        }
        double complex square = 0;
        weigh(&p->s->mass, n, v, pint_entry(weighted, 0, k));
        cblas_zdotc_sub(n, pint_entry(weighted, 0, k), 1, v, 1, &square);
        if (!(cblas_dznrm2(n, v, 1) > 1e-12 * before))
            return k;
        cblas_zdscal(n, 1 / sqrt(creal(square)), v, 1);
        cblas_zdscal(n, 1 / sqrt(creal(square)), pint_entry(weighted, 0, k), 1);
    }
    return basis.columns;
}

static pint_status project(projector *p, pint_arena *arena, double step, int most,
                           pint_spectrum *small) {
    const pint_spectrum *s = p->s;
    PINT_TRY(factorise(p, step));
    pint_array basis = pint_array_zeros(&p->g, s->matrix.order, most);
    pint_array images = pint_array_zeros(&p->g, s->matrix.order, most);
    if (p->g.status != PINT_OK || !p->factors)
        return p->g.status;
    basis.columns = images.columns = span(p, basis, images);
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
