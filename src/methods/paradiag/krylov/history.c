/* GMRES on a state of each block, where the steps are all alike. */
#include "methods/paradiag/krylov/history.h"

#include "core/host.h"
#include "methods/paradiag/krylov/gmres.h"

#include <string.h>

enum { LEAST_ITERATIONS = 10, MOST_ROUNDS = 8 };
static const double LEAST_WEIGHT = 1e-3; /* so that rounding in other blocks does not show */
static const double WORK_ON_WEIGHTS = 5e7;

pint_status pint_open_gmres(pint_prediction *p, pint_arena *arena, pint_gmres *g) {
    const int limit = pint_gmres_limit((double)g->length);
    if (limit < LEAST_ITERATIONS)
        return pint_bad_usage(p->error,
                              "each vector of GMRES would have %s numbers, which is too many to "
                              "keep; use a coarser mesh%s",
                              pint_short((double)g->length),
                              p->spectrum->schedule ? " or fewer steps" : "");
    g->most = g->most ? (int)pint_min(g->most, limit) : limit;
    pint_gmres_open(arena, g);
    return arena->failed ? pint_no_memory(p->error) : PINT_OK;
}

pint_status pint_run_gmres(pint_prediction *p, pint_gmres *g, pint_residuals *log) {
    for (pint_gmres_begin(g); g->reduction > p->timing.tol && g->count < g->most;) {
        PINT_TRY(pint_report_progress(&p->run, (double)g->count / g->most, p->error));
        pint_gmres_step(g);
        log->values[g->count - 1] = g->reduction;
    }
    log->count = g->count;
    log->reached = g->reduction <= p->timing.tol && isfinite(g->first);
    return PINT_OK;
}

static int64_t block_count(const pint_corner *c) { return c->p->spectrum->blocks->count; }

/* y = a·x on each block, which has `parts` vectors, or as many as its order if that is 0. */
static void multiply_all(const pint_corner *c, int which, bool transposed, int parts,
                         const double *x, double *y) {
    for (int64_t b = 0; b < block_count(c); b++) {
        const int n = c->order[b];
        const int own = parts ? parts : n;
        const int64_t at = parts ? c->vector_at[b] * parts : c->matrix_at[b];
        memset(y + at, 0, (size_t)(n * own) * sizeof *y);
        pint_block_product(n, own, 1, c->matrices[which] + c->matrix_at[b], transposed, x + at,
                           y + at);
    }
}

static void apply_to_run(const void *context, const double *x, double *y) {
    multiply_all(context, PINT_EXCESS, false, pint_corner_parts(context), x, y);
}

static double weigh_run(const void *context, const double *x, double *y) {
    const pint_corner *c = context;
    const int parts = pint_corner_parts(c);
    double sum = 0;
    multiply_all(c, PINT_GRAM_ROOT, true, parts, x, c->start); /* which GMRES has copied */
    for (int64_t i = 0; i < c->vector_at[block_count(c)] * parts; i++)
        sum += c->start[i] * c->start[i];
    multiply_all(c, PINT_GRAM_ROOT, false, parts, c->start, y);
    return sqrt(sum);
}

pint_status pint_follow_gmres(const pint_corner *c, pint_residuals *log) {
    pint_gmres g = {c->vector_at[block_count(c)] * pint_corner_parts(c), pint_corner_parts(c) == 2,
                    .apply = apply_to_run, .weigh = weigh_run, .context = c};
    PINT_TRY(pint_open_gmres(c->p, &c->p->arena, &g));
    memcpy(g.basis, c->start, (size_t)g.length * sizeof *g.basis);
    return pint_run_gmres(c->p, &g, log);
}

static void apply_to_matrices(const void *context, const double *x, double *y) {
    multiply_all(context, PINT_EXCESS, false, 0, x, y);
}

/* GMRES from a weighted identity on each block has the residuals weight·p(T), and every polynomial
 * with p(0) = 1 gives a bound ‖p(T)‖. */
typedef struct fit {
    const pint_corner *c;
    pint_gmres g;
    double *weights;
    double *norms, *before; /* ‖p(T)‖ by block, at this degree and the one before */
    double *work;
    double least_before; /* the weighted mean of those, below which no polynomial gets */
} fit;

static double measure_polynomial(fit *f) {
    const pint_corner *c = f->c;
    double *former = f->before;
    f->before = f->norms;
    f->norms = former;
    double largest = 0;
    for (int64_t b = 0; b < block_count(c); b++) {
        f->norms[b] = pint_block_norm(c->order[b], f->g.direction + c->matrix_at[b], f->work) *
                      f->g.first * f->g.reduction / f->weights[b];
        largest = f->norms[b] <= largest ? largest : f->norms[b];
    }
    return largest * c->p->spectrum->range_factor;
}

static pint_status fit_once(fit *f, pint_residuals *bounds) {
    const pint_corner *c = f->c;
    pint_prediction *p = c->p;
    for (int64_t b = 0; b < block_count(c); b++)
        for (int i = 0; i < c->order[b] * c->order[b]; i++)
            f->g.basis[c->matrix_at[b] + i] = i % (c->order[b] + 1) ? 0 : f->weights[b];
    pint_gmres_begin(&f->g);
    double bound = 1;
    for (int k = 0; k < f->g.most && bound > p->timing.tol; k++) {
        PINT_TRY(pint_report_progress(&p->run, (double)k / f->g.most, p->error));
        f->least_before = f->g.reduction;
        pint_gmres_step(&f->g);
        bound = fmin(fmin(bound, measure_polynomial(f)), k < bounds->count ? bounds->values[k] : 1);
        bounds->values[k] = bound;
    }
    bounds->count = f->g.count;
    bounds->reached = bound <= p->timing.tol;
    return PINT_OK;
}

/* Lawson's (1961) reweighting moves the fit of one degree less towards the minimax one. */
static void reweigh(const fit *f) {
    double largest = DBL_MIN;
    for (int64_t b = 0; b < block_count(f->c); b++)
        largest = fmax(largest, f->weights[b] *= sqrt(f->before[b]));
    for (int64_t b = 0; b < block_count(f->c); b++)
        f->weights[b] = fmax(LEAST_WEIGHT, f->weights[b] / largest);
}

pint_status pint_bound_gmres(const pint_corner *c, pint_residuals *bounds) {
    pint_prediction *p = c->p;
    const int64_t count = block_count(c);
    const int64_t widest = 2 * (int64_t)p->spectrum->blocks->order[0];
    fit f = {c,
             {c->matrix_at[count], .apply = apply_to_matrices, .context = c},
             PINT_NEW(&p->arena, double, count),
             PINT_NEW(&p->arena, double, count),
             PINT_NEW(&p->arena, double, count),
             .work = PINT_NEW(&p->arena, double, widest *(widest + 6))};
    PINT_TRY(pint_open_gmres(p, &p->arena, &f.g));
    for (int64_t b = 0; b < count; b++)
        f.weights[b] = 1;
    double spent = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        PINT_TRY(fit_once(&f, bounds));
        spent += (double)f.g.length * bounds->count * (double)(bounds->count + widest);
        if (!bounds->reached || count == 1 || spent > WORK_ON_WEIGHTS ||
            f.least_before > pint_modal_tolerance(p))
            break;
        reweigh(&f);
    }
    return PINT_OK;
}
