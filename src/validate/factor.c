/* Sparse LU by KLU, whose block triangular form solves a diagonally implicit method by stages. */
#include "validate/system.h"

#include <string.h>

/* Transposed, since KLU wants columns. */
static void add_block(pint_grid *entries, const pint_matrix *a, int row, int column,
                      double complex weight) {
    for (int i = 0; weight != 0 && i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            pint_entries_add(entries, (int64_t)column * a->order + a->column[k],
                             (int64_t)row * a->order + i, weight * pint_matrix_value(a, k));
}

static pint_status decompose(pint_arena *scratch, const pint_grid *entries, pint_system *s,
                             pint_factor **factor, pint_error *error) {
    pint_matrix a;
    PINT_TRY(pint_matrix_from_grid(scratch, entries, &a, error));
    double complex *values = PINT_NEW(scratch, double complex, a.start[a.order]);
    pint_factor *f = *factor = PINT_NEW(s->arena, pint_factor, 1);
    if (!values || !f)
        return pint_no_memory(error);
    *f = (pint_factor){s, a.order, NULL, NULL, s->factors};
    s->factors = f;
    for (int k = 0; k < a.start[a.order]; k++)
        values[k] = pint_matrix_value(&a, k);
    f->pattern = klu_analyze(a.order, a.start, a.column, &s->klu);
    f->values =
        f->pattern ? klu_z_factor(a.start, a.column, (double *)values, f->pattern, &s->klu) : NULL;
    if (!f->values && s->klu.status == KLU_SINGULAR)
        return pint_bad_data(
            error,
            "a linear system of the solver is singular; change the step, the method or --alpha");
    return f->values ? PINT_OK : pint_no_memory(error);
}

pint_status pint_factorise(pint_system *s, int blocks, const double complex *p,
                           const double complex *q, pint_factor **factor, pint_error *error) {
    pint_arena scratch = {0};
    pint_grid entries;
    const pint_status status = pint_entries_begin(
        &scratch, "the stage system", (size_t)blocks * (size_t)s->n,
        (size_t)(blocks * blocks) * ((size_t)s->l.start[s->n] + (size_t)s->mass.start[s->n]), true,
        &entries, error);
    for (int k = 0; status == PINT_OK && k < blocks * blocks; k++) {
        add_block(&entries, &s->mass, k / blocks, k % blocks, p[k]);
        add_block(&entries, &s->l, k / blocks, k % blocks, -q[k]);
    }
    return pint_leave(&scratch,
                      status == PINT_OK ? decompose(&scratch, &entries, s, factor, error) : status);
}

pint_status pint_factorise_matrix(pint_system *s, const pint_matrix *a, pint_factor **factor,
                                  pint_error *error) {
    pint_arena scratch = {0};
    pint_grid entries;
    const pint_status status =
        pint_entries_begin(&scratch, "the stage system", (size_t)a->order,
                           (size_t)a->start[a->order], true, &entries, error);
    if (status != PINT_OK)
        return pint_leave(&scratch, status);
    add_block(&entries, a, 0, 0, 1);
    return pint_leave(&scratch, decompose(&scratch, &entries, s, factor, error));
}

pint_status pint_factorise_pencil(pint_system *system, double complex p, double complex q,
                                  pint_factor **factor, pint_error *error) {
    return pint_factorise(system, 1, &p, &q, factor, error);
}

void pint_solve(const pint_factor *factor, double complex *x) {
    klu_z_solve(factor->pattern, factor->values, factor->order, 1, (double *)x,
                &factor->system->klu);
}

void pint_solve_first_block(const pint_factor *factor, double complex *work, double complex *x) {
    memset(work, 0, (size_t)factor->order * sizeof *x);
    pint_multiply(&factor->system->mass, x, work);
    pint_solve(factor, work);
    memcpy(x, work, (size_t)factor->system->n * sizeof *x);
}

/* Inverse iteration, with a shift just off the eigenvalue. */
pint_status pint_eigenvector(pint_system *system, int64_t index, double complex eigenvalue,
                             double complex *vector, pint_error *error) {
    if (system->diagonal) {
        memset(vector, 0, (size_t)system->n * sizeof *vector);
        vector[index] = 1;
        return PINT_OK;
    }
    pint_factor *factor = NULL;
    double complex *image = PINT_NEW(system->arena, double complex, system->n);
    if (!image)
        return pint_no_memory(error);
    PINT_TRY(pint_factorise_pencil(system, eigenvalue + 1e-8 * (1 + I) * (cabs(eigenvalue) + 1e-3),
                                   1, &factor, error));
    pint_random_vector(system->n, 1, -1, vector);
    for (int iteration = 0; iteration < 4; iteration++) {
        pint_multiply(&system->mass, vector, image);
        pint_solve(factor, image);
        const double size = sqrt(pint_distance_squared(system, image, NULL));
        for (int i = 0; i < system->n; i++)
            vector[i] = image[i] / size;
    }
    return PINT_OK;
}
