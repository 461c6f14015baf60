/* The 1-D rotating shallow water equations, pseudo-spectrally, with Rossby number 0.1. Unknown
 * 3k + b is branch b (slow, and two fast) of Fourier mode k. */
#include "methods/averaging/problem.h"

#include <gsl/gsl_fft_complex.h>

enum { MODES = 128, FIELDS = 3, UNKNOWNS = FIELDS * MODES };
static const double ROSSBY = 0.1;
static const double HYPERVISCOSITY = 1e-4;

static double wavenumber(int k) {
    if (2 * k == MODES)
        return 0;
    return 2 * k < MODES ? k : k - MODES;
}

static double complex *eigenvector(const pint_oscillator *p, int unknown) {
    return p->basis + (ptrdiff_t)FIELDS * unknown;
}

/* From fields[field][k] of v1, v2 and h. */
static void project(const pint_oscillator *p, const double complex *fields, double complex *u) {
    for (int i = 0; i < UNKNOWNS; i++) {
        u[i] = 0;
        for (int f = 0; f < FIELDS; f++)
            u[i] += conj(eigenvector(p, i)[f]) * fields[f * MODES + i / FIELDS] / MODES;
    }
}

/* The fields are real, so one complex transform carries two of them. */
static void advection(const pint_oscillator *p, const double complex *u, double complex *rate) {
    double complex *first = p->work;          /* v1 + i·h */
    double complex *slopes = p->work + MODES; /* of v1 + i·v2 */
    double complex *flux = p->work + 2 * MODES;
    for (int k = 0; k < MODES; k++) {
        double complex field[FIELDS] = {0};
        for (int i = FIELDS * k; i < FIELDS * (k + 1); i++)
            for (int f = 0; f < FIELDS; f++)
                field[f] += eigenvector(p, i)[f] * u[i];
        first[k] = field[0] + I * field[2];
        slopes[k] = I * wavenumber(k) * (field[0] + I * field[1]);
    }
    gsl_fft_complex_radix2_backward((double *)first, 1, MODES);
    gsl_fft_complex_radix2_backward((double *)slopes, 1, MODES);
    for (int x = 0; x < MODES; x++) {
        const double v1 = creal(first[x]);
        flux[x] = -v1 * cimag(first[x]);
        first[x] = -v1 * creal(slopes[x]);
        slopes[x] = -v1 * cimag(slopes[x]);
    }
    for (int f = 0; f < FIELDS; f++)
        gsl_fft_complex_radix2_forward((double *)(p->work + f * MODES), 1, MODES);
    for (int k = 0; k < MODES; k++)
        flux[k] *= I * wavenumber(k);
    project(p, p->work, rate);
}

static void set_branches(pint_oscillator *p, double burger) {
    for (int i = 0; i < UNKNOWNS; i++) {
        const double k = wavenumber(i / FIELDS);
        const double c = k / sqrt(burger);
        const double size = sqrt(1 + c * c);
        const int sign = i % FIELDS == 2 ? -1 : i % FIELDS;
        const double complex slow[] = {0, I * c / size, 1 / size};
        const double complex fast[] = {sign / sqrt(2), I / (size * sqrt(2)), c / (size * sqrt(2))};
        for (int f = 0; f < FIELDS; f++)
            eigenvector(p, i)[f] = sign ? fast[f] : slow[f];
        p->omega[i] = sign * size / ROSSBY;
        p->decay[i] = HYPERVISCOSITY * pow(i / FIELDS == MODES / 2 ? MODES / 2.0 : k, 4);
    }
}

static void set_initial_height(pint_oscillator *p) {
    double complex *h = p->work + 2 * MODES;
    double mean = 0;
    double largest = 0;
    for (int j = 0; j < MODES; j++) {
        const double x = 2 * PINT_PI * j / MODES;
        h[j] = exp(-4 * pow(x - PINT_PI / 4, 2)) * sin(3 * (x - PINT_PI / 2)) +
               exp(-2 * pow(x - PINT_PI, 2)) * sin(8 * (x - PINT_PI));
        mean += creal(h[j]) / MODES;
    }
    for (int j = 0; j < MODES; j++)
        largest = fmax(largest, cabs(h[j] - mean));
    for (int j = 0; j < MODES; j++)
        h[j] = (h[j] - mean) / largest;
    gsl_fft_complex_radix2_forward((double *)h, 1, MODES);
    h[MODES / 2] = 0;
    project(p, p->work, p->initial);
}

/* Modes a and b drive the three branches of the sum of their wavenumbers. */
static void list_triads(pint_oscillator *p) {
    for (int a = 0; a < UNKNOWNS; a++)
        for (int b = 0; b < UNKNOWNS; b++) {
            const int k = (a / FIELDS + b / FIELDS) % MODES;
            const double complex *carrier = eigenvector(p, a);
            const double complex *carried = eigenvector(p, b);
            for (int target = FIELDS * k; target < FIELDS * (k + 1); target++) {
                const double complex *to = eigenvector(p, target);
                const double complex coupling =
                    carrier[0] * (wavenumber(b / FIELDS) *
                                      (conj(to[0]) * carried[0] + conj(to[1]) * carried[1]) +
                                  wavenumber(k) * conj(to[2]) * carried[2]);
                const double weight = cabs(coupling * p->initial[a] * p->initial[b]);
                p->frequencies[p->frequency_count] = p->omega[a] + p->omega[b] - p->omega[target];
                p->weights[p->frequency_count] = weight;
                p->frequency_count += weight > 1e-9;
            }
        }
}

pint_status pint_shallow_water_open(pint_arena *arena, double burger, pint_oscillator *p,
                                    pint_error *error) {
    const size_t triads = (size_t)FIELDS * UNKNOWNS * UNKNOWNS;
    *p = (pint_oscillator){.n = UNKNOWNS,
                           .omega = PINT_NEW(arena, double, UNKNOWNS),
                           .decay = PINT_NEW(arena, double, UNKNOWNS),
                           .initial = PINT_NEW(arena, double complex, UNKNOWNS),
                           .nonlinear = advection,
                           .refinement = 1,
                           .evaluation_work = 60 * UNKNOWNS,
                           .watched = FIELDS + 1,
                           .basis = PINT_NEW(arena, double complex, FIELDS *UNKNOWNS),
                           .work = PINT_NEW(arena, double complex, UNKNOWNS),
                           .frequencies = PINT_NEW(arena, double, triads),
                           .weights = PINT_NEW(arena, double, triads)};
    if (arena->failed)
        return pint_no_memory(error);
    set_branches(p, burger);
    set_initial_height(p);
    list_triads(p);
    return PINT_OK;
}
