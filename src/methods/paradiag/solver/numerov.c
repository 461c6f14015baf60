/* The α-circulant iteration for r1(z)·(u_i + u_(i−2)) = r2(z)·u_(i−1), with z = dt²·M⁻¹L and a
 * start at rest. */
#include "methods/paradiag/solver/gmres.h"

#include <string.h>

typedef struct numerov {
    pint_system *system;
    double dt2;
    double r1[3], r2[3];
    pint_factor *mass, *leading;
    double complex *work;                /* two vectors */
    pint_timeline u, solution, previous; /* previous_i = u_(i−1) */
} numerov;

/* to += weight·c(z)·x */
static void add_polynomial(const numerov *m, const double *c, double weight,
                           const double complex *x, double complex *to) {
    const int n = m->system->n;
    for (int k = 0; k < 3; k++) {
        pint_add(n, weight * c[k] * pow(m->dt2, k), x, to);
        if (k == 2)
            return;
        pint_multiply(&m->system->l, x, m->work + k * n);
        pint_solve(m->mass, m->work + k * n);
        x = m->work + k * n;
    }
}

/* c(z)·x = b, with y = z·x as a second unknown. */
static pint_status factorise_polynomial(const numerov *m, double complex of_r1,
                                        double complex of_r2, pint_factor **factor,
                                        pint_error *error) {
    double complex c[3];
    for (int k = 0; k < 3; k++)
        c[k] = of_r1 * m->r1[k] + of_r2 * m->r2[k];
    return pint_factorise(m->system, 2, (double complex[]){c[0], c[1], 0, 1},
                          (double complex[]){0, -c[2] * m->dt2, m->dt2, 0}, factor, error);
}

static void find_right_side(const numerov *m, const double complex *last,
                            const double complex *before, double complex *to) {
    memset(to, 0, (size_t)m->system->n * sizeof *to);
    add_polynomial(m, m->r2, 1, last, to);
    add_polynomial(m, m->r1, -1, before, to);
}

static void step_through(const pint_trial *t, const numerov *m) {
    const int n = m->system->n;
    double complex *recent = t->spare; /* three, in turn */
    pint_copy(n, t->initial, recent);
    pint_copy(n, t->initial, recent + 2 * n);
    for (int64_t i = 0; i < m->solution.end; i++) {
        if (i > 0) {
            find_right_side(m, recent + (i + 2) % 3 * n, recent + (i + 1) % 3 * n,
                            recent + i % 3 * n);
            pint_solve_first_block(m->leading, m->work, recent + i % 3 * n);
        }
        if (i >= m->solution.first)
            pint_copy(n, recent + i % 3 * n, pint_at(&m->solution, i));
    }
}

static pint_status set_up(pint_trial *t, pint_diagonaliser *d, numerov *m) {
    const int n = t->system.n;
    const double gamma = d->setting.gamma;
    *m = (numerov){.system = &t->system,
                   .dt2 = t->timing.dt * t->timing.dt,
                   .r1 = {1, -1.0 / 12, 10 * gamma / 12},
                   .r2 = {2, 10.0 / 12, 20 * gamma / 12},
                   .work = PINT_NEW(&t->arena, double complex, 2 * (size_t)n)};
    if (!t->system.diagonal && !pint_matrix_is_hermitian(&t->system.l, 1))
        return pint_bad_usage(
            t->error,
            "the numerov solver needs the symmetric matrix of u'' = Lu, or its eigenvalues");
    PINT_TRY(pint_read_start(t, d, &(pint_array){0}));
    pint_timeline *const lines[] = {&m->u, &m->solution, &m->previous};
    for (size_t i = 0; i < PINT_COUNT(lines); i++)
        PINT_TRY(pint_timeline_make(&t->arena, n, t->timing.steps, 1, lines[i], t->error));
    PINT_TRY(pint_factorise_pencil(&t->system, 1, 0, &m->mass, t->error));
    PINT_TRY(factorise_polynomial(m, 1, 0, &m->leading, t->error));
    PINT_TRY(pint_diagonaliser_open(t, d, t->timing.steps, NULL));
    for (int64_t i = pint_max(m->u.first, 1); i < m->u.end; i++) {
        const double complex shift = pint_circulant_shift(d->alpha, t->timing.steps, i);
        PINT_TRY(factorise_polynomial(m, 1 + shift * shift, -shift,
                                      &d->resolvents[i - m->u.first].factor, t->error));
    }
    return PINT_OK;
}

static void negate(const pint_all_at_once *s, pint_timeline *u) {
    numerov *m = s->context;
    const pint_diagonaliser *d = s->d;
    const int64_t first = pint_max(u->first, 1);
    pint_exchange(u, NULL);
    for (int64_t i = u->first; i < u->end; i++)
        pint_copy(u->n, pint_at(u, pint_max(i - 1, 0)), pint_at(&m->previous, i));
    pint_exchange(&m->previous, NULL);
    for (int64_t i = first; i < u->end; i++) {
        find_right_side(m, pint_at(u, i - 1), pint_at(&m->previous, i - 1), pint_at(&d->line, i));
        add_polynomial(m, m->r1, -1, pint_at(u, i), pint_at(&d->line, i));
    }
}

static void precondition(const pint_all_at_once *s) {
    const numerov *m = s->context;
    const pint_diagonaliser *d = s->d;
    const int64_t first = pint_max(m->u.first, 1);
    pint_transform_circulant(&d->transform, d->alpha, false);
    for (int64_t i = first; i < m->u.end; i++)
        pint_solve_first_block(d->resolvents[i - m->u.first].factor, m->work, pint_at(&d->line, i));
    pint_transform_circulant(&d->transform, d->alpha, true);
}

static void iterate(const pint_all_at_once *s, pint_timeline *u) {
    negate(s, u);
    precondition(s);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        pint_add(u->n, 1, pint_at(&s->d->line, i), pint_at(u, i));
}

pint_status pint_solve_numerov(pint_trial *t, pint_diagonaliser *d) {
    numerov m;
    pint_history errors;
    PINT_TRY(pint_history_make(t, &errors));
    PINT_TRY(pint_agree(set_up(t, d, &m), t->error));
    const pint_all_at_once system = {t, d, &m, negate, precondition, NULL};
    step_through(t, &m);
    if (d->setting.gmres)
        return pint_observe_gmres(&system, &m.solution);
    pint_fill_randomly(t, &m.u);
    const double size = pint_distance(&t->system, &m.solution, NULL, 0, 1, false);
    for (;; iterate(&system, &m.u)) {
        pint_history_add(&errors, pint_distance(&t->system, &m.u, &m.solution, 1, 1, false), size,
                         pow((double)t->timing.steps, 3));
        if (pint_is_finished(t, &errors))
            break;
    }
    pint_observe_paradiag(t, &errors, &errors, 1, false, size);
    pint_note(t->report, "observed is the worst ratio of successive errors after the first; for "
                         "two-step methods the spectral radius only estimates it.");
    return PINT_OK;
}
