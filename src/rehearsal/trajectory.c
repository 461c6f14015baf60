#include "rehearsal/trajectory.h"

#include "core/host.h"
#include "core/lapack.h"

#include <string.h>

enum { MOST_UNKNOWNS = 600 };

typedef struct measured {
    int kind; /* levels from the last that is described on are alike */
    int64_t span;
    const pint_method *method;
    double *matrices; /* NULL if a step failed */
    pint_error failure;
    struct measured *next;
} measured;

struct pint_trajectory {
    pint_arena *arena;
    pint_flow *flow;
    const pint_run *run;
    int64_t steps, calls;
    int kinds;
    double *states; /* on level 0, at every point */
    double *scales; /* the largest size of each of its numbers */
    double *root;   /* U with gram = UᵀU; or NULL */
    double *work[3];
    pint_tier tiers[PINT_MAX_LEVELS];
    measured *levels;
};

int64_t pint_trajectory_calls(const pint_trajectory *t) { return t->calls; }

static void load(const pint_blocks *self, int64_t index, int levels, pint_stack *stack,
                 pint_tier *tiers) {
    (void)index, (void)stack;
    memcpy(tiers, ((const pint_trajectory *)self->context)->tiers, (size_t)levels * sizeof *tiers);
}

static double complex label(const pint_blocks *self, int64_t index) {
    (void)self, (void)index;
    return pint_complex(NAN, NAN);
}

/* Until the first transfer the unknowns are U·u, whose 2-norm is that of the problem. */
static bool is_weighted(const pint_trajectory *t, int level) {
    return t->root && !(t->flow->transfers & ((1U << level) - 1));
}

/* a ← U·a, if its rows are those of level `to`, and a·U⁻¹ for its columns. */
static void weigh(const pint_trajectory *t, int to, int from, double *a) {
    const int rows = (int)t->flow->length[to];
    const int columns = (int)t->flow->length[from];
    if (is_weighted(t, to))
        cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, rows, columns,
                    1, t->root, rows, a, rows);
    if (is_weighted(t, from))
        cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, rows,
                    columns, 1, t->root, columns, a, rows);
}

static pint_real_matrix dense(const pint_trajectory *t, const pint_matrix *a) {
    const int parts = t->flow->parts;
    const pint_real_matrix m = {parts * a->order, parts * a->width,
                                PINT_NEW(t->arena, double, parts *parts * a->order * a->width)};
    for (int i = 0; m.at && i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            pint_put_entry(m, parts == 2, i, a->column[k], pint_matrix_value(a, k));
    return m;
}

static pint_status describe(pint_trajectory *t, pint_blocks *blocks, pint_error *error) {
    const pint_flow *flow = t->flow;
    const int n = (int)flow->length[0];
    t->root = flow->gram.order ? dense(t, &flow->gram).at : NULL;
    if (t->root)
        PINT_TRY(PINT_LAPACK(error, dpotrf, 'U', n, t->root, n));
    for (int l = 0; l < PINT_MAX_LEVELS; l++) {
        pint_tier *tier = &t->tiers[l];
        blocks->order[l] = tier->matrix.rows = tier->matrix.columns = (int)flow->length[l];
        if (!flow->prolong[l].order)
            continue;
        tier->prolong = dense(t, &flow->prolong[l]);
        tier->restriction = dense(t, &flow->restriction[l]);
        if (t->arena->failed)
            return pint_no_memory(error);
        weigh(t, l, l + 1, tier->prolong.at);
        weigh(t, l + 1, l, tier->restriction.at);
    }
    return t->arena->failed ? pint_no_memory(error) : PINT_OK;
}

static pint_status step_through(pint_trajectory *t, pint_error *error) {
    const size_t n = t->flow->length[0];
    double *u = memcpy(t->states, t->flow->initial[0], n * sizeof *u);
    for (int64_t i = 0; i <= t->steps; i++, u += n) {
        if (i)
            PINT_TRY(t->flow->step(t->flow->context, 0, i - 1, i, memcpy(u, u - n, n * sizeof *u),
                                   error));
        for (size_t k = 0; k < n; k++)
            t->scales[k] = fmax(t->scales[k], fabs(u[k]));
        if (!isfinite(cblas_dasum((int)n, u, 1)))
            return pint_bad_data(error,
                                 "the fine solution overflows in step %lld; take shorter steps, or "
                                 "a stable method",
                                 (long long)i);
    }
    t->calls = t->steps;
    return PINT_OK;
}

pint_status pint_trajectory_open(pint_arena *arena, pint_flow *flow, int64_t steps,
                                 const pint_spectrum *spectrum, const pint_run *run,
                                 pint_blocks *blocks, pint_trajectory **opened, pint_error *error) {
    size_t longest = 0;
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        longest = flow->length[l] > longest ? flow->length[l] : longest;
    const double n = (double)longest;
    if (n > MOST_UNKNOWNS)
        return pint_bad_usage(error,
                              "--step: a linearisation along the run takes at most %d real "
                              "unknowns, and this has %.0f; pass a coarser mesh, or use `forecast`",
                              MOST_UNKNOWNS, n);
    PINT_TRY(pint_require_memory(5 * (double)steps * n * n * sizeof(double),
                                 "the linearisation along the run", error));
    pint_trajectory *t = *opened = PINT_NEW(arena, pint_trajectory, 1);
    if (!t)
        return pint_no_memory(error);
    *t = (pint_trajectory){
        arena,
        flow,
        run,
        steps,
        .kinds = (int)pint_max(spectrum->given.function_count, spectrum->given.transfer_count + 1),
        .states = pint_alloc(arena, (size_t)steps + 1, flow->length[0] * sizeof(double)),
        .scales = PINT_NEW(arena, double, longest),
        .work = {PINT_NEW(arena, double, longest), PINT_NEW(arena, double, longest),
                 PINT_NEW(arena, double, longest)}};
    *blocks = (pint_blocks){.count = 1,
                            .transfers = flow->transfers,
                            .source = spectrum,
                            .context = t,
                            .load = load,
                            .label = label};
    PINT_TRY(arena->failed ? pint_no_memory(error) : describe(t, blocks, error));
    if (spectrum->source.step)
        PINT_TRY(pint_announce(
            run,
            pint_text(
                arena,
                "Linearising along the run takes %.0f calls of your step on the finest level, "
                "and up to as many again on the others. A coarser mesh is cheaper.",
                (double)steps * (2 * (double)flow->length[0] + 1)),
            error));
    return step_through(t, error);
}

/* The restriction of the fine solution. */
static const double *state_on(const pint_trajectory *t, int level, int64_t point) {
    memcpy(t->work[0], t->states + (size_t)point * t->flow->length[0],
           t->flow->length[0] * sizeof(double));
    for (int l = 0; l < level; l++) {
        pint_flow_restrict(t->flow, l, t->work[0], t->work[1]);
        memcpy(t->work[0], t->work[1], t->flow->length[l + 1] * sizeof(double));
    }
    return t->work[0];
}

static pint_status differentiate(pint_trajectory *t, int level, int64_t from, int64_t to,
                                 double *matrix, pint_error *error) {
    const pint_flow *flow = t->flow;
    const size_t n = flow->length[level];
    const double *u = state_on(t, level, from);
    const double largest = t->scales[cblas_idamax((int)flow->length[0], t->scales, 1)];
    const bool own_scales = !(flow->transfers & ((1U << level) - 1));
    for (size_t j = 0; j < n; j++) {
        /* An unknown in small units keeps them, unless it may just be near zero. */
        const double scale = own_scales ? fmax(t->scales[j], 1e-2 * largest) : largest;
        const double h = cbrt(flow->epsilon) * (scale > 0 ? scale : 1);
        double *sides[] = {matrix + j * n, t->work[2]};
        for (int side = 0; side < 2; side++) {
            memcpy(sides[side], u, n * sizeof *u);
            sides[side][j] += side ? -h : h;
            t->calls++;
            PINT_TRY(flow->step(flow->context, level, from, to, sides[side], error));
        }
        for (size_t i = 0; i < n; i++)
            sides[0][i] = (sides[0][i] - sides[1][i]) / (2 * h);
    }
    weigh(t, level, level, matrix);
    return PINT_OK;
}

static pint_status measure(pint_trajectory *t, int level, measured *own) {
    const size_t size = t->flow->length[level] * t->flow->length[level];
    const int64_t count = t->steps / own->span;
    double *matrices = pint_alloc(t->arena, (size_t)count, size * sizeof(double));
    for (int64_t i = 0; matrices && i < count; i++) {
        PINT_TRY(pint_report_progress(t->run, (double)i / (double)count, &own->failure));
        PINT_TRY(differentiate(t, level, i * own->span, (i + 1) * own->span,
                               matrices + (size_t)i * size, &own->failure));
    }
    own->matrices = matrices;
    return matrices ? PINT_OK : pint_no_memory(&own->failure);
}

pint_status pint_linearise(pint_schedule *schedule, int levels, const int64_t *factors,
                           const pint_method *const *methods, pint_error *error) {
    pint_trajectory *t = schedule->trajectory;
    const bool by_methods = t->flow->methods && methods;
    if (by_methods)
        t->flow->methods = methods;
    for (int64_t l = 0, span = 1; l < levels; span *= l + 1 < levels ? factors[l] : 1, l++) {
        const measured key = {(int)pint_min(l, t->kinds - 1), span,
                              .method = by_methods ? methods[l] : NULL, .next = t->levels};
        measured *own = t->levels;
        while (own && (own->kind != key.kind || own->span != span || own->method != key.method))
            own = own->next;
        if (!own) {
            own = PINT_NEW(t->arena, measured, 1);
            if (!own)
                return pint_no_memory(error);
            *own = key;
            t->levels = own;
            own->failure.status = measure(t, (int)l, own);
        }
        if (!own->matrices)
            return pint_fail(error, own->failure.status, "%s", own->failure.message);
        schedule->steps[l] = own->matrices;
    }
    return PINT_OK;
}
