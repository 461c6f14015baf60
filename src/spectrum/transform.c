#include "spectrum/transform.h"
#include "core/dense.h"
#include "core/lapack.h"

#include <gsl/gsl_fft_complex.h>

/* Bluestein's (1970) convolution gives any length from GSL's radix-2 transform, which needs no
 * table that it could fail to allocate. */
typedef struct transform {
    size_t used, padded; /* only the first values and results are used */
    double complex *chirp, *kernel, *work;
} transform;

static pint_status begin(pint_arena *arena, size_t length, size_t used, transform *t,
                         pint_error *error) {
    size_t padded = 2;
    while (padded + 1 < 2 * used)
        padded *= 2;
    *t = (transform){used, padded, PINT_NEW(arena, double complex, used),
                     PINT_NEW(arena, double complex, padded),
                     PINT_NEW(arena, double complex, padded)};
    if (!t->chirp || !t->kernel || !t->work)
        return pint_no_memory(error);
    for (size_t j = 0; j < used; j++) {
        t->chirp[j] = cexp(-I * PINT_PI * (double)(j * j % (2 * length)) / (double)length);
        t->kernel[j] = t->kernel[(padded - j) % padded] = conj(t->chirp[j]);
    }
    gsl_fft_complex_radix2_forward((double *)t->kernel, 1, padded);
    return PINT_OK;
}

/* work_k ← Σ_j work_j·exp(−2πi·jk/length) */
static void apply(const transform *t) {
    for (size_t j = 0; j < t->padded; j++)
        t->work[j] = j < t->used ? t->work[j] * t->chirp[j] : 0;
    gsl_fft_complex_radix2_forward((double *)t->work, 1, t->padded);
    for (size_t j = 0; j < t->padded; j++)
        t->work[j] *= t->kernel[j];
    gsl_fft_complex_radix2_inverse((double *)t->work, 1, t->padded);
    for (size_t j = 0; j < t->used; j++)
        t->work[j] *= t->chirp[j];
}

static double complex cosine_weight(int64_t n, int64_t k) {
    return cexp(-I * PINT_PI * (double)k / (double)(2 * n)) * sqrt((1 + (k > 0)) / (double)n);
}

/* Sines between walls, cosines on cells, and on a circle waves, or for a symmetric equation
 * Hartley's cos + sin. All but the waves are real, so they are taken from a real line. */
static void transform_line(const pint_model *m, const transform *t, bool back, double complex *line,
                           int64_t stride) {
    const int64_t n = m->n;
    const bool walls = m->boundary == PINT_DIRICHLET;
    const bool cells = m->boundary == PINT_NEUMANN;
    for (size_t j = 0; j < t->used; j++)
        t->work[j] = 0;
    for (int64_t j = 0; j < n; j++) {
        t->work[j + walls] = creal(line[j * stride]);
        if (pint_model_advects(m))
            t->work[j] = back ? conj(line[j * stride]) : line[j * stride];
        if (cells && back)
            t->work[j] *= cosine_weight(n, j);
    }
    apply(t);
    for (int64_t k = 0; k < n; k++) {
        const double complex sum = t->work[k + walls];
        if (walls)
            line[k * stride] = -cimag(sum) * sqrt(2 / (double)(n + 1));
        else if (cells)
            line[k * stride] = creal(back ? sum : sum * cosine_weight(n, k));
        else if (pint_model_advects(m))
            line[k * stride] = (back ? conj(sum) : sum) / sqrt((double)n);
        else
            line[k * stride] = (creal(sum) - cimag(sum)) / sqrt((double)n);
    }
}

/* Many short lines go faster as a product with the matrix of the transform. */
enum { LONGEST_DENSE_LINE = 512 };

struct pint_transform_plan {
    const pint_model *model;
    transform line;
    double complex *matrix, *image; /* NULL for long lines */
    double *real_matrix;            /* the same, unless the model advects */
};

pint_status pint_plan_transform(pint_arena *arena, const pint_model *m, pint_transform_plan **plan,
                                pint_error *error) {
    pint_transform_plan *p = PINT_NEW(arena, pint_transform_plan, 1);
    const int64_t length =
        m->boundary == PINT_PERIODIC ? m->n : 2 * (m->n + (m->boundary == PINT_DIRICHLET));
    PINT_TRY(p ? begin(arena, (size_t)length, (size_t)m->n + (m->boundary == PINT_DIRICHLET),
                       &p->line, error)
               : pint_no_memory(error));
    p->model = m;
    if (m->dim > 1 && m->n <= LONGEST_DENSE_LINE) {
        p->matrix = pint_dense_new(arena, (int)m->n, (int)m->n);
        p->image = PINT_NEW(arena, double complex, m->points);
        p->real_matrix = pint_model_advects(m) ? NULL : PINT_NEW(arena, double, m->n * m->n);
        if (!p->matrix || arena->failed)
            return pint_no_memory(error);
    }
    for (int64_t j = 0; p->matrix && j < m->n; j++) {
        p->matrix[j * m->n + j] = 1;
        transform_line(m, &p->line, false, p->matrix + j * m->n, 1);
    }
    for (int64_t i = 0; p->matrix && p->real_matrix && i < m->n * m->n; i++)
        p->real_matrix[i] = creal(p->matrix[i]);
    *plan = p;
    return PINT_OK;
}

static void transform_real(const pint_transform_plan *p, bool back, double complex *values) {
    const pint_model *m = p->model;
    const int n = (int)m->n;
    const int lines = (int)(m->points / n);
    double *const image[2] = {(double *)p->image, (double *)p->image + m->points};
    for (int64_t i = 0; i < m->points; i++)
        image[0][i] = creal(values[i]);
    for (int d = 0; d < m->dim; d++)
        cblas_dgemm(CblasColMajor, CblasTrans, back ? CblasNoTrans : CblasTrans, lines, n, n, 1,
                    image[d % 2], n, p->real_matrix, n, 0, image[(d + 1) % 2], lines);
    for (int64_t i = 0; i < m->points; i++)
        values[i] = image[m->dim % 2][i];
}

void pint_model_transform(const pint_transform_plan *p, bool back, double complex *values) {
    const pint_model *m = p->model;
    const int n = (int)m->n;
    const int lines = (int)(m->points / n);
    if (p->real_matrix) {
        transform_real(p, back, values);
        return;
    }
    /* Each product takes the first direction, and leaves it last. */
    for (int d = 0; p->matrix && d < m->dim; d++) {
        for (int64_t i = 0; i < m->points; i++)
            p->image[i] = back ? conj(values[i]) : values[i];
        cblas_zgemm(CblasColMajor, CblasTrans, back ? CblasNoTrans : CblasTrans, lines, n, n,
                    &(double complex){1}, p->image, n, p->matrix, n, &(double complex){0}, values,
                    lines);
        for (int64_t i = 0; back && i < m->points; i++)
            values[i] = conj(values[i]);
    }
    for (int64_t d = 0, stride = 1; !p->matrix && d < m->dim; d++, stride *= n)
        for (int64_t first = 0; first < m->points; first++)
            if (first / stride % n == 0)
                transform_line(m, &p->line, back, values + first, stride);
}
