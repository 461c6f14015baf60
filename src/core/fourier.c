#include "core/fourier.h"

#include <gsl/gsl_fft_complex.h>
#include <string.h>

/* A length with a large prime factor becomes Bluestein's (1970) convolution. */
typedef struct pint_fourier_tables {
    gsl_fft_complex_wavetable waves;
    gsl_fft_complex_workspace space;
    double complex *chirp, *kernel; /* NULL for no convolution */
} tables;

/* GSL has fast passes for these factors. */
static bool is_smooth(size_t length) {
    for (size_t factor = 2; factor <= 7; factor++)
        while (length % factor == 0)
            length /= factor;
    return length == 1;
}

/* Moves GSL's table into the arena. GSL aborts if it finds no memory, so that is tried first. */
static bool find_waves(pint_arena *arena, size_t length, gsl_fft_complex_wavetable *waves) {
    gsl_complex *trig = PINT_NEW(arena, gsl_complex, length);
    pint_arena trial = {0};
    const bool fits = trig && pint_alloc_unset(&trial, length * sizeof *trig + sizeof *waves);
    pint_arena_free(&trial);
    gsl_fft_complex_wavetable *own = fits ? gsl_fft_complex_wavetable_alloc(length) : NULL;
    if (!own)
        return false;
    *waves = *own;
    waves->trig = memcpy(trig, own->trig, length * sizeof *trig);
    for (size_t k = 0; k < own->nf; k++)
        waves->twiddle[k] = trig + (own->twiddle[k] - own->trig);
    gsl_fft_complex_wavetable_free(own);
    return true;
}

static void transform(tables *t, double complex *values, gsl_fft_direction direction) {
    gsl_fft_complex_transform((double *)values, 1, t->waves.n, &t->waves, &t->space, direction);
}

pint_status pint_fourier_plan(pint_arena *arena, size_t length, size_t used, pint_fourier *plan,
                              pint_error *error) {
    const bool direct = is_smooth(length);
    size_t padded = direct ? length : 2 * used - 1;
    while (!is_smooth(padded))
        padded++;
    tables *t = PINT_NEW(arena, tables, 1);
    *plan = (pint_fourier){used, PINT_NEW(arena, double complex, padded), t};
    if (!t || !plan->work || !find_waves(arena, padded, &t->waves))
        return pint_no_memory(error);
    t->space = (gsl_fft_complex_workspace){padded, PINT_NEW(arena, double, 2 * padded)};
    if (!t->space.scratch)
        return pint_no_memory(error);
    if (direct)
        return PINT_OK;
    t->chirp = PINT_NEW(arena, double complex, used);
    t->kernel = PINT_NEW(arena, double complex, padded);
    if (!t->chirp || !t->kernel)
        return pint_no_memory(error);
    for (size_t j = 0; j < used; j++) {
        t->chirp[j] = cexp(-I * PINT_PI * (double)(j * j % (2 * length)) / (double)length);
        t->kernel[j] = t->kernel[j ? padded - j : 0] = conj(t->chirp[j]) / (double)padded;
    }
    transform(t, t->kernel, gsl_fft_forward);
    return PINT_OK;
}

static void multiply(size_t count, double complex *values, const double complex *by) {
    for (size_t j = 0; by && j < count; j++)
        values[j] *= by[j];
}

void pint_fourier_apply(const pint_fourier *plan) {
    tables *t = plan->tables;
    memset(plan->work + plan->used, 0, (t->waves.n - plan->used) * sizeof *plan->work);
    multiply(plan->used, plan->work, t->chirp);
    transform(t, plan->work, gsl_fft_forward);
    if (!t->kernel)
        return;
    multiply(t->waves.n, plan->work, t->kernel);
    transform(t, plan->work, gsl_fft_backward);
    multiply(plan->used, plan->work, t->chirp);
}
