#include "methods/mgrit/tune/design.h"

#include "core/simplex.h"
#include "methods/mgrit/tune/assess.h"

enum { MOST_MODES = 32, MOST_PARAMETERS = 3 * PINT_MAX_LEVELS };

static const double STRETCH = 1.2;
static const double PENALTY = 1e6;

static double as_printed(double x) { return round(x * 1e5) / 1e5; }

/* The parameters are the coefficient of z² in R(z), which a fit is most sensitive to; γ; and b_1/γ
 * = 1 − R(∞). */
static pint_sdirk from_parameters(int stages, const double *x) {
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

/* The library's complex products and quotients guard against overflow, at ten times the cost. */
static double complex times(double complex a, double complex b) {
    return pint_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                        creal(a) * cimag(b) + cimag(a) * creal(b));
}
static double complex over(double complex a, double complex b) {
    return times(a, conj(b)) / pint_abs2(b);
}
static double size_of(double complex a) { return sqrt(pint_abs2(a)); }

static double complex designed_at(const pint_sdirk *s, double complex z) {
    const double complex solve = over(1, 1 - s->gamma * z);
    double complex sum = 0;
    for (int i = s->stages - 1; i >= 0; i--)
        sum = times(solve, sum + s->b[i]);
    return 1 + times(z, sum);
}

static double complex named_at(const pint_method *method, double complex z) {
    const pint_stability *r = &method->stability;
    double complex top = 0;
    double complex bottom = 0;
    for (int k = r->degree; k >= 0; k--) {
        top = times(top, z) + (double)r->numerator[k];
        bottom = times(bottom, z) + (double)r->denominator[k];
    }
    return r->exponential ? cexp(z) : over(top, bottom);
}

/* The active modes on their way down the levels, with the recursion of recursion.h so far. */
typedef struct descent {
    const pint_candidate *c;
    int count, level, stages;
    double complex z[MOST_MODES], lambda[MOST_MODES]; /* on the level above, and then λ^m */
    double relaxed[MOST_MODES]; /* ‖W‖ there, times what the levels above pass on */
    double sum[MOST_MODES];
} descent;

static void begin_level(descent *d) {
    const pint_relaxation *relax = &d->c->hierarchy.relax[d->level];
    const int64_t m = d->c->hierarchy.factor[d->level++];
    for (int i = 0; i < d->count; i++) {
        double complex power = d->lambda[i];
        for (int bit = 62 - __builtin_clzll((uint64_t)m); bit >= 0; bit--) {
            power = pint_abs2(power) < 1e-100 ? 0 : times(power, power);
            power = m >> bit & 1 ? times(power, d->lambda[i]) : power;
        }
        d->lambda[i] = power;
        d->z[i] *= (double)m;
        for (int sweep = 0; sweep < relax->sweeps; sweep++)
            d->relaxed[i] *= relax->weight == 1
                                 ? size_of(power)
                                 : fmax(size_of(1 - relax->weight + relax->weight * power),
                                        0.8 * fabs(1 - relax->weight));
    }
}

/* What the step λ of this level misses, summed over the steps that it lasts. */
static double missed_by(const descent *d, int i, double complex lambda) {
    const double gap = 1 - size_of(lambda);
    const double steps = (double)d->c->hierarchy.steps[d->level];
    return size_of(d->lambda[i] - lambda) *
           (gap >= 0 ? 1 / (gap + 1 / steps) : steps * exp(fmin(30, -gap * steps)));
}

/* The highest of the sums so far, with a little of their mean so that no mode is let go. */
static double level_objective(const double *x, void *context) {
    const descent *d = context;
    const pint_sdirk s = from_parameters(d->stages, x);
    double largest = 0;
    double total = 0;
    double excess = fmax(0, fabs(1 - s.b[0] / s.gamma) - 1);
    for (int i = 0; i < d->count; i++) {
        const double complex lambda = designed_at(&s, d->z[i]);
        const double own = d->relaxed[i] * missed_by(d, i, lambda);
        excess += creal(d->z[i]) > 0 ? 0 : fmax(0, pint_abs2(lambda) - 1 - 1e-14);
        largest = fmax(largest, d->sum[i] + own);
        total += own;
    }
    const double value =
        log(1e-300 + largest + 0.3 * total / d->count) + (excess > 0 ? 30 + log1p(excess) : 0);
    return value;
}

static pint_sdirk fit_level(descent *d, int stages, double square) {
    static const double gammas[] = {0, 0, 0.3, 0.2};
    double x[3] = {square + 0.005, gammas[stages] + 0.7 * (square - 0.5), 1};
    double steps[3] = {0.03, 0.06, 0.2};
    d->stages = stages;
    pint_simplex(level_objective, d, x, steps, stages, 10 + 14 * stages);
    return from_parameters(stages, x);
}

void pint_fit_levels(const pint_space *space, pint_candidate *c, int first, double *work) {
    const pint_spectrum *active = &space->samples[PINT_ACTIVE];
    descent d = {c, (int)pint_min(active->count, MOST_MODES - 2), .level = 0};
    c->rate = 0.3;
    if (d.count == 0)
        return;
    for (int i = 0; i < d.count + 2; i++) {
        const double stretch = i == d.count ? 1 / STRETCH : STRETCH;
        d.z[i] = space->dt *
                 (i < d.count
                      ? pint_spectrum_mode(active, i)
                      : stretch * pint_spectrum_mode(active, (i - d.count) * (active->count - 1)));
        d.z[i] *= 1 + (c->lineup->methods[0]->form == PINT_BDF2);
        d.lambda[i] = named_at(c->lineup->methods[0], d.z[i]);
        d.relaxed[i] = 1;
    }
    d.count += 2;
    double square =
        creal(named_at(c->lineup->methods[0], 1e-4) + named_at(c->lineup->methods[0], -1e-4) - 2) /
        2e-8;
    while (d.level + 1 < c->hierarchy.levels) {
        square = 0.5 + (square - 0.5) / (double)c->hierarchy.factor[d.level];
        begin_level(&d);
        pint_sdirk *own = &c->designed[d.level];
        if (own->stages && d.level >= first) {
            *own = fit_level(&d, own->stages, fmax(square, 0.5));
            *work += 4000.0 * d.count * own->stages * own->stages;
        }
        for (int i = 0; i < d.count; i++) {
            const double complex lambda = own->stages
                                              ? designed_at(own, d.z[i])
                                              : named_at(c->lineup->methods[d.level], d.z[i]);
            const double missed = missed_by(&d, i, lambda);
            d.sum[i] += d.relaxed[i] * missed;
            d.relaxed[i] *= c->hierarchy.f_cycle ? 0.25 : 1 + missed / 2;
            d.lambda[i] = lambda;
        }
        *work += 300.0 * d.count;
    }
    c->rate = 1e-12;
    for (int i = 0; i < d.count; i++)
        c->rate = d.sum[i] < PENALTY ? fmax(c->rate, d.sum[i]) : PENALTY;
}

typedef struct polisher {
    const pint_space *space;
    pint_candidate c;
    bool by_estimate; /* else by the rate, where estimates are slow */
    bool robust;
    double most, *work;
    pint_status status;
} polisher;

/* Returns how far a stepper is from being stable, on the active modes and on stiff ones. */
static double take_parameters(polisher *p, const double *x) {
    const pint_spectrum *few = &p->space->samples[PINT_FEW];
    double excess = 0;
    double scale = p->space->dt * STRETCH;
    for (int l = 1; l < p->c.hierarchy.levels; l++) {
        pint_sdirk *s = &p->c.designed[l];
        scale *= (double)p->c.hierarchy.factor[l - 1];
        if (!s->stages)
            continue;
        *s = from_parameters(s->stages, x);
        x += s->stages;
        excess += fmax(0, fabs(1 - s->b[0] / s->gamma) - 1);
        for (int64_t i = 0; s->stages > 1 && i < few->count; i++)
            excess += few->re[i] > 0
                          ? 0
                          : fmax(0, pint_abs2(designed_at(s, scale * pint_spectrum_mode(few, i))) -
                                        1 - 1e-14);
    }
    return excess;
}

static double polish_objective(const double *x, void *context) {
    polisher *p = context;
    const double excess = take_parameters(p, x);
    if (!(excess == 0) || p->status != PINT_OK)
        return PENALTY + fmin(excess, PENALTY);
    pint_fit_levels(p->space, &p->c, PINT_MAX_LEVELS, p->work);
    if (!p->by_estimate)
        return log(p->c.rate);
    double estimates[3] = {0};
    for (int k = 0; k < (p->robust ? 3 : 1) && p->status == PINT_OK; k++) {
        p->status = pint_estimate(p->space, &p->c, p->most, (double[]){1, STRETCH, 1 / STRETCH}[k],
                                  p->work, NULL);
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
