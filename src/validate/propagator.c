#include "validate/propagator.h"

#include "core/dense.h"
#include "core/lapack.h"
#include "validate/burgers.h"
#include "validate/forms.h"

#include <string.h>

enum { MOST_BLOCKS = PINT_MAX_STAGES + 1 };

/* (I⊗M − dt·A⊗L)k = 1⊗Lu, and then u + dt·Σ b_i·k_i. */
static void runge_kutta_step(const pint_step_operator *s, const double complex *from,
                             double complex *to) {
    const size_t n = (size_t)s->system->n;
    pint_multiply(&s->system->l, from, s->work);
    for (size_t i = 1; i < (size_t)s->tableau->stages; i++)
        memcpy(s->work + i * n, s->work, n * sizeof *s->work);
    pint_solve(s->stages, s->work);
    memmove(to, from, n * sizeof *to);
    for (size_t i = 0; i < (size_t)s->tableau->stages; i++) {
        const double weight = s->dt * (double)pint_weights(s->tableau)[i];
        for (size_t k = 0; k < n; k++)
            to[k] += weight * s->work[i * n + k];
    }
}

static void diagonal_step(const pint_step_operator *s, const double complex *from,
                          double complex *to) {
    for (int i = 0; i < s->system->n; i++)
        to[i] = s->entries[i] * from[i];
}

static void dense_step(const pint_step_operator *s, const double complex *from,
                       double complex *to) {
    const int n = s->system->n;
    memcpy(s->work, from, (size_t)n * sizeof *to);
    memset(to, 0, (size_t)n * sizeof *to);
    for (int j = 0; j < n; j++)
        cblas_zaxpy(n, s->work + j, s->entries + (ptrdiff_t)j * n, 1, to, 1);
}

static pint_status make_runge_kutta(pint_step_operator *s, pint_error *error) {
    const int stages = s->tableau->stages;
    double complex p[MOST_BLOCKS * MOST_BLOCKS];
    double complex q[MOST_BLOCKS * MOST_BLOCKS];
    for (int k = 0; k < stages * stages; k++) {
        p[k] = k / stages == k % stages;
        q[k] = s->dt * (double)s->tableau->a[k / stages][k % stages];
    }
    s->step = s->system->convection.order ? pint_burgers_step : runge_kutta_step;
    return pint_factorise(s->system, stages, p, q, &s->stages, error);
}

/* exp(dt·M⁻¹L), by squaring a step of order 6 that is short enough to be exact. */
static pint_status make_exponential(pint_step_operator *s, pint_error *error) {
    pint_system *system = s->system;
    const int n = system->n;
    if (n > PINT_MAX_DENSE_ORDER)
        return pint_bad_usage(
            error,
            "--method exact forms a dense matrix, so it takes at most %d unknowns; use radau-iia5",
            PINT_MAX_DENSE_ORDER);
    double least_mass = INFINITY;
    for (int i = 0; i < n; i++)
        least_mass = fmin(least_mass, fmax(cabs(pint_matrix_at(&system->mass, i, i)),
                                           1e-6 * pint_matrix_norm(&system->mass)));
    const int squarings =
        (int)fmax(0, fmin(200, ceil(log2(40 * s->dt * pint_matrix_norm(&system->l) / least_mass))));
    double complex *square = pint_dense_new(system->arena, n, n);
    s->entries = pint_dense_new(system->arena, n, n);
    pint_method *gauss = NULL;
    PINT_TRY(square && s->entries ? pint_method_open("gauss6", &gauss, error)
                                  : pint_no_memory(error));
    pint_step_operator small = {.system = system,
                                .n = n,
                                .tableau = &gauss->tableau,
                                .dt = ldexp(s->dt, -squarings),
                                .work = s->work};
    const pint_status status = make_runge_kutta(&small, error);
    for (ptrdiff_t j = 0; status == PINT_OK && j < n; j++) {
        s->entries[j * n + j] = 1;
        small.step(&small, s->entries + j * n, s->entries + j * n);
    }
    pint_method_free(gauss);
    for (int k = 0; k < squarings; k++) {
        pint_dense_multiply(n, s->entries, s->entries, square);
        memcpy(s->entries, square, (size_t)n * (size_t)n * sizeof *square);
    }
    s->step = dense_step;
    return status;
}

static void sparse_step(const pint_step_operator *s, const double complex *from,
                        double complex *to) {
    pint_multiply(&s->system->step, from, s->work);
    memcpy(to, s->work, (size_t)s->n * sizeof *to);
}

static pint_status make_one_step(pint_system *system, const pint_method *method, int level,
                                 double dt, pint_step_operator *s, pint_error *error) {
    const pint_spectrum *modes = system->diagonal;
    *s = (pint_step_operator){.step = system->step.order ? sparse_step : diagonal_step,
                              .system = system,
                              .n = system->n,
                              .tableau = method ? &method->tableau : NULL,
                              .dt = dt};
    s->work = PINT_NEW(system->arena, double complex,
                       (size_t)system->n *(size_t)(3 + (method ? 2 * method->tableau.stages : 0)));
    if (!s->work || system->step.order)
        return s->work ? PINT_OK : pint_no_memory(error);
    if (method && method->form == PINT_IMEX)
        return pint_make_imex(method, s, error);
    if (method && method->form == PINT_NEWMARK)
        return pint_make_newmark(method, s, error);
    if (method && method->tableau.stages)
        return make_runge_kutta(s, error);
    if (system->convection.order)
        return pint_bad_usage(error, "--burgers has no exact method; name a Runge-Kutta method");
    if (!modes)
        return make_exponential(s, error);
    s->entries = s->work;
    for (int64_t i = 0; i < system->n; i++)
        s->entries[i] =
            method ? cexp(dt * pint_spectrum_mode(modes, i)) : pint_spectrum_level(modes, i, level);
    return PINT_OK;
}

pint_status pint_make_step(pint_system *system, const pint_timing *timing, int level, double dt,
                           pint_step_operator *s, pint_error *error) {
    const pint_method *method = timing->methods[level];
    if (system->convection.order && method->form != PINT_RUNGE_KUTTA)
        return pint_bad_usage(error, "--burgers takes Runge-Kutta methods, and not %s",
                              method->name);
    if (!pint_is_paired(timing))
        return make_one_step(system, method, level, dt, s, error);
    *s = (pint_step_operator){.system = system,
                              .n = 2 * system->n,
                              .dt = 2 * dt,
                              .work =
                                  PINT_NEW(system->arena, double complex, 4 * (size_t)system->n)};
    pint_step_operator *halves = PINT_NEW(system->arena, pint_step_operator, 2);
    if (!s->work || !halves)
        return pint_no_memory(error);
    for (int k = 0; method->form != PINT_BDF2 && k < 2; k++)
        PINT_TRY(make_one_step(system, method, level, k ? timing->dt : s->dt - timing->dt,
                               &halves[k], error));
    return pint_make_pair(timing->dt, method->form == PINT_BDF2 ? NULL : halves, s, error);
}

void pint_take_steps(const pint_step_operator *step, int64_t first, int64_t count,
                     const double complex *from, double complex *to) {
    memmove(to, from, (size_t)step->n * sizeof *to);
    for (int64_t k = 0; k < count; k++)
        pint_take_step(step, first + k + 1, to, to);
}

void pint_respond(const pint_step_operator *s, double complex *f) {
    const int n = s->system->n;
    if (s->n > n) {
        pint_respond_in_pair(s, f);
        return;
    }
    for (int k = 0; k < s->tableau->stages * n; k++)
        s->work[k] = f[k % n];
    pint_solve(s->stages, s->work);
    memset(f, 0, (size_t)n * sizeof *f);
    for (int k = 0; k < s->tableau->stages * n; k++)
        f[k % n] += s->dt * (double)pint_weights(s->tableau)[k / n] * s->work[k];
}

/* The stages stay unknowns, beside x, so that the system P⊗M − Q⊗L stays sparse. In the Schur form
 * of (P, Q) it is block triangular, and only its diagonal blocks fill in. */
static pint_status factorise_stages(pint_resolvent *r, pint_error *error) {
    const pint_step_operator *s = r->step;
    const int blocks = s->tableau->stages + 1;
    double complex p[MOST_BLOCKS * MOST_BLOCKS] = {1 - r->shift};
    double complex q[MOST_BLOCKS * MOST_BLOCKS] = {0};
    for (int i = 1; i < blocks; i++) {
        p[i] = -r->shift * (double)pint_weights(s->tableau)[i - 1];
        p[i * blocks + i] = 1;
        for (int j = 0; j < blocks; j++)
            q[i * blocks + j] = j ? (double)s->tableau->a[i - 1][j - 1] : 1;
    }
    double complex values[2][MOST_BLOCKS];
    lapack_int sorted = 0;
    r->turns = pint_dense_new(s->system->arena, 2 * blocks, blocks);
    if (!r->turns)
        return pint_no_memory(error);
    PINT_TRY(pint_lapack_status(LAPACKE_zgges(LAPACK_ROW_MAJOR, 'V', 'V', 'N', NULL, blocks, p,
                                              blocks, q, blocks, &sorted, values[0], values[1],
                                              r->turns, blocks, r->turns + blocks * blocks, blocks),
                                "zgges", error));
    for (int k = 0; k < blocks * blocks; k++)
        q[k] *= s->dt;
    return pint_factorise(s->system, blocks, p, q, &r->factor, error);
}

pint_status pint_make_resolvent(const pint_step_operator *s, double complex shift,
                                pint_resolvent *resolvent, pint_error *error) {
    *resolvent = (pint_resolvent){s, .shift = shift};
    if (s->step == diagonal_step)
        return PINT_OK;
    if (s->step == dense_step)
        return pint_bad_usage(
            error, "this solver cannot diagonalise --method exact on a matrix; use radau-iia5");
    if (s->step == sparse_step)
        return pint_factorise_pencil(s->system, 1, shift, &resolvent->factor, error);
    return s->n > s->system->n ? pint_factorise_pair(s, shift, &resolvent->factor, error)
                               : factorise_stages(resolvent, error);
}

void pint_apply_resolvent(const pint_resolvent *r, double complex *x) {
    const pint_step_operator *s = r->step;
    const int n = s->system->n;
    if (!r->factor) {
        for (int i = 0; i < n; i++)
            x[i] /= 1 - r->shift * s->entries[i];
    } else if (s->n > n) {
        pint_resolve_pair(s, r->shift, r->factor, x);
    } else if (!r->turns) {
        pint_solve(r->factor, x);
    } else {
        const int blocks = r->factor->order / n;
        pint_multiply(&s->system->mass, x, s->work);
        for (int k = r->factor->order - 1; k >= 0; k--)
            s->work[k] = conj(r->turns[k / n]) * s->work[k % n];
        pint_solve(r->factor, s->work);
        memset(x, 0, (size_t)n * sizeof *x);
        for (int k = 0; k < r->factor->order; k++)
            x[k % n] += r->turns[blocks * blocks + k / n] * s->work[k];
    }
}
