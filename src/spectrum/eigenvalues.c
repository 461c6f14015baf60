#include "spectrum/eigenvalues.h"

#include "spectrum/eigensolver.h"
#include "spectrum/parts.h"

#include <stdlib.h>

typedef struct parts {
    pint_spectrum *spectrum;
    const pint_run *run;

    double complex *values;
    double *errors;
    bool hermitian; /* once divided by `turn` */
    double complex turn;
} parts;

static pint_status solve_parts(parts *p, pint_arena *scratch, pint_error *error) {
    pint_spectrum *s = p->spectrum;
    const int n = s->matrix.order;
    pint_parts split;
    pint_matrix matrix = s->matrix;
    pint_matrix mass = s->mass;
    PINT_TRY(pint_balance_pencil(scratch, &matrix, &mass, error));
    PINT_TRY(pint_find_parts(scratch, &(pint_sparse_tier){n, .matrix = s->matrix}, 1, &s->mass,
                             false, &split, error));
    for (int part = 0; part < split.count; part++) {
        const pint_members members = pint_members_of(&split, part, 0, n);
        pint_algebra g = {.error = error};
        const pint_dense_pencil pencil = {pint_submatrix(&g, &matrix, members, members),
                                          pint_submatrix(&g, &mass, members, members), p->hermitian,
                                          !s->matrix.computed};
        for (int k = 0; p->turn != 1 && k < pencil.matrix.rows * pencil.matrix.rows; k++)
            pencil.matrix.at[k] *= conj(p->turn);
        double condition = 1;
        PINT_TRY(pint_leave(&g.arena,
                            pint_solve_pencil(&g, &pencil, p->run, p->values + split.start[part],
                                              p->errors + split.start[part], &condition)));
        s->condition = fmax(s->condition, condition);
    }
    return PINT_OK;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Rounding must not make a conserved quantity look unstable. */
static void settle(const parts *p) {
    pint_spectrum *s = p->spectrum;
    int settled = 0;
    for (int i = 0; i < s->count; i++) {
        const double complex value = p->turn * p->values[i];
        const bool rounded =
            creal(value) > 0 && creal(value) < 4 * sqrt((double)s->count) * p->errors[i];
        s->re[i] = rounded ? 0 : creal(value) + 0.0;
        s->im[i] = cimag(value) + 0.0;
        settled += rounded;
        /* An error acts for as long as its mode lasts. Symmetry keeps it on the mode's own axis. */
        const double error = p->errors[i] + s->doubt.entries + s->doubt.mass * cabs(value);
        const double scale = p->hermitian ? cabs(value) : fabs(creal(value)) + 1e-6 * cabs(value);
        if (error > 1e-6 * scale || rounded)
            s->doubt.eigenvalue =
                fmax(s->doubt.eigenvalue, fmax(error, rounded ? creal(value) : 0));
    }
    if (settled)
        pint_spectrum_note(s,
                           "%d positive real part(s) within the eigenvalue's own rounding error "
                           "were taken as zero.",
                           settled);
    if (p->hermitian)
        qsort(p->turn == 1 ? s->re : s->im, (size_t)s->count, sizeof(double), ascending);
}

pint_status pint_find_eigenvalues(pint_spectrum *s, const pint_run *run, pint_error *error) {
    const int n = s->matrix.order;
    const bool hermitian = pint_matrix_is_hermitian(&s->matrix, 1);
    const bool skew = !hermitian && pint_matrix_is_hermitian(&s->matrix, -1);
    pint_arena scratch = {0};
    parts p = {s,
               run,

               PINT_NEW(&scratch, double complex, n),
               PINT_NEW(&scratch, double, n),
               hermitian || skew,
               skew ? I : 1};
    s->kind = PINT_LIST;
    s->count = n;
    s->re = PINT_NEW(&s->arena, double, n);
    s->im = PINT_NEW(&s->arena, double, n);
    s->condition = 1;
    const pint_status status = scratch.failed || s->arena.failed ? pint_no_memory(error)
                                                                 : solve_parts(&p, &scratch, error);
    if (status == PINT_OK)
        settle(&p);
    return pint_leave(&scratch, status);
}
