#include "methods/averaging/solver/modulation.h"

pint_status pint_modulation_make(pint_arena *arena, const pint_oscillator *p,
                                 const pint_tableau *method, double dt, double window, int points,
                                 pint_modulation *m, pint_error *error) {

    *m = (pint_modulation){.problem = p,
                           .stages = method->stages,
                           .points = points,
                           .dt = dt,
                           .window = window,
                           .kernel = PINT_NEW(arena, double, points),
                           .half_decay = PINT_NEW(arena, double, p->n),
                           .turn = PINT_NEW(arena, double complex, p->n),
                           .work = PINT_NEW(arena, double complex, (4 + method->stages) * p->n)};
    if (arena->failed)
        return pint_no_memory(error);
    for (int i = 0; i <= m->stages; i++)
        for (int j = 0; j < m->stages; j++) {
            m->a[i][j] = dt * (double)method->a[i][j];
            m->c[j] = dt * (double)pint_row_sum(method, j);
        }
    double mass = 0;
    for (int k = 0; k < points; k++) {
        const double s = (k + 1.0) / (points + 1) - 0.5;
        mass += m->kernel[k] = exp(1 / ((s - 0.5) * (s + 0.5)));
    }
    for (int k = 0; k < points; k++)
        m->kernel[k] /= mass;
    for (int i = 0; i < p->n; i++) {
        m->turn[i] = cexp(I * p->omega[i] * window / (points + 1));
        m->half_decay[i] = p->decay ? exp(-p->decay[i] * dt / 2) : 1;
    }
    return PINT_OK;
}

static void find_rate(const pint_modulation *m, double time, const double complex *w,
                      double complex *rate) {
    const pint_oscillator *p = m->problem;
    double complex *phase = m->work;
    double complex *u = phase + p->n;
    double complex *force = u + p->n;
    const double start = time + m->window * (1.0 / (m->points + 1) - 0.5);
    for (int i = 0; i < p->n; i++) {
        phase[i] = p->omega[i] == 0 ? 1 : cexp(I * p->omega[i] * start);
        rate[i] = 0;
    }
    for (int k = 0; k < m->points; k++) {
        for (int i = 0; i < p->n; i++)
            u[i] = conj(phase[i]) * w[i];
        p->nonlinear(p, u, force);
        for (int i = 0; i < p->n; i++) {
            rate[i] += m->kernel[k] * phase[i] * force[i];
            phase[i] *= m->turn[i];
        }
    }
}

void pint_modulation_step(const pint_modulation *m, double time, const double complex *from,
                          double complex *to) {
    const ptrdiff_t n = m->problem->n;
    double complex *stage = m->work + 3 * n;
    double complex *rates = stage + n;
    for (int s = 0; s <= m->stages; s++) {
        for (ptrdiff_t i = 0; i < n; i++) {
            stage[i] = m->half_decay[i] * from[i];
            for (int j = 0; j < s; j++)
                stage[i] += m->a[s][j] * rates[j * n + i];
        }
        if (s < m->stages)
            find_rate(m, time + m->c[s], stage, rates + s * n);
    }
    for (ptrdiff_t i = 0; i < n; i++)
        to[i] = m->half_decay[i] * stage[i];
}
