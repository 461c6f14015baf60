#include "validate/worst_guess.h"

#include "core/dense.h"
#include "core/lapack.h"
#include "validate/ranks.h"
#include "validate/response.h"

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
        pint_take_steps(&step, 0, l ? 1 : h->factor[0], t->spare, t->spare + n);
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

static pint_status respond_to_mode(pint_trial *t, const pint_hierarchy *h,
                                   const pint_record *prediction, pint_response *r) {
    const pint_spectrum list = pint_spectrum_listed(t->request->spectrum);
    const int64_t mode = worst_mode(&list, prediction);
    if (mode < 0)
        return pint_bad_usage(
            t->error, "--guess worst needs eigenvalues or the whole matrix, not an enclosure");
    scalar_level levels[PINT_MAX_LEVELS] = {0};
    PINT_TRY(
        pint_eigenvector(&t->system, mode, pint_spectrum_mode(&list, mode), t->spare, t->error));
    PINT_TRY(measure_levels(t, h, levels));
    PINT_TRY(levels->u ? pint_response_begin(t, h->steps[1], 1, r) : pint_no_memory(t->error));
    pint_response_span(t, r, t->spare, 0, NULL);
    for (ptrdiff_t j = 0; j < r->points; j++) {
        for (int i = 1; i <= r->points; i++)
            levels->u[i] = i == j + 1;
        cycle(h, levels, 0, h->f_cycle);
        pint_copy(r->points, levels->u + 1, r->matrix + j * r->points);
    }
    return PINT_OK;
}

static pint_status refuse_size(const pint_trial *t) {
    return pint_bad_usage(t->error,
                          "--guess worst takes at most %d C-points times the unknowns of a block; "
                          "use fewer --steps, or --guess random",
                          PINT_MAX_DENSE_POINTS - 1);
}

/* Each field of the worst block's eigenvector, in each place of the state; or every unknown. */
static pint_status seed_basis(pint_trial *t, const pint_record *prediction, pint_response *r) {
    const double complex at = pint_complex(pint_get_number(prediction, "worst_real"),
                                           pint_get_number(prediction, "worst_imag"));
    const bool known = isfinite(cabs(at)) && !t->system.step.order;
    int field = t->system.stiffness.order ? t->system.stiffness.order : t->system.n;
    double complex *state = t->spare + t->n;
    if (known)
        PINT_TRY(pint_eigenvector(&t->system, (int64_t)pint_get_number(prediction, "worst_mode"),
                                  at, t->spare, t->error));
    else
        t->spare[0] = field = 1;
    for (int first = 0; first < t->n; first += field) {
        for (int i = 0; i < t->n; i++)
            state[i] = i >= first && i < first + field ? t->spare[i - first] : 0;
        if (!pint_response_span(
                t, r, state, sqrt(cabs(pint_inner_product(&t->system, t->n, state, state))), NULL))
            return refuse_size(t);
    }
    return PINT_OK;
}

/* The error that starts as vector k at C-point j + 1 alone; it serves every `period` points later
 * too. */
static bool follow_impulse(pint_trial *t, const pint_iteration *it, int k, int j, int period,
                           pint_response *r) {
    const pint_timeline *line = it->line;
    for (int64_t i = line->first; i < line->end; i++)
        for (int c = 0; c < t->n; c++)
            pint_at(line, i)[c] = i == (j + 1) * it->stride ? r->basis[(ptrdiff_t)k * t->n + c] : 0;
    it->run(it->context);
    const double size = fmax(1e-6, pint_distance(&t->system, line, NULL, 1, it->stride, true));
    double complex *coefficients = t->spare + t->n;
    for (int i = j; i < r->points; i++) {
        pint_broadcast_point(line, (i + 1) * it->stride, t->spare);
        if (!pint_response_span(t, r, t->spare, size, coefficients))
            return false;
        for (int shift = 0; i + shift < r->points; shift += period) {
            double complex *column =
                r->matrix + (ptrdiff_t)(k * r->points + j + shift) * r->most * r->points;
            cblas_zcopy(r->vectors, coefficients, 1, column + i + shift, r->points);
        }
    }
    return true;
}

/* The basis grows until the solver leads out of it no more. */
static pint_status respond_to_block(pint_trial *t, const pint_iteration *it,
                                    const pint_record *prediction, pint_response *r) {
    const pint_hierarchy *h = it->hierarchy;
    const int most = (int)pint_min(t->n, (PINT_MAX_DENSE_POINTS - 1) / h->steps[1]);
    pint_status status = pint_response_begin(t, h->steps[1], most, r);
    PINT_TRY(pint_agree(status == PINT_OK ? seed_basis(t, prediction, r) : status, t->error));
    int period = 1;
    for (int l = 1; l + 1 < h->levels; l++)
        period *= (int)h->factor[l];
    for (int k = 0; k < r->vectors; k++)
        for (int j = 0; j < period; j++)
            if (!follow_impulse(t, it, k, j, period, r))
                return refuse_size(t);
    return PINT_OK;
}

pint_status pint_guess_worst(pint_trial *t, const pint_iteration *it,
                             const pint_record *prediction) {
    const pint_timeline *line = it->line;
    pint_response r;
    if (it->hierarchy->steps[1] >= PINT_MAX_DENSE_POINTS)
        return refuse_size(t);
    PINT_TRY(pint_find_cell(&t->report->summary, "blocks")
                 ? respond_to_block(t, it, prediction, &r)
                 : respond_to_mode(t, it->hierarchy, prediction, &r));
    PINT_TRY(pint_response_peak(t, &r));
    const double size = sqrt((r.points + 1.0) *
                             creal(pint_inner_product(&t->system, t->n, t->initial, t->initial)));
    for (int64_t i = line->first; i < line->end; i++) {
        pint_copy(line->n, pint_at(it->solution, i), pint_at(line, i));
        for (ptrdiff_t k = 0; i > 0 && i % it->stride == 0 && k < r.vectors; k++)
            pint_add(line->n, size * r.matrix[k * r.points + i / it->stride - 1],
                     r.basis + k * t->n, pint_at(line, i));
    }
    return PINT_OK;
}
