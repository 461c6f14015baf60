#include "validate/worst_guess.h"

#include "core/dense.h"

/* MGRIT on one eigenvector. Level 0 is kept at its C-points alone, as if its factor were 1. */
typedef struct scalar_level {
    double complex lambda, *u, *g;
    int64_t steps, factor;
} scalar_level;

static double complex defect_at(const scalar_level *l, int64_t i) {
    return l->g[i] + l->lambda * l->u[i - 1] - l->u[i];
}

static void relax_f_points(const scalar_level *l) {
    for (int64_t i = 1; i <= l->steps; i++)
        if (!l->factor || i % l->factor)
            l->u[i] += defect_at(l, i);
}

static void cycle(const pint_hierarchy *h, const scalar_level *levels, int depth, bool f_cycle) {
    const scalar_level *l = &levels[depth];
    const pint_relaxation *relax = &h->relax[depth];
    if (!l->factor || !relax->starts_with_c)
        relax_f_points(l);
    if (!l->factor)
        return;
    for (int sweep = 0; sweep < relax->sweeps; sweep++) {
        for (int64_t i = l[1].steps; i > 0; i--)
            l->u[i * l->factor] += relax->weight * defect_at(l, i * l->factor);
        relax_f_points(l);
    }
    for (int64_t i = 1; i <= l[1].steps; i++) {
        l[1].g[i] = defect_at(l, i * l->factor);
        l[1].u[i] = 0;
    }
    if (f_cycle)
        cycle(h, levels, depth + 1, true);
    cycle(h, levels, depth + 1, false);
    for (int64_t i = 1; i <= l[1].steps; i++)
        l->u[i * l->factor] += l[1].u[i];
    relax_f_points(l);
}

/* Each eigenvalue of a stepper is what the real one does to the eigenvector in t->spare. */
static pint_status measure_levels(pint_trial *t, const pint_hierarchy *h, scalar_level *levels) {
    const int n = t->system.n;
    int64_t span = 1;
    for (int l = 0; l < h->levels; span *= h->factor[l++]) {
        pint_step_operator step;
        PINT_TRY(pint_make_step(&t->system, &t->timing, l, t->timing.dt * (double)span, &step,
                                t->error));
        pint_take_steps(&step, l ? 1 : h->factor[0], t->spare, t->spare + n);
        const size_t largest = cblas_izamax(n, t->spare, 1);
        const int64_t steps = h->steps[l ? l : 1];
        levels[l] = (scalar_level){t->spare[(size_t)n + largest] / t->spare[largest],
                                   PINT_NEW(&t->arena, double complex, steps + 1),
                                   PINT_NEW(&t->arena, double complex, steps + 1), steps,
                                   l ? h->factor[l] : 1};
    }
    levels[h->levels - 1].factor = 0;
    return t->arena.failed ? pint_no_memory(t->error) : PINT_OK;
}

/* The worst mode, or the eigenvalue nearest to the worst point of a region; −1 without a list. */
static int64_t worst_mode(const pint_spectrum *list, const pint_record *prediction) {
    if (!isnan(pint_get_number(prediction, "worst_mode")))
        return (int64_t)pint_get_number(prediction, "worst_mode");
    const double complex at = pint_complex(pint_get_number(prediction, "worst_real"),
                                           pint_get_number(prediction, "worst_imag"));
    int64_t nearest = -1;
    for (int64_t i = 0; list->kind == PINT_LIST && i < list->count; i++)
        if (i == 0 ||
            cabs(pint_spectrum_mode(list, i) - at) < cabs(pint_spectrum_mode(list, nearest) - at))
            nearest = i;
    return nearest;
}

pint_status pint_add_worst_error(pint_trial *t, const pint_hierarchy *h,
                                 const pint_record *prediction, const pint_timeline *line,
                                 int64_t stride) {
    const pint_spectrum list = pint_spectrum_listed(t->request->spectrum);
    const int64_t mode = worst_mode(&list, prediction);
    if (mode < 0 || h->steps[1] >= PINT_MAX_DENSE_POINTS)
        return pint_bad_usage(
            t->error, "--guess worst needs eigenvalues, not an enclosure, and at most %d C-points",
            PINT_MAX_DENSE_POINTS - 1);
    scalar_level levels[PINT_MAX_LEVELS] = {0};
    PINT_TRY(
        pint_eigenvector(&t->system, mode, pint_spectrum_mode(&list, mode), t->spare, t->error));
    PINT_TRY(measure_levels(t, h, levels));
    const int order = (int)h->steps[1];
    double complex *e = pint_dense_new(&t->arena, order, order);
    double *values = PINT_NEW(&t->arena, double, 2 * order);
    if (!e || !values || !levels->u)
        return pint_no_memory(t->error);
    for (ptrdiff_t j = 0; j < order; j++) {
        for (int i = 1; i <= order; i++)
            levels->u[i] = i == j + 1;
        cycle(h, levels, 0, h->f_cycle);
        pint_copy(order, levels->u + 1, e + j * order);
        if (!(cblas_dzasum(order, e + j * order, 1) < 1e300))
            return pint_bad_usage(
                t->error,
                "--guess worst: one iteration overflows; use a stable method, or --guess random");
    }
    /* Row 0 becomes the first right singular vector. */
    PINT_TRY(PINT_LAPACK(t->error, zgesvd, 'N', 'O', order, order, e, order, values, NULL, 1, NULL,
                         1, values + order));
    const double size = sqrt((order + 1.0) * pint_distance_squared(&t->system, t->initial, NULL));
    for (int64_t i = pint_ceil_div(pint_max(line->first, 1), stride); i * stride < line->end; i++)
        pint_add(line->n, size * conj(e[(i - 1) * order]), t->spare, pint_at(line, i * stride));
    return PINT_OK;
}
