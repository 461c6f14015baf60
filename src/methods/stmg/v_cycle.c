#include "methods/stmg/v_cycle.h"

enum { LONGEST_RUN = 4096, MOST_ITERATIONS = 60 };

/* Of (1 − θz)·u[i] − (1 + (1 − θ)z)·u[i−1] = f[i], for i from 1 to `steps`. */
typedef struct level {
    double complex z, *u, *f;
    int64_t steps;
} level;

static double complex residual(const pint_space_time *s, const level *l, int64_t i) {
    return i > l->steps ? 0
                        : l->f[i] - (1 - s->theta * l->z) * l->u[i] +
                              (1 + (1 - s->theta) * l->z) * l->u[i - 1];
}

static void smooth(const pint_space_time *s, const level *l, double damping) {
    const double complex weight = damping / (1 - s->theta * l->z);
    for (int sweep = 0; sweep < s->sweeps; sweep++)
        for (int64_t i = l->steps; i > 0; i--)
            l->u[i] += weight * residual(s, l, i);
}

static void v_cycle(const pint_space_time *s, const level *l) {
    smooth(s, l, l->steps > 1 ? s->damping : 1);
    if (l->steps == 1)
        return;
    const level coarse = {2 * l->z, l->u + l->steps + 1, l->f + l->steps + 1, l->steps / 2};
    coarse.u[0] = 0;
    for (int64_t i = 1; i <= coarse.steps; i++) {
        coarse.u[i] = 0;
        coarse.f[i] =
            residual(s, l, 2 * i) + (residual(s, l, 2 * i - 1) + residual(s, l, 2 * i + 1)) / 2;
    }
    v_cycle(s, &coarse);
    for (int64_t i = 1; i <= l->steps; i++)
        l->u[i] +=
            (coarse.u[i / 2] + ((i + 1) / 2 <= coarse.steps ? coarse.u[(i + 1) / 2] : 0)) / 2;
    smooth(s, l, s->damping);
}

static double norm_of(const level *l) {
    double square = 0;
    for (int64_t i = 1; i <= l->steps; i++)
        square += pint_abs2(l->u[i]);
    return sqrt(square);
}

/* Adds this wave's share to the squared error after each iteration, while that matters. */
static void follow_wave(const pint_space_time *s, const level *l, double share, double tol,
                        double *squares) {
    for (int64_t i = 1; i <= l->steps; i++)
        l->u[i] = pint_scatter(i);
    const double first = norm_of(l);
    double square = share;
    for (int k = 0; k <= MOST_ITERATIONS && !(square < 1e-3 * tol * tol); k++) {
        squares[k] += square;
        if (!(square < 1e100))
            continue;
        v_cycle(s, l);
        square = share * pow(norm_of(l) / first, 2);
    }
}

/* Past MOST_ITERATIONS, the rate of the later half goes on. */
static double count_of(const double *squares, double tol) {
    const double target = tol * tol * squares[0];
    for (int k = 1; k <= MOST_ITERATIONS; k++)
        if (squares[k] <= target)
            return k;
    const double last = squares[MOST_ITERATIONS];
    return MOST_ITERATIONS +
           pint_iterations_to(target / last,
                              pow(last / squares[MOST_ITERATIONS / 2], 2.0 / MOST_ITERATIONS));
}

pint_status pint_v_cycle_iterations(const pint_space_time *s, int64_t steps, double tol,
                                    double *iterations, pint_error *error) {
    pint_arena scratch = {0};
    level l = {.steps = steps ? pint_min(steps, LONGEST_RUN) : LONGEST_RUN};
    l.u = PINT_NEW(&scratch, double complex, 2 * l.steps + 16);
    l.f = PINT_NEW(&scratch, double complex, 2 * l.steps + 16);
    if (!l.u || !l.f)
        return pint_leave(&scratch, pint_no_memory(error));
    const pint_model *m = s->model;
    double squares[MOST_ITERATIONS + 1] = {0};
    for (int64_t k = m->boundary == PINT_DIRICHLET; k <= m->n; k += 1 + k / 2) {
        l.z = pint_space_symbol(s, PINT_PI * (double)k * m->width / m->length, m->width);
        follow_wave(s, &l, (double)pint_min(1 + k / 2, m->n + 1 - k) / (double)m->n, tol, squares);
    }
    *iterations = count_of(squares, tol);
    return pint_leave(&scratch, PINT_OK);
}
