#include "methods/swr/schwarz.h"

#include "core/scalar.h"

enum { SAMPLES = 200, SECTIONS = 50 };

typedef struct trial {
    const pint_schwarz *schwarz;
    double p;
} trial;

static double complex root_at(const pint_schwarz *s, double omega) {
    return csqrt(s->speed * s->speed + 4 * s->nu * omega * I);
}

double pint_schwarz_factor_at(const pint_schwarz *s, double p, double omega) {
    const double complex root = root_at(s, omega);
    return (isinf(p) ? 1 : cabs((p - root) / (p + root))) *
           exp(-creal(root) * s->overlap / (2 * s->nu));
}

static double negated_factor(double log_omega, void *context) {
    const trial *t = context;
    return -pint_schwarz_factor_at(t->schwarz, t->p, exp(log_omega));
}

double pint_schwarz_factor(const pint_schwarz *s, double p) {
    trial t = {s, p};
    const double first = log(s->lowest);
    const double spacing = (log(s->highest) - first) / SAMPLES;
    double least = fmin(negated_factor(first, &t), negated_factor(log(s->highest), &t));
    for (int k = 1; k < SAMPLES; k++) {
        const double at = first + k * spacing;
        if (negated_factor(at, &t) <
            fmin(negated_factor(at - spacing, &t), negated_factor(at + spacing, &t)))
            least = fmin(least, negated_factor(pint_minimise(negated_factor, &t, at - spacing,
                                                             at + spacing, SECTIONS),
                                               &t));
    }
    return -least;
}

static double factor_of(double log_p, void *context) {
    return pint_schwarz_factor(((const trial *)context)->schwarz, exp(log_p));
}

/* Each frequency is served best by p = |root|, so the best for all lies between the extremes. */
double pint_best_robin(const pint_schwarz *s) {
    return exp(pint_minimise(factor_of, &(trial){s, 0}, log(cabs(root_at(s, s->lowest))),
                             log(cabs(root_at(s, s->highest))), SECTIONS));
}
