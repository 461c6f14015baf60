#include "validate/forms.h"

#include "validate/timeline.h"

typedef struct imex {
    const pint_method *method;
    pint_matrix implicit_part;
    pint_factor *mass, *stages[PINT_MAX_STAGES];
} imex;

/* Stage i solves M·U = M·u + dt·Σ (a_ij·Z·U_j + â_ij·X·U_j); the last row is the result. */
static void imex_step(const pint_step_operator *s, const double complex *from, double complex *to) {
    const imex *own = s->form;
    const pint_tableau *halves[] = {&own->method->tableau, &own->method->explicit_half};
    const pint_matrix *parts[] = {&own->implicit_part, &s->system->explicit_part};
    const int stages = halves[0]->stages;
    const ptrdiff_t n = s->n;
    double complex *value = s->work;
    double complex *rates = value + n;
    for (int i = 0; i <= stages; i++) {
        pint_multiply(&s->system->mass, from, value);
        for (int k = 0; k < 2 * i; k++)
            pint_add(s->n, s->dt * (double)halves[k % 2]->a[i][k / 2], rates + k * n, value);
        pint_solve(i < stages ? own->stages[i] : own->mass, value);
        for (int half = 0; i < stages && half < 2 && parts[half]->order; half++)
            pint_multiply(parts[half], value, rates + (2 * i + half) * n);
    }
    pint_copy(s->n, value, to);
}

pint_status pint_make_imex(const pint_method *method, pint_step_operator *s, pint_error *error) {
    pint_system *system = s->system;
    imex *own = PINT_NEW(system->arena, imex, 1);
    if (!own)
        return pint_no_memory(error);
    own->method = method;
    s->form = own;
    s->step = imex_step;
    PINT_TRY(pint_matrix_sum(system->arena, 1, &system->l, -1, &system->explicit_part,
                             &own->implicit_part, error));
    for (int i = 0; i < method->tableau.stages; i++) {
        pint_matrix stage;
        PINT_TRY(pint_matrix_sum(system->arena, 1, &system->mass,
                                 -s->dt * (double)method->tableau.a[i][i], &own->implicit_part,
                                 &stage, error));
        PINT_TRY(pint_factorise_matrix(system, &stage, &own->stages[i], error));
    }
    return pint_factorise_matrix(system, &system->mass, &own->mass, error);
}

typedef struct newmark {
    double beta, gamma;
    pint_factor *inertia, *effective;
} newmark;

/* Newmark (1959): predict, find the new acceleration, and correct. */
static void newmark_step(const pint_step_operator *s, const double complex *from,
                         double complex *to) {
    const newmark *own = s->form;
    const int n = s->n / 2;
    const double h = s->dt;
    double complex *acceleration = s->work + n; /* the lower half of l·(u, v) is the force */
    pint_copy(s->n, from, to);
    pint_multiply(&s->system->l, to, s->work);
    pint_solve(own->inertia, acceleration);
    pint_add(n, h, to + n, to);
    pint_add(n, h * h * (0.5 - own->beta), acceleration, to);
    pint_add(n, h * (1 - own->gamma), acceleration, to + n);
    pint_multiply(&s->system->l, to, s->work);
    pint_solve(own->effective, acceleration);
    pint_add(n, h * h * own->beta, acceleration, to);
    pint_add(n, h * own->gamma, acceleration, to + n);
}

pint_status pint_make_newmark(const pint_method *method, pint_step_operator *s, pint_error *error) {
    pint_system *system = s->system;
    newmark *own = PINT_NEW(system->arena, newmark, 1);
    if (!own)
        return pint_no_memory(error);
    *own = (newmark){method->beta, method->gamma, NULL, NULL};
    s->form = own;
    s->step = newmark_step;
    pint_matrix effective;
    PINT_TRY(pint_matrix_sum(system->arena, 1, &system->inertia, own->gamma * s->dt,
                             &system->damping, &effective, error));
    PINT_TRY(pint_matrix_sum(system->arena, 1, &effective, own->beta * s->dt * s->dt,
                             &system->stiffness, &effective, error));
    PINT_TRY(pint_factorise_matrix(system, &effective, &own->effective, error));
    return pint_factorise_matrix(system, &system->inertia, &own->inertia, error);
}

typedef struct pair {
    const pint_step_operator *halves;
    double slope[2][3]; /* of the parabola through the last three values, at the newest */
    pint_factor *factors[2];
} pair;

static void pair_step(const pint_step_operator *s, const double complex *from, double complex *to) {
    const pair *own = s->form;
    const ptrdiff_t n = s->system->n;
    pint_copy(s->n, from, s->work);
    for (int k = 0; k < 2; k++) {
        double complex *earlier = s->work + k * n;
        double complex *next = earlier + 2 * n;
        if (own->halves) {
            own->halves[k].step(&own->halves[k], earlier + n, next);
            continue;
        }
        for (int i = 0; i < n; i++)
            earlier[i] = -own->slope[k][0] * earlier[i] - own->slope[k][1] * earlier[n + i];
        pint_multiply(&s->system->mass, earlier, next);
        pint_solve(own->factors[k], next);
    }
    pint_copy(s->n, s->work + s->n, to);
}

pint_status pint_make_pair(double gap, const pint_step_operator *halves, pint_step_operator *s,
                           pint_error *error) {
    pair *own = PINT_NEW(s->system->arena, pair, 1);
    if (!own)
        return pint_no_memory(error);
    own->halves = halves;
    s->form = own;
    s->step = pair_step;
    for (int k = 0; !halves && k < 2; k++) {
        const double last = k ? gap : s->dt - gap;
        const double before = s->dt - last;
        own->slope[k][0] = last / (before * s->dt);
        own->slope[k][1] = -s->dt / (before * last);
        own->slope[k][2] = 1 / last + 1 / s->dt;
        PINT_TRY(pint_factorise_pencil(s->system, own->slope[k][2], 1, &own->factors[k], error));
    }
    return PINT_OK;
}

void pint_respond_in_pair(const pint_step_operator *s, double complex *f) {
    const pair *own = s->form;
    const int n = s->system->n;
    pint_solve(own->factors[0], f);
    pint_multiply(&s->system->mass, f, s->work);
    pint_add(n, -own->slope[1][1], s->work, f + n);
    pint_solve(own->factors[1], f + n);
}

/* With x = b + shift·y, the two steps from x to y are one system for y. */
pint_status pint_factorise_pair(const pint_step_operator *s, double complex shift,
                                pint_factor **factor, pint_error *error) {
    const double *c = ((const pair *)s->form)->slope[0];
    const double complex diagonal = c[2] + shift * c[0];
    return pint_factorise(s->system, 2, (double complex[]){diagonal, shift * c[1], c[1], diagonal},
                          (double complex[]){1, 0, 0, 1}, factor, error);
}

void pint_resolve_pair(const pint_step_operator *s, double complex shift, const pint_factor *factor,
                       double complex *x) {
    const double *c = ((const pair *)s->form)->slope[0];
    const int n = s->system->n;
    double complex *y = s->work + s->n;
    for (int i = 0; i < n; i++) {
        s->work[i] = -c[0] * x[i] - c[1] * x[n + i];
        s->work[n + i] = -c[0] * x[n + i];
    }
    pint_multiply(&s->system->mass, s->work, y);
    pint_multiply(&s->system->mass, s->work + n, y + n);
    pint_solve(factor, y);
    pint_add(s->n, shift, y, x);
}
