#include "spectrum/eigenvalues.h"

#include "spectrum/eigensolver.h"

#include <stdlib.h>

typedef struct parts {
    pint_spectrum *spectrum;
    const pint_run *run;
    int *leader; /* the first unknown of each unknown's part */
    int *place;  /* within its part */
    double complex *values;
    double *errors;
    bool hermitian; /* once divided by `turn` */
    double complex turn;
} parts;

static int leader_of(int *leader, int i) {
    while (leader[i] != i)
        i = leader[i] = leader[leader[i]];
    return i;
}

static void join_coupled(int *leader, const pint_matrix *a) {
    for (int i = 0; i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            const int mine = leader_of(leader, i);
            const int other = leader_of(leader, a->column[k]);
            leader[pint_max(mine, other)] = (int)pint_min(mine, other);
        }
}

static pint_array part_of(pint_algebra *g, const parts *p, const pint_matrix *a, int leader,
                          int size, double complex weight) {
    const pint_array part = a->order ? pint_array_zeros(g, size, size) : (pint_array){0};
    for (int i = leader; part.at && i < a->order; i++)
        for (int k = a->start[i]; p->leader[i] == leader && k < a->start[i + 1]; k++)
            *pint_entry(part, p->place[i], p->place[a->column[k]]) =
                weight * pint_matrix_value(a, k);
    return part;
}

static pint_status solve_parts(parts *p, pint_error *error) {
    pint_spectrum *s = p->spectrum;
    const int n = s->matrix.order;
    for (int i = 0; i < n; i++)
        p->leader[i] = i;
    join_coupled(p->leader, &s->matrix);
    join_coupled(p->leader, &s->mass);
    for (int i = 0; i < n; i++)
        p->leader[i] = leader_of(p->leader, i);
    for (int leader = 0, found = 0; found < n; leader++) {
        int size = 0;
        for (int i = leader; i < n; i++)
            if (p->leader[i] == leader)
                p->place[i] = size++;
        if (size == 0)
            continue;
        pint_algebra g = {.error = error};
        const pint_pencil pencil = {part_of(&g, p, &s->matrix, leader, size, conj(p->turn)),
                                    part_of(&g, p, &s->mass, leader, size, 1), p->hermitian,
                                    !s->matrix.computed};
        double condition = 1;
        PINT_TRY(pint_leave(&g.arena, pint_solve_pencil(&g, &pencil, p->run, p->values + found,
                                                        p->errors + found, &condition)));
        s->condition = fmax(s->condition, condition);
        found += size;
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
        if (p->errors[i] > 1e-5 * cabs(value) || rounded)
            s->doubt = fmax(s->doubt, fmax(p->errors[i], rounded ? creal(value) : 0));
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
               PINT_NEW(&scratch, int, n),
               PINT_NEW(&scratch, int, n),
               PINT_NEW(&scratch, double complex, n),
               PINT_NEW(&scratch, double, n),
               hermitian || skew,
               skew ? I : 1};
    s->kind = PINT_LIST;
    s->count = n;
    s->re = PINT_NEW(&s->arena, double, n);
    s->im = PINT_NEW(&s->arena, double, n);
    s->condition = 1;
    const pint_status status =
        scratch.failed || s->arena.failed ? pint_no_memory(error) : solve_parts(&p, error);
    if (status == PINT_OK)
        settle(&p);
    return pint_leave(&scratch, status);
}
