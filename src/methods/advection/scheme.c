#include "methods/advection/scheme.h"

double complex pint_scheme_alpha(const pint_scheme *s) {
    return (double complex)(pint_stencil_moment(s->stencil, s->stencil->order + 1) *
                            pint_power(I, s->stencil->order + 1));
}

/* The stencil's leading error, with the sign that it has beside β·cfl^order. */
static double space_term(const pint_scheme *s) {
    return (double)pint_stencil_moment(s->stencil, s->stencil->order + 1) *
           (s->stencil->order % 2 ? -1 : 1);
}

double pint_scheme_constant(const pint_scheme *s) {
    const int order = pint_scheme_order(s);
    return fabs(
        (s->stencil->order == order ? space_term(s) : 0) +
        (s->stepper->order == order ? (double)s->stepper->error_constant * pow(s->cfl, order) : 0));
}

double pint_scheme_synergy(const pint_scheme *s) {
    const double power = s->stencil->order == s->stepper->order
                             ? -space_term(s) / (double)s->stepper->error_constant
                             : 0;
    return power > 0 ? pow(power, 1.0 / s->stencil->order) : NAN;
}

/* The symbol less iθ. */
static pint_wide symbol_error(const pint_stencil *stencil, double theta) {
    if (theta * stencil->reach > 4)
        return pint_stencil_symbol(stencil, theta) - I * theta;
    pint_wide sum = 0;
    for (int power = stencil->order + 40; power > stencil->order; power--)
        sum = sum * I * theta + pint_stencil_moment(stencil, power);
    return sum * pint_power(I * theta, stencil->order + 1);
}

double pint_scheme_error(const pint_scheme *s, double theta, double steps) {
    const long double chord = 2 * sinl(theta / 2);
    const pint_wide in_space = -s->cfl * symbol_error(s->stencil, theta) +
                               s->diffusion * (theta - chord) * (theta + chord);
    const pint_wide z = in_space - I * s->cfl * theta - s->diffusion * theta * theta;
    const pint_wide per_step = in_space + pint_stability_log_error(s->stepper, z);
    if (isinf(creall(per_step)))
        return creall(per_step) > 0 ? INFINITY : 1;
    return creall(per_step) * steps > 1000 ? INFINITY : (double)cabsl(pint_expm1(steps * per_step));
}

static bool is_stable(const pint_scheme *s, double complex symbol, double cfl) {
    pint_amplification r;
    return pint_stability_at(s->stepper, -cfl * (pint_wide)symbol, &r) && r.gap >= 0;
}

/* Stability is a yes or no, with no sign change for a root finder. */
static double limit_of_wave(const pint_scheme *s, double theta, double best) {
    const double complex symbol = pint_stencil_symbol(s->stencil, theta);
    double low = 0;
    double high = 1e-9;
    while (is_stable(s, symbol, high)) {
        low = high;
        high *= high < 0.01 || high > 100 ? 2 : 1.05;
        if (low > fmin(1e9, 2 * best))
            return INFINITY;
    }
    for (int halving = 0; halving < 50; halving++)
        *(is_stable(s, symbol, (low + high) / 2) ? &low : &high) = (low + high) / 2;
    return low;
}

double pint_scheme_stability_limit(const pint_scheme *s) {
    const double longest = limit_of_wave(s, 1e-9, INFINITY);
    if (longest < 1e-8 || (longest < 1 && longest < 0.5 * limit_of_wave(s, 1e-6, INFINITY)))
        return 0; /* it falls without end as the waves get longer */
    double best = longest;
    double from = 0;
    double to = PINT_PI;
    for (int round = 0, samples = 256; round < 10; round++, samples = 16) {
        const double spacing = (to - from) / samples;
        double centre = NAN;
        double least = INFINITY;
        for (int k = 1; k <= samples; k++) {
            const double limit = limit_of_wave(s, fmin(PINT_PI, from + k * spacing), best);
            centre = limit < least ? from + k * spacing : centre;
            least = fmin(least, limit);
            best = fmin(best, limit);
        }
        if (isinf(least))
            break;
        from = fmax(0, centre - spacing);
        to = fmin(PINT_PI, centre + spacing);
    }
    return best;
}
