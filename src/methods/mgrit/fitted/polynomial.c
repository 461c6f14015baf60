/* Polynomials in z, in a basis that Arnoldi's method makes orthonormal on the spectrum (Brubeck,
 * Nakatsukasa and Trefethen 2021). On the wave model they are stencils, and may have a Q. */
#include "core/lapack.h"
#include "methods/mgrit/fitted/family.h"
#include "methods/mgrit/fitted/minimax.h"
#include "scan/representatives.h"

#include <string.h>

enum { SPREAD = 300, MOST_CHECKED = 4000, WIDEST_WAVE = 24, ORDER = PINT_MOST_DEGREE + 1 };

typedef struct polynomials {
    double radius; /* the basis is in z over this */
    pint_array basis;
    double hessenberg[ORDER][ORDER]; /* [column][row] */
    int checked;
    double complex *z, *fine; /* the sample, and then further modes */
    bool waves;
    pint_matrix matrix; /* of z, once a stencil needs it */
} polynomials;

/* Returns the vectors that it found. The inner product is real, and so are the coefficients. */
static int orthonormalise(polynomials *s, const double complex *z) {
    const int m = s->basis.rows;
    for (int i = 0; i < m; i++)
        s->basis.at[i] = 1;
    for (int k = 0; k < PINT_MOST_DEGREE; k++) {
        double complex *next = pint_entry(s->basis, 0, k + 1);
        for (int i = 0; i < m; i++)
            next[i] = z[i] / s->radius * *pint_entry(s->basis, i, k);
        for (int j = 0; j < 2 * (k + 1); j++) {
            const double *before = (const double *)pint_entry(s->basis, 0, j % (k + 1));
            const double share = cblas_ddot(2 * m, before, 1, (double *)next, 1) / m;
            s->hessenberg[k][j % (k + 1)] += share;
            cblas_daxpy(2 * m, -share, before, 1, (double *)next, 1);
        }
        s->hessenberg[k][k + 1] = cblas_dnrm2(2 * m, (double *)next, 1) / sqrt(m);
        if (!(s->hessenberg[k][k + 1] > 1e-8))
            return k + 1;
        cblas_dscal(2 * m, 1 / s->hessenberg[k][k + 1], (double *)next, 1);
    }
    return ORDER;
}

/* Each root is the farthest from those before, which keeps the partial products small (Leja). */
static void take_roots(int degree, double complex *roots, double radius, pint_fitted_step *step) {
    double distance[ORDER] = {0};
    for (int i = 0; i < degree; i++)
        distance[i] = cimag(roots[i]) < 0 ? -1 : cabs(roots[i]);
    for (;;) {
        int best = 0;
        for (int i = 0; i < degree; i++)
            best = distance[i] > distance[best] ? i : best;
        if (degree == 0 || !(distance[best] >= 0))
            return;
        const double complex root = roots[best];
        const double complex inverse = 1 / (root * radius);
        double *factor = step->factor[step->factors++];
        factor[0] = -creal(inverse) * (cimag(root) > 0 ? 2 : 1);
        factor[1] = cimag(root) > 0 ? pow(cabs(inverse), 2) : 0;
        for (int i = 0; i < degree; i++)
            distance[i] *=
                distance[i] < 0 ? 1 : cabs(roots[i] - root) * cabs(roots[i] - conj(root));
        distance[best] = -1;
    }
}

/* The roots are the eigenvalues of the Hessenberg matrix, with the coefficients in its last column.
 */
static void factorise(const polynomials *s, int degree, const double *c, pint_fitted_step *step) {
    double h[ORDER * (ORDER + 2)] = {0};
    double parts[2][ORDER];
    double work[8 * ORDER];
    double complex roots[ORDER];
    for (int j = 0; j < degree; j++)
        for (int i = 0; i < degree; i++)
            h[j * degree + i] = s->hessenberg[j][i] -
                                (j + 1 == degree ? s->hessenberg[j][degree] * c[i] / c[degree] : 0);
    *step = (pint_fitted_step){.scale = NAN};
    if (!isfinite(cblas_dasum(degree * degree, h, 1)) ||
        (degree && LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', degree, h, degree, parts[0],
                                      parts[1], NULL, 1, NULL, 1, work, 8 * ORDER) != 0))
        return;
    for (int i = 0; i < degree; i++)
        roots[i] = pint_complex(parts[0][i], parts[1][i]);
    take_roots(degree, roots, s->radius, step);
    double sums[2] = {0};
    step->scale = 1;
    for (int i = 0; i < s->basis.rows; i++) {
        double complex wanted = 0;
        for (int j = 0; j <= degree; j++)
            wanted += c[j] * *pint_entry(s->basis, i, j);
        const double complex own = pint_polynomial_at(step, s->z[i]);
        sums[0] += creal(conj(own) * wanted);
        sums[1] += creal(conj(own) * own);
    }
    step->scale = sums[0] / sums[1];
}

static void take_fit(const polynomials *s, const pint_fit *fit, pint_fitted_step *step) {
    factorise(s, fit->width - 1, fit->coefficients, step);
    for (; step->band < fit->band; step->band++)
        step->below[step->band] =
            fit->coefficients[fit->width + step->band] / pow(s->radius, 2 * step->band + 2);
}

/* Within a distance along the axes. */
static double points_within(int dim, int r) {
    const double counts[] = {2.0 * r + 1, 2.0 * r * (r + 1) + 1,
                             (2.0 * r + 1) * (2.0 * r * (r + 1) + 3) / 3};
    return r < 0 ? 0 : counts[dim - 1];
}

static pint_status fit_polynomial(const pint_step_family *self, pint_fit *fit) {
    const polynomials *s = self->context;
    const int m = self->sample_count;
    const int columns = fit->width + fit->band;
    pint_algebra g = {.error = self->p->error};
    const pint_array basis = pint_array_zeros(&g, m, columns + 1);
    pint_fitted_step step;
    fit->coefficients = PINT_NEW(&self->p->arena, double, columns);
    fit->on_sample = PINT_NEW(&self->p->arena, double complex, m);
    if (!basis.at || self->p->arena.failed)
        return pint_leave(&g.arena, pint_no_memory(g.error));
    memcpy(basis.at, s->basis.at, (size_t)m * (size_t)fit->width * sizeof *basis.at);
    for (int i = 0; i < m; i++) {
        const double complex square = s->z[i] * s->z[i] / (s->radius * s->radius);
        for (int j = fit->width; j < columns; j++)
            *pint_entry(basis, i, j) = square * (j > fit->width ? *pint_entry(basis, i, j - 1) : 1);
        *pint_entry(basis, i, columns) = pint_steps_of(s->fine[i], fit->span);
    }
    const pint_minimax problem = {pint_array_columns(basis, 0, columns), fit->width,
                                  pint_entry(basis, 0, columns), .steps = fit->steps};
    PINT_TRY(pint_leave(&g.arena,
                        pint_fit_minimax(problem, fit->coefficients, fit->on_sample, g.error)));
    const int degree = fit->width - 1;
    take_fit(s, fit, &step);
    for (int i = 0; i < s->checked && fit->quality < 1e3; i++) {
        const double complex value = pint_polynomial_at(&step, s->z[i]);
        fit->quality = fmax(
            fit->quality, pint_quality_at(value, pint_steps_of(s->fine[i], fit->span), fit->steps));
    }
    const int dim = self->problem->model.dim;
    /* A row of v has the even powers for v, and the odd ones for u. */
    const int reach = degree ? (degree + 1) / 2 : -1;
    fit->cost = s->waves
                    ? pint_stencil_cost(points_within(dim, degree / 2) + points_within(dim, reach),
                                        fit->band, 2 * dim + 1)
                    : fmax(1, degree) / 4;
    fit->halo = s->waves ? (int)pint_max((degree + 1) / 2, fit->band) : 0;
    return PINT_OK;
}

static pint_status build(const pint_step_family *self, pint_fit *fit) {
    polynomials *s = self->context;
    pint_prediction *p = self->p;
    take_fit(s, fit, fit->step);
    fit->step->name = pint_polynomial_name(&p->arena, fit->step);
    if (!s->waves)
        return PINT_OK;
    if (!s->matrix.order)
        PINT_TRY(
            pint_operator_matrix(&p->arena, self->problem, p->timing.dt, &s->matrix, p->error));
    return pint_polynomial_matrices(&p->arena, &s->matrix, fit->step, p->error);
}

static void add_modes(polynomials *s, const pint_prediction *p, const pint_spectrum *modes,
                      int64_t most) {
    const int64_t count = pint_min(most, modes->count);
    for (int64_t k = 0; k < count; k++) {
        const int64_t i =
            (int64_t)((double)k * (double)(modes->count - 1) / fmax(1, (double)count - 1));
        const double complex z = p->timing.dt * pint_spectrum_mode(modes, i);
        s->z[s->checked] = z;
        s->fine[s->checked++] = pint_fine_step_at(p, z);
        s->radius = fmax(s->radius, cabs(z));
    }
}

pint_status pint_polynomials(pint_step_family *family) {
    pint_prediction *p = family->p;
    const pint_spectrum *problem = family->problem;
    const pint_scan scan = {problem, p->timing.dt, NULL, NULL, .run = &p->quiet};
    polynomials *s = family->context = PINT_NEW(&p->arena, polynomials, 1);
    pint_spectrum chosen = {0};
    if (problem->kind == PINT_REGION || problem->count > 2 * (int64_t)SPREAD)
        PINT_TRY(pint_pick_representatives(&p->arena, &scan, SPREAD, &chosen, p->error));
    family->z = PINT_NEW(&p->arena, double complex, 4 * SPREAD + MOST_CHECKED);
    family->fine = PINT_NEW(&p->arena, double complex, 4 * SPREAD + MOST_CHECKED);
    if (!s || p->arena.failed)
        return pint_no_memory(p->error);
    *s = (polynomials){.z = family->z, .fine = family->fine};
    add_modes(s, p, &chosen, 2 * (int64_t)SPREAD);
    if (problem->kind != PINT_REGION)
        add_modes(s, p, problem, chosen.count ? SPREAD : 2 * SPREAD);
    family->sample_count = s->checked;
    if (chosen.count && problem->kind != PINT_REGION)
        add_modes(s, p, problem, MOST_CHECKED);
    s->basis = (pint_array){family->sample_count, ORDER,
                            PINT_NEW(&p->arena, double complex, family->sample_count *ORDER)};
    if (!s->basis.at)
        return pint_no_memory(p->error);
    if (!(s->radius > 0))
        return PINT_OK;
    family->most_width = orthonormalise(s, s->z);
    family->scales = true;
    family->fit = fit_polynomial;
    family->build = build;
    return PINT_OK;
}

pint_status pint_wave_stencils(pint_step_family *family) {
    const pint_model *model = &family->problem->model;
    if (family->problem->kind != PINT_MODEL || model->equation != PINT_WAVE ||
        model->boundary != PINT_DIRICHLET)
        return PINT_OK;
    PINT_TRY(pint_polynomials(family));
    ((polynomials *)family->context)->waves = true;
    family->scales = false;
    family->most_width = (int)pint_min(family->most_width, WIDEST_WAVE);
    family->most_band = model->dim == 1 ? PINT_WIDEST_BAND : 0;
    return PINT_OK;
}
