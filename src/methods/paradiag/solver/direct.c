/* The direct variants: (B⊗M − W⊗L)U = b, with W⁻¹B = V·D·V⁻¹ from LAPACK as a user would get it. */
#include "core/dense.h"
#include "core/lapack.h"
#include "methods/paradiag/solver/solver.h"

#include <stdlib.h>
#include <string.h>

typedef struct direct {
    int steps;
    bool bvm;
    double theta, stretch;
    double complex *vectors, *into; /* V and V⁻¹·W⁻¹ */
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

static pint_status diagonalise(pint_trial *t, pint_diagonaliser *d, direct *m) {
    const int n = m->steps;
    double complex *b = pint_dense_new(&t->arena, n, n);
    double complex *values = pint_dense_new(&t->arena, n, 1);
    lapack_int *pivots = PINT_NEW(&t->arena, lapack_int, n);
    m->vectors = pint_dense_new(&t->arena, n, n);
    m->into = pint_dense_new(&t->arena, n, n);
    if (t->arena.failed || !b)
        return pint_no_memory(t->error);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const double own = abs(j - i) <= 1 ? difference_weight(t, m, i + 1, j - i) : 0;
            b[j * n + i] = (own - (i ? (1 - m->theta) * b[j * n + i - 1] : 0)) / m->theta;
            m->into[j * n + i] =
                ((i == j) - (i ? (1 - m->theta) * m->into[j * n + i - 1] : 0)) / m->theta;
        }
    PINT_TRY(PINT_LAPACK(t->error, zgeev, 'N', 'V', n, b, n, values, NULL, 1, m->vectors, n));
    memcpy(b, m->vectors, (size_t)n * (size_t)n * sizeof *b);
    if (LAPACKE_zgesv(LAPACK_COL_MAJOR, n, n, b, n, pivots, m->into, n) != 0)
        return pint_bad_data(t->error, "the eigenvector matrix is singular in double precision; "
                                       "use fewer --steps or a larger --stretch");
    for (int64_t i = pint_max(d->line.first, 1); i < d->line.end; i++)
        PINT_TRY(pint_factorise_pencil(&t->system, values[i - 1], 1,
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
        for (int k = 0; k < n; k++)
            sum[k] = m->theta * pint_at(&m->u, i)[k] + (1 - m->theta) * pint_at(&m->u, i - 1)[k];
        pint_multiply(&t->system.l, sum, pint_at(&d->line, i));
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
    return diagonalise(t, d, m);
}

pint_status pint_solve_directly(pint_trial *t, pint_diagonaliser *d) {
    direct m;
    PINT_TRY(pint_agree(set_up(t, d, &m), t->error));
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
