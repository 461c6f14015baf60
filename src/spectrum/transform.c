#include "spectrum/transform.h"
#include "core/dense.h"
#include "core/fourier.h"
#include "core/lapack.h"

static double complex cosine_weight(int64_t n, int64_t k) {
    return cexp(-I * PINT_PI * (double)k / (double)(2 * n)) * sqrt((1 + (k > 0)) / (double)n);
}

/* Sines between walls, cosines on cells, and on a circle waves, or for a symmetric equation
 * Hartley's cos + sin. All but the waves are real, so they are taken from a real line. */
static void transform_line(const pint_model *m, const pint_fourier *t, bool back,
                           double complex *line, int64_t stride) {
    const int64_t n = m->n;
    const bool walls = m->boundary == PINT_DIRICHLET;
    const bool cells = m->boundary == PINT_NEUMANN;
    const bool waves = pint_model_advects(m);
    const double scale = walls ? sqrt(2 / (double)(n + 1)) : 1 / sqrt((double)n);
    for (int64_t j = 0; j < n; j++) {
        const double complex x = line[j * stride];
        if (waves)
            t->values[j] = back ? conj(x) : x;
        else if (cells)
            t->values[j] = creal(x) * (back ? cosine_weight(n, j) : 1);
        else
            t->real[j + walls] = creal(x);
    }
    pint_fourier_apply(t);
    for (int64_t k = 0; k < n; k++) {
        const bool mirrored = t->real && (size_t)(2 * (k + walls)) > t->length;
        const double complex sum = mirrored ? conj(t->sums[n - k]) : t->sums[k + walls];
        if (walls)
            line[k * stride] = -cimag(sum) * scale;
        else if (cells)
            line[k * stride] = creal(back ? sum : sum * cosine_weight(n, k));
        else if (waves)
            line[k * stride] = (back ? conj(sum) : sum) * scale;
        else
            line[k * stride] = (creal(sum) - cimag(sum)) * scale;
    }
}

/* Many short lines go faster as a product with the matrix of the transform. */
enum { LONGEST_DENSE_LINE = 512 };

struct pint_transform_plan {
    const pint_model *model;
    pint_fourier line;
    double complex *matrix, *image; /* NULL for long lines */
    double *real_matrix;            /* the same, unless the model advects */
};

pint_status pint_plan_transform(pint_arena *arena, const pint_model *m, pint_transform_plan **plan,
                                pint_error *error) {
    pint_transform_plan *p = PINT_NEW(arena, pint_transform_plan, 1);
    const int64_t length =
        m->boundary == PINT_PERIODIC ? m->n : 2 * (m->n + (m->boundary == PINT_DIRICHLET));
    const bool is_real = !pint_model_advects(m) && m->boundary != PINT_NEUMANN;
    PINT_TRY(p ? pint_fourier_plan(arena, (size_t)length, is_real, &p->line, error)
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
        for (int64_t tile = 0; tile < m->points; tile += stride * n)
            for (int64_t first = tile; first < tile + stride; first++)
                transform_line(m, &p->line, back, values + first, stride);
}
