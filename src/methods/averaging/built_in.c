#include "methods/averaging/problem.h"

#include "core/names.h"
#include "core/number_text.h"

#include <string.h>

enum { DECAY, OSCILLATION, THREE_SCALE, SPRING, SHALLOW_WATER, MOST = 3 };

static void linear_decay(const pint_oscillator *p, const double complex *u, double complex *rate) {
    (void)p;
    *rate = -*u;
}

static void decayed(const pint_oscillator *p, double time, double complex *w) {
    *w = *p->initial * exp(-time);
}

static void squares(const pint_oscillator *p, const double complex *u, double complex *rate) {
    for (int i = 0; i < p->n; i++)
        rate[i] = -u[i] * u[i];
}

static void solve_squares(const pint_oscillator *p, double time, double complex *w) {
    for (int i = 0; i < p->n; i++)
        w[i] = 1 / (1 / p->initial[i] + (1 - cexp(-I * p->omega[i] * time)) / (I * p->omega[i]));
}

/* Each unknown is a position plus i times its velocity over ω. */
static void spring_forces(const pint_oscillator *p, const double complex *u, double complex *rate) {
    const double coupling = 3 * PINT_PI * PINT_PI;
    const double x = creal(u[0]);
    const double y = creal(u[1]);
    const double forces[] = {x * creal(u[2]), y * creal(u[2]), (x * x + y * y) / 2};
    for (int i = 0; i < MOST; i++)
        rate[i] = I * coupling * forces[i] / p->omega[i];
}

static void describe(int kind, double rate, pint_oscillator *p) {
    p->n = kind <= OSCILLATION ? 1 : MOST;
    p->nonlinear = kind == SPRING ? spring_forces : squares;
    p->exact = kind == SPRING ? NULL : solve_squares;
    if (kind == DECAY) {
        p->nonlinear = linear_decay;
        p->exact = decayed;
    }
    p->watched = kind == THREE_SCALE;
    p->refinement = 50;
    p->frequency_count = (size_t)p->n;
    const double omegas[][MOST] = {{0}, {-rate}, {2, 20, 200}, {PINT_PI, PINT_PI, 2 * PINT_PI}};
    const double complex swung[] = {0.006, 0.00489 * I / PINT_PI, 0.012};
    for (int i = 0; i < p->n; i++) {
        p->omega[i] = omegas[kind][i];
        p->initial[i] = kind == SPRING ? swung[i] : 1;
        p->frequencies[i] = kind == SPRING ? 2 * PINT_PI * i : p->omega[i];
        p->weights[i] = kind == SPRING && i == 1 ? sqrt(2) : 1; /* two of its four terms have 2π */
    }
}

pint_status pint_oscillator_open(pint_arena *arena, const char *text, pint_oscillator *p,
                                 pint_error *error) {
    static const char *const names[] = {"decay", "oscillation", "three-scale", "spring",
                                        "shallow-water"};

    const char *colon = strchr(text, ':');
    const char *name = pint_printf(arena, "%.*s", (int)strcspn(text, ":"), text);
    *p = (pint_oscillator){.omega = PINT_NEW(arena, double, MOST),
                           .initial = PINT_NEW(arena, double complex, MOST),
                           .frequencies = PINT_NEW(arena, double, MOST),
                           .weights = PINT_NEW(arena, double, MOST),
                           .evaluation_work = 50};
    if (arena->failed)
        return pint_no_memory(error);
    int kind = 0;
    PINT_TRY(pint_choose("--problem", name, names, PINT_COUNT(names), &kind, error));
    double parameter = kind == OSCILLATION ? 100 : 1;
    if (colon)
        PINT_TRY(pint_parse_real("--problem", colon + 1, &parameter, error));
    if (parameter <= 0 || (colon && kind != OSCILLATION && kind != SHALLOW_WATER))
        return pint_bad_usage(error, "--problem: only oscillation and shallow-water take a "
                                     "parameter, which must be above 0");
    if (kind == SHALLOW_WATER)
        return pint_shallow_water_open(arena, parameter, p, error);
    describe(kind, parameter, p);
    return PINT_OK;
}
