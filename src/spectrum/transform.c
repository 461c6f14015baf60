#include "spectrum/transform.h"

#include <gsl/gsl_fft_complex.h>

/* Bluestein's (1970) convolution gives any length from GSL's radix-2 transform, which needs no
 * table that it could fail to allocate. */
typedef struct transform {
    size_t length, padded;
    double complex *chirp, *kernel, *work;
} transform;

static pint_status begin(pint_arena *arena, size_t length, transform *t, pint_error *error) {
    size_t padded = 2;
    while (padded < 2 * length)
        padded *= 2;
    *t = (transform){length, padded, PINT_NEW(arena, double complex, length),
                     PINT_NEW(arena, double complex, padded),
                     PINT_NEW(arena, double complex, padded)};
    if (!t->chirp || !t->kernel || !t->work)
        return pint_no_memory(error);
    for (size_t j = 0; j < length; j++) {
        t->chirp[j] = cexp(-I * PINT_PI * (double)(j * j % (2 * length)) / (double)length);
        t->kernel[j] = t->kernel[(padded - j) % padded] = conj(t->chirp[j]);
    }
    gsl_fft_complex_radix2_forward((double *)t->kernel, 1, padded);
    return PINT_OK;
}

/* work_k ← Σ_j work_j·exp(−2πi·jk/length) */
static void apply(const transform *t) {
    for (size_t j = 0; j < t->padded; j++)
        t->work[j] = j < t->length ? t->work[j] * t->chirp[j] : 0;
    gsl_fft_complex_radix2_forward((double *)t->work, 1, t->padded);
    for (size_t j = 0; j < t->padded; j++)
        t->work[j] *= t->kernel[j];
    gsl_fft_complex_radix2_inverse((double *)t->work, 1, t->padded);
    for (size_t j = 0; j < t->length; j++)
        t->work[j] *= t->chirp[j];
}

/* Sines between walls, cosines on cells, and on a circle waves, or for a symmetric equation
 * Hartley's cos + sin. All but the waves are real, so they are taken from a real line. */
static void transform_line(const pint_model *m, const transform *t, double complex *line,
                           int64_t stride) {
    const int64_t n = m->n;
    const bool walls = m->boundary == PINT_DIRICHLET;
    for (size_t j = 0; j < t->length; j++)
        t->work[j] = 0;
    for (int64_t j = 0; j < n; j++)
        t->work[j + walls] = pint_model_advects(m) ? line[j * stride] : creal(line[j * stride]);
    apply(t);
    for (int64_t k = 0; k < n; k++) {
        const double complex sum = t->work[k + walls];
        if (walls)
            line[k * stride] = -cimag(sum) * sqrt(2 / (double)(n + 1));
        else if (m->boundary == PINT_NEUMANN)
            line[k * stride] = creal(sum * cexp(-I * PINT_PI * (double)k / (double)(2 * n))) *
                               sqrt((1 + (k > 0)) / (double)n);
        else
            line[k * stride] =
                (pint_model_advects(m) ? sum : creal(sum) - cimag(sum)) / sqrt((double)n);
    }
}

pint_status pint_model_transform(const pint_model *m, double complex *values, pint_error *error) {
    pint_arena scratch = {0};
    transform t;
    const int64_t length =
        m->boundary == PINT_PERIODIC ? m->n : 2 * (m->n + (m->boundary == PINT_DIRICHLET));
    const pint_status status = begin(&scratch, (size_t)length, &t, error);
    for (int64_t d = 0, stride = 1; status == PINT_OK && d < m->dim; d++, stride *= m->n)
        for (int64_t first = 0; first < m->points; first++)
            if (first / stride % m->n == 0)
                transform_line(m, &t, values + first, stride);
    return pint_leave(&scratch, status);
}
