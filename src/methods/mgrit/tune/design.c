#include "methods/mgrit/tune/design.h"

#include "core/simplex.h"
#include "methods/mgrit/tune/assess.h"
#include "methods/mgrit/tune/fit.h"

enum { MOST_PARAMETERS = 3 * PINT_MAX_LEVELS };

static double as_printed(double x) { return round(x * 1e5) / 1e5; }

pint_sdirk pint_sdirk_of_parameters(int stages, const double *x) {
    const double square = fmax(0.5, fmin(2, x[0]));
    pint_sdirk s = {stages, as_printed(stages == 1 ? square : fmax(0.05, fmin(2, x[1]))), {1}};
    const double first = stages == 3 ? s.gamma * x[2] : 0;
    s.b[2] = stages == 3 ? as_printed(square / s.gamma - 2 + first) : 0;
    if (stages > 1)
        s.b[1] = as_printed(stages == 2 ? square / s.gamma - 1 : 1 - first - s.b[2]);
    s.b[0] = 1 - s.b[1] - s.b[2];
    return s;
}

static void to_parameters(const pint_sdirk *s, double *x) {
    x[0] = s->gamma * (s->b[0] + 2 * s->b[1] + 3 * s->b[2]);
    if (s->stages > 1)
        x[1] = s->gamma;
    if (s->stages > 2)
        x[2] = s->b[0] / s->gamma;
}

void pint_fit_levels(const pint_space *space, pint_candidate *c, int first, double *work) {
    static PINT_FIT_KERNEL((*const kernels[2][PINT_BACKENDS])) = {
        PINT_BACKEND_TABLE(pint_fit_kernel), PINT_BACKEND_TABLE(pint_fit_kernel_real)};
    c->rate = 0.3;
    if (space->samples[PINT_SMALL_SAMPLE].count)
        kernels[!space->are_complex[PINT_SMALL_SAMPLE]][space->backend](space, c, first, work);
}

typedef struct polisher {
    const pint_space *space;
    pint_candidate c;
    bool by_estimate; /* else by the rate, where estimates are slow */
    bool robust;
    double most, *work;
    pint_status status;
} polisher;

/* Returns how far a stepper is from being stable, on the small sample and on stiff ones. */
static double take_parameters(polisher *p, const double *x) {
    static PINT_EXCESS_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_excess_kernel);
    const pint_spectrum *sample = &p->space->samples[PINT_LARGE_SAMPLE];
    double excess = 0;
    double scale = p->space->dt * PINT_STRETCH;
    for (int l = 1; l < p->c.hierarchy.levels; l++) {
        pint_sdirk *s = &p->c.designed[l];
        scale *= (double)p->c.hierarchy.factor[l - 1];
        if (!s->stages)
            continue;
        *s = pint_sdirk_of_parameters(s->stages, x);
        x += s->stages;
        excess += fmax(0, fabs(1 - s->b[0] / s->gamma) - 1);
        if (s->stages > 1)
            excess += kernels[p->space->backend](s, sample, scale);
    }
    return excess;
}

static double polish_objective(const double *x, void *context) {
    polisher *p = context;
    const double excess = take_parameters(p, x);
    if (!(excess == 0) || p->status != PINT_OK)
        return PINT_PENALTY + fmin(excess, PINT_PENALTY);
    pint_fit_levels(p->space, &p->c, PINT_MAX_LEVELS, p->work);
    if (!p->by_estimate)
        return log(p->c.rate);
    double estimates[3] = {0};
    for (int k = 0; k < (p->robust ? 3 : 1) && p->status == PINT_OK; k++) {
        p->status = pint_estimate(p->space, &p->c, p->most,
                                  (double[]){1, PINT_STRETCH, 1 / PINT_STRETCH}[k], p->work, NULL);
        estimates[k] = p->c.estimate;
    }
    /* What is gained on another spectrum must not cost an iteration on this. */
    const double value = p->robust ? fmax(estimates[1], estimates[2]) + estimates[0] +
                                         10 * (estimates[0] > p->most - 2)
                                   : estimates[0];
    return value;
}

static pint_status polish_once(polisher *p, pint_candidate *c, int iterations, pint_error *error) {
    double x[MOST_PARAMETERS];
    double steps[MOST_PARAMETERS];
    int count = 0;
    for (int l = 1; l < c->hierarchy.levels; count += c->designed[l++].stages) {
        if (c->designed[l].stages)
            to_parameters(&c->designed[l], x + count);
        for (int k = 0; k < c->designed[l].stages; k++)
            steps[count + k] = (k ? 0.03 : 0.004 + 0.1 * (x[count] - 0.5)) * (p->robust ? 0.3 : 1);
    }
    p->c = *c;
    p->most = c->iterations + 2;
    pint_simplex(polish_objective, p, x, steps, count, iterations * count);
    const bool stable = take_parameters(p, x) == 0;
    PINT_TRY(p->status == PINT_OK ? pint_estimate(p->space, &p->c, p->most, 1, p->work, error)
                                  : pint_no_memory(error));
    if (stable && (p->robust ? p->c.iterations <= c->iterations : p->c.estimate < c->estimate))
        *c = p->c;
    return PINT_OK;
}

pint_status pint_polish(const pint_space *space, pint_candidate *c, double *work,
                        pint_error *error) {
    if (!pint_is_designed(c) || c->iterations >= pint_finite_termination(&c->hierarchy) + 2 ||
        c->iterations > 100)
        return PINT_OK;
    polisher p = {.space = space};
    p.work = work;
    PINT_TRY(polish_once(&p, c, 30, error));
    p.by_estimate = pint_is_quick_to_estimate(space, c);
    if (!p.by_estimate)
        return PINT_OK;
    PINT_TRY(polish_once(&p, c, 14, error));
    p.robust = true;
    return polish_once(&p, c, 3, error);
}

pint_status pint_try_design(const pint_space *space, const pint_candidate *named, double *time,
                            pint_error *error) {
    *time = INFINITY;
    /* One or two stages on level 1 and on the rest, and F or FCF on the finest level. */
    for (int variant = 0; variant < 8; variant++) {
        pint_candidate c = *named;
        for (int l = 0; l + 1 < c.hierarchy.levels; l++) {
            c.hierarchy.relax[l] = (pint_relaxation){l ? 1 : variant / 4, false, 1};
            c.designed[l + 1].stages = 1 + (l ? variant / 2 % 2 : variant % 2);
        }
        double work = 0;
        if (!pint_settle_candidate(space, &c))
            continue;
        pint_fit_levels(space, &c, 1, &work);
        PINT_TRY(pint_estimate(space, &c, fmax(1, pint_most_iterations(space, &c, named->time)), 1,
                               &work, error));
        *time = fmin(*time, c.time);
    }
    return PINT_OK;
}
