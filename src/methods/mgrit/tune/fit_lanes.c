#include "methods/mgrit/tune/fit.h"

#include "core/simplex.h"
#include "methods/mgrit/propagator/step_lanes.h"
#include "methods/mgrit/tune/boundary_nodes.h"

enum { MOST_MODES = 32, MOST_VECTORS = MOST_MODES / PINT_LANES };

/* The z that stands for a boundary node. */
static const double BOUNDARY = -1e40;

static vcomplex designed_at(const pint_sdirk *s, vcomplex z) {
    const vcomplex below = vsub(vconstant(1), vscale(z, vsplat(s->gamma)));
    const vcomplex solve = vscale(vconj(below), 1 / vabs2(below));
    vcomplex sum = vconstant(0);
    for (int i = s->stages - 1; i >= 0; i--)
        sum = vmul(solve, vadd(sum, vconstant(s->b[i])));
    return vmac(vconstant(1), z, sum);
}

/* A pair of BDF2 steps has no such value. It is of second order and damps stiff modes, and so does
 * 1/(1 − z + z²/2), which stands in for it. */
static vcomplex named_at(const pint_method *method, vcomplex z) {
    if (method->form == PINT_BDF2)
        return vdivide(vconstant(1), vadd(vsub(vconstant(1), z), vscale(vsquare(z), vsplat(0.5))));
    if (!method->stability.exponential)
        return step_at(&method->stability, z);
    vreal im = vimag(z);
    FOR_LANES(k) {
        const double complex value = cexp(pint_complex(z.re[k], im[k]));
        z.re[k] = creal(value);
        im[k] = cimag(value);
    }
    return vmake(z.re, im);
}

static vcomplex resetting_at(const pint_method *method, vcomplex z) {
    return vchoose(z.re <= BOUNDARY, vconstant(0), named_at(method, z));
}

static vreal excess_of(vcomplex z, vcomplex lambda) {
    return vselect(z.re > 0, vsplat(0), vlarger(vabs2(lambda) - 1 - 1e-14, vsplat(0)));
}

#ifndef PINT_REAL
PINT_EXCESS_KERNEL(LANES_NAME(pint_excess_kernel)) {
    double excess = 0;
    for (int64_t first = 0; first < modes->count; first += PINT_LANES) {
        const vcomplex z = modes_from(modes, first, dt);
        const vreal own = excess_of(z, designed_at(s, z));
        for (int k = 0; k < PINT_LANES && first + k < modes->count; k++)
            excess += own[k];
    }
    return excess;
}
#endif

/* The small sample on its way down the levels, with the recursion of recursion.h so far. */
typedef struct descent {
    const pint_candidate *c;
    int count, vectors, level, stages;
    vcomplex z[MOST_VECTORS], lambda[MOST_VECTORS]; /* on the level above, and then λ^m */
    vreal relaxed[MOST_VECTORS]; /* ‖W‖ there, times what the levels above pass on */
    vreal sum[MOST_VECTORS];
} descent;

/* The two modes at the ends are also taken stretched. Lanes to spare hold zero. */
static void begin_descent(const pint_space *space, const pint_candidate *c, descent *d) {
    const pint_spectrum *sample = &space->samples[PINT_SMALL_SAMPLE];
    const pint_method *fine = c->steppers->methods[0];
    const double dt = space->dt * (1 + (fine->form == PINT_BDF2));
    const int own = (int)pint_min(sample->count, MOST_MODES - 3);
    double re[MOST_MODES] = {0};
    double im[MOST_MODES] = {0};
    for (int i = 0; i < own + 2; i++) {
        const int64_t mode = i < own ? i : (i - own) * (sample->count - 1);
        const double stretch = i == own ? 1 / PINT_STRETCH : PINT_STRETCH;
        re[i] = dt * (i < own ? 1 : stretch) * sample->re[mode];
        im[i] = dt * (i < own ? 1 : stretch) * sample->im[mode];
    }
    d->c = c;
    d->count = own + 2;
    if (pint_has_boundary_nodes(space, c))
        re[d->count++] = BOUNDARY;
    d->vectors = (int)pint_ceil_div(d->count, PINT_LANES);
    d->level = 0;
    for (ptrdiff_t v = 0; v < d->vectors; v++) {
        d->z[v] = vmake(vload(re + v * PINT_LANES), vload(im + v * PINT_LANES));
        d->lambda[v] = resetting_at(fine, d->z[v]);
        d->relaxed[v] = vsplat(1);
        d->sum[v] = vsplat(0);
    }
}

static void begin_level(descent *d) {
    const pint_relaxation *relax = &d->c->hierarchy.relax[d->level];
    const int64_t m = d->c->hierarchy.factor[d->level++];
    for (int v = 0; v < d->vectors; v++) {
        vcomplex power = d->lambda[v];
        for (int bit = 62 - __builtin_clzll((uint64_t)m); bit >= 0; bit--) {
            power = vsquare(vchoose(vabs2(power) < 1e-100, vconstant(0), power));
            power = m >> bit & 1 ? vmul(power, d->lambda[v]) : power;
        }
        d->lambda[v] = power;
        d->z[v] = vscale(d->z[v], vsplat((double)m));
        const vcomplex swept =
            vadd(vconstant(1 - relax->weight), vscale(power, vsplat(relax->weight)));
        for (int sweep = 0; sweep < relax->sweeps; sweep++)
            d->relaxed[v] *= vlarger(vsplat(0.8 * fabs(1 - relax->weight)), vabs(swept));
    }
}

/* What the step λ of this level misses, summed over the steps that it lasts. */
static vreal missed_by(const descent *d, int v, vcomplex lambda) {
    const vreal gap = 1 - vabs(lambda);
    const double steps = (double)d->c->hierarchy.steps[d->level];
    vreal lasts = 1 / (gap + 1 / steps);
    if (vany(gap < 0))
        FOR_LANES(k)
            lasts[k] = gap[k] < 0 ? steps * exp(fmin(30, -gap[k] * steps)) : lasts[k];
    return vabs(vsub(d->lambda[v], lambda)) * lasts;
}

/* The highest of the sums so far, with a little of their mean so that no mode is let go. */
static double level_objective(const double *x, void *context) {
    const descent *d = context;
    const pint_sdirk s = pint_sdirk_of_parameters(d->stages, x);
    vreal highest = vsplat(0);
    vreal totals = vsplat(0);
    vreal excesses = vsplat(0);
    for (int v = 0; v < d->vectors; v++) {
        const vcomplex lambda = designed_at(&s, d->z[v]);
        const vreal own = d->relaxed[v] * missed_by(d, v, lambda);
        excesses += excess_of(d->z[v], lambda);
        highest = vlarger(d->sum[v] + own, highest);
        totals += own;
    }
    double largest = 0;
    double total = 0;
    double excess = fmax(0, fabs(1 - s.b[0] / s.gamma) - 1);
    FOR_LANES(k) {
        largest = highest[k] > largest ? highest[k] : largest;
        total += totals[k];
        excess += excesses[k];
    }
    return log(1e-300 + largest + 0.3 * total / d->count) + (excess > 0 ? 30 + log1p(excess) : 0);
}

static pint_sdirk fit_level(descent *d, int stages, double square) {
    static const double gammas[] = {0, 0, 0.3, 0.2};
    double x[3] = {square + 0.005, gammas[stages] + 0.7 * (square - 0.5), 1};
    double steps[3] = {0.03, 0.06, 0.2};
    d->stages = stages;
    pint_simplex(level_objective, d, x, steps, stages, 10 + 14 * stages);
    return pint_sdirk_of_parameters(stages, x);
}

/* The coefficient of z² in R(z). */
static double square_term(const pint_method *method) {
    return (named_at(method, vconstant(1e-4)).re[0] + named_at(method, vconstant(-1e-4)).re[0] -
            2) /
           2e-8;
}

PINT_FIT_KERNEL(LANES_NAME(pint_fit_kernel)) {
    descent d;
    begin_descent(space, c, &d);
    double square = pint_is_designed(c) ? square_term(c->steppers->methods[0]) : 0.5;
    while (d.level + 1 < c->hierarchy.levels) {
        square = 0.5 + (square - 0.5) / (double)c->hierarchy.factor[d.level];
        begin_level(&d);
        pint_sdirk *own = &c->designed[d.level];
        if (own->stages && d.level >= first) {
            *own = fit_level(&d, own->stages, fmax(square, 0.5));
            *work += 4000.0 * d.count * own->stages * own->stages;
        }
        for (int v = 0; v < d.vectors; v++) {
            const vcomplex lambda = own->stages
                                        ? designed_at(own, d.z[v])
                                        : resetting_at(c->steppers->methods[d.level], d.z[v]);
            const vreal missed = missed_by(&d, v, lambda);
            d.sum[v] += d.relaxed[v] * missed;
            d.relaxed[v] *= c->hierarchy.f_cycle ? vsplat(0.25) : 1 + missed / 2;
            d.lambda[v] = lambda;
        }
        *work += 300.0 * d.count;
    }
    vreal rates = vsplat(1e-12);
    for (int v = 0; v < d.vectors; v++)
        rates = vlarger(rates, vselect(d.sum[v] < PINT_PENALTY, d.sum[v], vsplat(PINT_PENALTY)));
    c->rate = rates[0];
    FOR_LANES(k)
        c->rate = rates[k] > c->rate ? rates[k] : c->rate;
}
