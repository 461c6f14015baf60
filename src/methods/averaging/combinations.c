#include "methods/averaging/combinations.h"

#include "core/number_text.h"
#include "core/scalar.h"

#include <gsl/gsl_fft_complex.h>
#include <stdlib.h>

static const double MOST_WORK = 2e7; /* multiplications */
static const double MOST_ITEMS = 2e5;

typedef struct finder {
    pint_arena scratch;
    const pint_oscillator *p;
    const double *amplitudes;
    double size, fastest;
    int order[PINT_MAX_SYSTEM_ORDER]; /* the modes, the largest first */
    pint_combinations all;
} finder;

static void add(finder *f, pint_combination c) {
    pint_combination *items = c.strength > 0 && isfinite(c.strength)
                                  ? pint_grow(&f->scratch, f->all.items, f->all.count, sizeof c)
                                  : NULL;
    if (!items)
        return;
    c.frequency = fabs(c.frequency) > 1e-9 * f->fastest ? fabs(c.frequency) : 0;
    c.lead = c.strength;
    items[f->all.count++] = c;
    f->all.items = items;
}

/* The next arrangement of `items` in lexical order; false after the last, when it is sorted again.
 */
static bool rearrange(int *items, int count) {
    int i = count - 2;
    while (i >= 0 && items[i] >= items[i + 1])
        i--;
    for (int low = i + 1, high = count - 1; low < high; low++, high--) {
        const int held = items[low];
        items[low] = items[high];
        items[high] = held;
    }
    for (int j = i + 1; i >= 0; j++)
        if (items[j] > items[i]) {
            const int held = items[i];
            items[i] = items[j];
            items[j] = held;
            return true;
        }
    return false;
}

/* The product of the modes at these ascending places of f->order, in every term of its degree. */
static void add_product(finder *f, int *places, int degree) {
    const pint_oscillator *p = f->p;
    const ptrdiff_t n = p->n;
    double complex force[PINT_MAX_SYSTEM_ORDER] = {0};
    pint_combination c = {.degree = degree};
    double amplitude = 1 / f->size;
    double frequency = 0;
    for (int k = 0; k < degree; k++) {
        c.from[k] = f->order[places[k]];
        amplitude *= f->amplitudes[c.from[k]];
        frequency += p->omega[c.from[k]];
    }
    do
        for (const pint_term *t = p->written->terms; t < p->written->terms + p->written->term_count;
             t++) {
            double complex product = t->degree == degree ? t->coefficient : 0;
            for (int k = 0; k < degree && product != 0; k++)
                product *= p->basis[f->order[places[k]] * n + t->from[k]];
            force[t->to] += product;
        }
    while (rearrange(places, degree));
    for (c.to = 0; c.to < n; c.to++) {
        double complex own = 0;
        double scale = 0;
        for (ptrdiff_t i = 0; i < n; i++) {
            const double complex part = force[i] == 0 ? 0 : p->inverse[i * n + c.to] * force[i];
            own += part;
            scale += pint_abs2(part);
        }
        c.frequency = frequency - p->omega[c.to];
        c.strength = pint_abs2(own) > 1e-24 * scale ? cabs(own) * amplitude : 0;
        add(f, c);
    }
}

static void multiply_out(finder *f, int degree) {
    const pint_oscillator *p = f->p;
    int modes = p->n;
    while (modes > 1) {
        const double products = exp(pint_log_binomial(modes + degree - 1, degree));
        if (pow(modes, degree) * (double)p->written->term_count * degree + products * p->n * p->n <=
                MOST_WORK &&
            products * p->n <= MOST_ITEMS)
            break;
        modes--;
    }
    f->all.modes = (int)pint_min(f->all.modes, modes);
    int places[PINT_MAX_DEGREE] = {0};
    for (int k = 0; k >= 0;) {
        add_product(f, places, degree);
        for (k = degree - 1; k >= 0 && places[k] == modes - 1;)
            k--;
        for (int later = degree - 1; k >= 0 && later >= k; later--)
            places[later] = places[k] + 1;
    }
}

/* The peaks in the spectrum of e^(iωt)·N(e^(−iωt)·w), under Nuttall's (1981) window. */
static void sample_function(finder *f) {
    enum { SAMPLES = 2048 };
    const pint_oscillator *p = f->p;
    const ptrdiff_t n = p->n;
    const double spacing = PINT_PI / (PINT_MAX_DEGREE * (f->fastest > 0 ? f->fastest : 1));
    double complex *series = PINT_NEW(&f->scratch, double complex, (SAMPLES + 2) * n);
    double *power = PINT_NEW(&f->scratch, double, SAMPLES);
    if (!series || !power)
        return;
    double complex *z = series + SAMPLES * n;
    for (int k = 0; k < SAMPLES; k++) {
        const double x = 2 * PINT_PI * k / SAMPLES;
        const double window =
            (0.355768 - 0.487396 * cos(x) + 0.144232 * cos(2 * x) - 0.012604 * cos(3 * x)) /
            (0.355768 * SAMPLES);
        for (int i = 0; i < n; i++)
            z[i] = f->amplitudes[i] * cexp(I * (carg(p->initial[i]) - p->omega[i] * spacing * k));
        p->nonlinear(p, z, z + n);
        for (ptrdiff_t i = 0; i < n; i++)
            series[i * SAMPLES + k] = window * cexp(I * p->omega[i] * spacing * k) * z[n + i];
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        gsl_fft_complex_radix2_forward((double *)(series + i * SAMPLES), 1, SAMPLES);
        for (int k = 0; k < SAMPLES; k++)
            power[k] += pint_abs2(series[i * SAMPLES + k]);
    }
    double most = 0;
    for (int k = 0; k < SAMPLES; k++)
        most = fmax(most, power[k]);
    for (int k = 0; k < SAMPLES; k++) {
        const double before = log(power[(k + SAMPLES - 1) % SAMPLES] / power[k]);
        const double after = log(power[(k + 1) % SAMPLES] / power[k]);
        const double shift = (before - after) / (2 * (before + after));
        const int bin = 2 * k < SAMPLES ? k : k - SAMPLES;
        const double place = k ? bin + round(50 * shift) / 50 : 0;
        if (before < 0 && after < 0 && power[k] > 1e-8 * most)
            add(f, (pint_combination){2 * PINT_PI * place / (SAMPLES * spacing),
                                      sqrt(power[k]) / f->size, .degree = -1});
    }
}

static int by_frequency(const void *a, const void *b) {
    const double difference =
        ((const pint_combination *)a)->frequency - ((const pint_combination *)b)->frequency;
    return (difference > 0) - (difference < 0);
}

static int by_strength(const void *a, const void *b) {
    const double difference =
        ((const pint_combination *)b)->strength - ((const pint_combination *)a)->strength;
    return difference != 0 ? (difference > 0) - (difference < 0) : by_frequency(a, b);
}

/* Those of one frequency add in squares, as their phases drift. */
static void merge(finder *f) {
    pint_combination *items = f->all.items;
    size_t kept = 0;
    qsort(items, f->all.count, sizeof *items, by_frequency);
    for (size_t i = 1; i < f->all.count; i++) {
        const bool same = items[i].frequency - items[kept].frequency <= 1e-9 * f->fastest;
        const double strength =
            same ? hypot(items[kept].strength, items[i].strength) : items[i].strength;
        kept += !same;
        if (!same || items[i].lead > (1 + 1e-9) * items[kept].lead)
            items[kept] = items[i];
        items[kept].strength = strength;
    }
    qsort(items, kept + 1, sizeof *items, by_strength);
    for (f->all.count = kept + 1; items[f->all.count - 1].strength < 1e-7 * items->strength;)
        f->all.count--;
}

pint_status pint_find_combinations(pint_arena *arena, const pint_oscillator *p,
                                   const double *amplitudes, pint_combinations *found,
                                   pint_error *error) {
    finder f = {.p = p, .amplitudes = amplitudes, .all.modes = p->n};
    unsigned degrees = 0;
    for (int i = 0; i < p->n; i++) {
        f.size = hypot(f.size, amplitudes[i]);
        f.fastest = fmax(f.fastest, fabs(p->omega[i]));
        int place = i;
        for (; place > 0 && amplitudes[f.order[place - 1]] < amplitudes[i]; place--)
            f.order[place] = f.order[place - 1];
        f.order[place] = i;
    }
    for (size_t i = 0; i < p->written->term_count; i++)
        degrees |= 1U << p->written->terms[i].degree;
    if (p->function)
        sample_function(&f);
    for (int degree = 0; !p->function && degree <= PINT_MAX_DEGREE; degree++)
        if (degrees >> degree & 1)
            multiply_out(&f, degree);
    if (f.all.count)
        merge(&f);
    *found = f.all;
    found->items = PINT_NEW(arena, pint_combination, f.all.count);
    if (found->items && f.all.count)
        memcpy(found->items, f.all.items, f.all.count * sizeof *found->items);
    return pint_leave(&f.scratch,
                      f.scratch.failed || !found->items ? pint_no_memory(error) : PINT_OK);
}

const char *pint_combination_text(pint_arena *arena, const pint_oscillator *p,
                                  const pint_combination *c) {
    double parts[PINT_MAX_DEGREE + 1];
    double sum = 0;
    if (c->degree < 0)
        return NULL;
    for (int k = 0; k <= c->degree; k++)
        sum += parts[k] = k < c->degree ? p->omega[c->from[k]] : -p->omega[c->to];
    const char *text = "";
    for (int negative = 0; negative < 2; negative++)
        for (int k = 0; k <= c->degree; k++) {
            const double part = sum < 0 ? -parts[k] : parts[k];
            if (negative ? part < 0 : part > 0)
                text = pint_text(arena, "%s%s%s", text,
                                 *text ? (const char *[]){" + ", " - "}[negative] : "",
                                 pint_rounded(fabs(part), 4).text);
        }
    return *text ? text : "0";
}
