/* The direct variants: (B⊗M − W⊗L)U = b, with W⁻¹B = V·D·V⁻¹ from LAPACK as a user would get it. */
#include "core/dense.h"
#include "core/lapack.h"
#include "methods/paradiag/solver/solver.h"
#include "validate/burgers.h"

#include <stdlib.h>
#include <string.h>

typedef struct direct {
    int steps;
    bool bvm;
    double theta, stretch;
    double complex *values, *vectors, *into; /* D, V and V⁻¹·W⁻¹ */
    double *scales; /* of the Jacobian at each point, which W takes in; or NULL */
    pint_timeline u, other;
} direct;

static double step_length(const pint_trial *t, const direct *m, int64_t i) {
    if (m->bvm)
        return t->timing.dt;
    return t->timing.dt * m->steps * m->stretch * exp((double)(i - 1) * log1p(m->stretch)) /
           expm1(m->steps * log1p(m->stretch));
}

/* The weight of point i + offset in equation i. */
static double difference_weight(const pint_trial *t, const direct *m, int64_t i, int offset) {
    return (m->bvm && i < m->steps ? offset / 2.0 : (offset == 0) - (offset == -1)) /
           step_length(t, m, i);
}

static pint_status diagonalise(pint_arena *scratch, pint_trial *t, const direct *m) {
    const int n = m->steps;
    double complex *b = pint_dense_new(scratch, n, n);
    lapack_int *pivots = PINT_NEW(scratch, lapack_int, n);
    if (!pivots || !b)
        return pint_no_memory(t->error);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const double own = abs(j - i) <= 1 ? difference_weight(t, m, i + 1, j - i) : 0;
            b[j * n + i] = (own - (i ? (1 - m->theta) * b[j * n + i - 1] : 0)) / m->theta;
            m->into[j * n + i] =
                ((i == j) - (i ? (1 - m->theta) * m->into[j * n + i - 1] : 0)) / m->theta;
        }
    for (int k = 0; m->scales && k < n * n; k++) {
        b[k] /= m->scales[k % n];
        m->into[k] /= m->scales[k % n];
    }
    PINT_TRY(PINT_LAPACK(t->error, zgeev, 'N', 'V', n, b, n, m->values, NULL, 1, m->vectors, n));
    memcpy(b, m->vectors, (size_t)n * (size_t)n * sizeof *b);
    if (LAPACKE_zgesv(LAPACK_COL_MAJOR, n, n, b, n, pivots, m->into, n) != 0)
        return pint_bad_data(t->error, "the eigenvector matrix is singular in double precision; "
                                       "use fewer --steps or a larger --stretch");
    return PINT_OK;
}

static pint_status factorise(pint_trial *t, const pint_diagonaliser *d, const direct *m,
                             pint_system *system, bool anew) {
    pint_arena scratch = {0};
    if (anew)
        PINT_TRY(pint_leave(&scratch, diagonalise(&scratch, t, m)));
    for (int64_t i = pint_max(d->line.first, 1); i < d->line.end; i++)
        PINT_TRY(pint_factorise_pencil(system, m->values[i - 1], 1,
                                       &d->resolvents[i - d->line.first].factor, t->error));
    return PINT_OK;
}

/* u += K⁻¹(b − Ku), with the residual from the scheme itself. */
static void refine(pint_trial *t, const pint_diagonaliser *d, direct *m) {
    const int n = m->u.n;
    const int64_t first = pint_max(m->u.first, 1);
    double complex *sum = t->spare;
    double complex *after = t->spare + n;
    double complex *image = t->spare + 2 * n;
    pint_exchange(&m->u, NULL);
    pint_fetch_after(&m->u, after);
    for (int64_t i = first; i < m->u.end; i++) {
        memset(pint_at(&d->line, i), 0, (size_t)n * sizeof *sum);
        pint_add_rate(&t->system, m->theta, pint_at(&m->u, i), pint_at(&d->line, i));
        pint_add_rate(&t->system, 1 - m->theta, pint_at(&m->u, i - 1), pint_at(&d->line, i));
        memset(sum, 0, (size_t)n * sizeof *sum);
        for (int offset = -1; offset <= (i < m->steps); offset++)
            pint_add(n, difference_weight(t, m, i, offset),
                     i + offset < m->u.end ? pint_at(&m->u, i + offset) : after, sum);
        pint_multiply(&t->system.mass, sum, image);
        pint_add(n, -1, image, pint_at(&d->line, i));
    }
    pint_transform_by(&d->transform, m->into);
    for (int64_t i = first; i < m->u.end; i++)
        pint_solve(d->resolvents[i - d->line.first].factor, pint_at(&d->line, i));
    pint_transform_by(&d->transform, m->vectors);
    for (int64_t i = first; i < m->u.end; i++)
        pint_add(n, 1, pint_at(&d->line, i), pint_at(&m->u, i));
}

static pint_status set_up(pint_trial *t, pint_diagonaliser *d, direct *m) {
    if (t->timing.steps > PINT_MAX_DENSE_ORDER)
        return pint_bad_usage(t->error, "a direct solver takes at most %d --steps",
                              PINT_MAX_DENSE_ORDER);
    const bool bvm = d->setting.variant == PINT_BVM;
    *m = (direct){.steps = (int)t->timing.steps,
                  .bvm = bvm,
                  .theta = bvm ? 1 : pint_theta_of(t->timing.methods[0]),
                  .stretch = pint_get_number(&t->report->summary, "stretch")};
    m->values = pint_dense_new(&t->arena, m->steps, 1);
    m->vectors = pint_dense_new(&t->arena, m->steps, m->steps);
    m->into = pint_dense_new(&t->arena, m->steps, m->steps);
    PINT_TRY(pint_timeline_make(&t->arena, t->system.n, m->steps, 1, &m->u, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, t->system.n, m->steps, 1, &m->other, t->error));
    PINT_TRY(pint_diagonaliser_open(t, d, m->steps, NULL));
    if (m->u.first == 0)
        pint_copy(m->u.n, t->initial, pint_at(&m->u, 0));
    /* To compare with: the same stretched steps in turn, or for bvm much more accurate ones. */
    pint_timing sequential = {.methods = {t->timing.methods[0]}};
    if (bvm) {
        PINT_TRY(pint_method_open("radau-iia5", &t->timing.opened[0], t->error));
        sequential.methods[0] = t->timing.opened[0];
    }
    pint_step_operator step;
    pint_copy(m->u.n, t->initial, t->spare);
    for (int64_t i = 1; i < m->other.end; i++) {
        if (!bvm || i == 1)
            PINT_TRY(
                pint_make_step(&t->system, &sequential, 0, step_length(t, m, i), &step, t->error));
        step.step(&step, t->spare, t->spare);
        if (i >= m->other.first)
            pint_copy(m->u.n, t->spare, pint_at(&m->other, i));
    }
    if (t->options->burgers && bvm)
        t->timing.methods[0] = t->timing.opened[0];
    if (t->options->burgers)
        PINT_TRY(pint_predict_along_run(t, d,
                                        m->theta == 1 && !bvm ? "backward-euler" : "trapezoidal",
                                        "Newton's method with one Jacobian for all times"));
    m->scales = d->kronecker ? PINT_NEW(&t->arena, double, m->steps) : NULL;
    for (int i = 0; m->scales && i < m->steps; i++)
        m->scales[i] = 1;
    return t->arena.failed ? pint_no_memory(t->error) : factorise(t, d, m, &t->system, true);
}

static double frobenius_product(const pint_matrix *a, const pint_matrix *b) {
    double sum = 0;
    for (int i = 0; i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            sum += a->re[k] * creal(pint_matrix_at(b, i, a->column[k]));
    return sum;
}

/* The multiple of the mean Jacobian that is nearest to each (Van Loan and Pitsianis 1993). */
static pint_status fit_scales(pint_trial *t, const pint_diagonaliser *d, const direct *m) {
    const pint_matrix *mean = &d->linearised.l;
    memset(m->scales, 0, (size_t)m->steps * sizeof *m->scales);
    for (int64_t i = pint_max(m->u.first, 1); i < m->u.end; i++) {
        pint_system linear;
        PINT_TRY(pint_linearise_burgers(&t->system, pint_at(&m->u, i), &linear, t->error));
        m->scales[i - 1] = frobenius_product(&linear.l, mean) / frobenius_product(mean, mean);
    }
    return PINT_OK;
}

/* Gander, Wu and Zhou (2025), 3.45 and 3.48. The size of a correction stands for the error. */
static pint_status iterate(pint_trial *t, pint_diagonaliser *d, direct *m) {
    pint_history sizes;
    PINT_TRY(pint_agree(pint_history_make(t, &sizes), t->error));
    pint_fill_with(t->initial, &m->u);
    const double size = pint_distance(&t->system, &m->other, NULL, 1, 1, true);
    do {
        PINT_TRY(pint_agree(pint_linearise_at_mean(t, d, &m->u), t->error));
        if (m->scales) {
            PINT_TRY(pint_agree(fit_scales(t, d, m), t->error));
            MPI_Allreduce(MPI_IN_PLACE, m->scales, m->steps, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        }
        PINT_TRY(pint_agree(factorise(t, d, m, &d->linearised, m->scales), t->error));
        refine(t, d, m);
        const double correction = pint_distance(&t->system, &d->line, NULL, 1, 1, true);
        pint_history_add(&sizes, correction < 1e6 * size ? correction : INFINITY, size, m->steps);
    } while (!pint_is_finished(t, &sizes));
    pint_record *summary = &t->report->summary;
    pint_observe_paradiag(t, &sizes, &sizes, 0, false, size);
    pint_put_number(summary, m->bvm ? "discretisation_error" : "final_error",
                    pint_distance(&t->system, &m->u, &m->other, 1, 1, true) / size);
    pint_note(t->report,
              "A row's observed is the size of Newton's correction over the first. The "
              "prediction is that of GMRES with the mean Jacobian, which can be faster.");
    return PINT_OK;
}

pint_status pint_solve_directly(pint_trial *t, pint_diagonaliser *d) {
    direct m;
    PINT_TRY(pint_agree(set_up(t, d, &m), t->error));
    if (t->options->burgers)
        return iterate(t, d, &m);
    pint_record *summary = &t->report->summary;
    const double size = sqrt(pint_distance_squared(&t->system, t->initial, NULL));
    refine(t, d, &m);
    double observed = pint_distance(&t->system, &m.u, &m.other, 1, 1, true) / size;
    if (m.bvm) {
        pint_put_number(summary, "discretisation_error", observed);
        refine(t, d, &m);
        observed = pint_distance(&t->system, &d->line, NULL, 1, 1, true) / size;
    }
    pint_put_number(summary, "observed", observed);
    pint_draw_one_figure(t->report, "ParaDiag: round-off of the direct solve",
                         "Estimated round-off", pint_get_number(summary, "roundoff"), observed);
    pint_judge(t, summary,
               pint_within(observed, t->options->claim > 0 ? t->options->claim
                                                           : pint_get_number(summary, "roundoff")),
               false);
    pint_note(t->report,
              "observed is the measured round-off: the largest %s, over the initial value.",
              m.bvm ? "correction that a step of iterative refinement makes"
                    : "difference from taking the same steps in turn");
    return PINT_OK;
}
