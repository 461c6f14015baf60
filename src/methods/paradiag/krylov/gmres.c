#include "methods/paradiag/krylov/gmres.h"

#include "core/lapack.h"

#include <string.h>

static const double MOST_WORK = 4e8;       /* the length, times the square of the iterations */
static const double MOST_VALUES = 1 << 28; /* in the basis */
enum { USUAL_ITERATIONS = 100, MOST_ITERATIONS = 1000 };

int pint_gmres_limit(double length) {
    const double by_work = fmin(MOST_ITERATIONS, fmax(USUAL_ITERATIONS, sqrt(MOST_WORK / length)));
    return (int)fmin(by_work, MOST_VALUES / length - 3);
}

void pint_gmres_open(pint_arena *arena, pint_gmres *g) {
    g->basis = PINT_NEW(arena, double, g->length *(g->most + 1));
    g->weighed = PINT_NEW(arena, double, g->length);
    g->direction = PINT_NEW(arena, double, g->length);
    g->column = PINT_NEW(arena, double complex, g->most);
    g->part = PINT_NEW(arena, double complex, g->most);
    g->cosines = PINT_NEW(arena, double complex, g->most);
    g->sines = PINT_NEW(arena, double, g->most);
}

static double normalise(const pint_gmres *g, double *x) {
    const double norm =
        g->weigh ? g->weigh(g->context, x, g->weighed) : cblas_dnrm2((int)g->length, x, 1);
    if (norm > 0)
        cblas_dscal((int)g->length, 1 / norm, x, 1);
    return norm;
}

void pint_gmres_begin(pint_gmres *g) {
    g->count = 0;
    g->first = normalise(g, g->basis);
    g->reduction = g->first > 0;
    if (!g->is_complex)
        memcpy(g->direction, g->basis, (size_t)g->length * sizeof *g->basis);
}

/* One pass of Gram and Schmidt's method, whose coefficients are added to the column. */
static void project_out(const pint_gmres *g, double *y) {
    const int n = (int)g->length >> g->is_complex;
    const int k = g->count + 1;
    const double *weighed = g->weigh ? g->weighed : y;
    double *real = (double *)g->part;
    if (g->weigh)
        g->weigh(g->context, y, g->weighed);
    if (g->is_complex) {
        const double complex one = 1;
        cblas_zgemv(CblasColMajor, CblasConjTrans, n, k, &one, g->basis, n, weighed, 1,
                    &(double complex){0}, g->part, 1);
        cblas_zgemv(CblasColMajor, CblasNoTrans, n, k, &(double complex){-1}, g->basis, n, g->part,
                    1, &one, y, 1);
    } else {
        cblas_dgemv(CblasColMajor, CblasTrans, n, k, 1, g->basis, n, weighed, 1, 0, real, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, n, k, -1, g->basis, n, real, 1, 1, y, 1);
    }
    for (int i = 0; i < k; i++)
        g->column[i] += g->is_complex ? g->part[i] : real[i];
}

/* Arnoldi's method runs on D, which has the same Krylov spaces and does not cancel. */
void pint_gmres_step(pint_gmres *g) {
    const int k = g->count;
    double *next = g->basis + (k + 1) * g->length;
    g->apply(g->context, next - g->length, next);
    for (int i = 0; i <= k; i++)
        g->column[i] = i == k;
    project_out(g, next);
    project_out(g, next);
    const double below = normalise(g, next);
    double complex diagonal = g->column[0];
    for (int i = 0; i < k; i++)
        diagonal = g->cosines[i] * g->column[i + 1] - g->sines[i] * diagonal;
    const double radius = hypot(cabs(diagonal), below);
    g->cosines[k] = radius > 0 ? diagonal / radius : 0;
    g->sines[k] = radius > 0 ? below / radius : 1;
    g->reduction *= g->sines[k];
    for (int64_t i = 0; !g->is_complex && i < g->length; i++)
        g->direction[i] = creal(g->cosines[k]) * next[i] - g->sines[k] * g->direction[i];
    g->count++;
}
