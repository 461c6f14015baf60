#include "methods/mgrit/powers.h"

#include "methods/mgrit/blocks/job.h"
#include "methods/mgrit/power_analysis.h"
#include "methods/mgrit/search.h"

enum { WITNESS_POINTS = 4096 };

/* Multiplications of vectors, for one power; infinite if it cannot be done. */
typedef struct effort {
    double riccati, lanczos; /* for its norm */
    double test;             /* for a decision by Riccati's test */
    double witness;          /* for a few steps of Lanczos's method on one vector */
} effort;

static effort effort_on_modes(const pint_powers *p, const pint_circuit *single, int k) {
    const pint_hierarchy *h = p->hierarchy;
    const pint_spectrum *s = p->sweep.spectrum;
    const double vectors = s->kind == PINT_REGION ? 500 : (double)s->count / 4;
    double one_test = k * single->registers > PINT_MAX_REGISTERS ? INFINITY : 0;
    double per_point = 0;
    for (int l = 1; l <= single->top; l++) {
        const double joins = l < single->top ? 1.5 * log2((double)h->factor[l])
                                             : fmin(16, 2 + log2((double)h->steps[l]));
        one_test += 5 * joins * pow(k * (single->steps[l].ports - 0.5), 3);
        per_point += (single->steps[l].operation_count + single->steps[l].registers + 4.0) /
                     (double)pint_span(h, l);
    }
    const double top_steps = (double)h->steps[single->top];
    const bool slow = top_steps / sqrt(k) > PINT_MOST_LANCZOS_STEPS || h->steps[1] > (1 << 18);
    return (effort){one_test * (vectors + 40),
                    slow ? INFINITY
                         : 2 * k * (double)h->steps[1] * per_point *
                               (8 * vectors + 3 * (12 + top_steps / sqrt(k))),
                    one_test * (vectors / 4 + 4),
                    10 * k * (double)pint_min(h->steps[1], WITNESS_POINTS) * per_point};
}

static pint_status find_effort(const pint_powers *p, int k, effort *e, pint_error *error) {
    pint_arena scratch = {0};
    pint_circuit single;
    const pint_status status =
        pint_circuit_compile(&scratch, p->hierarchy, PINT_ERROR_PROPAGATOR, 1, &single, error);
    *e = (effort){INFINITY, INFINITY, INFINITY, INFINITY};
    if (status == PINT_OK && p->sweep.spectrum->blocks) {
        pint_block_job job;
        pint_block_job_begin(&job, p->hierarchy, p->sweep.spectrum->blocks,
                             p->sweep.ladder->paired);
        e->riccati = pint_task_work(&job, &single, PINT_RICCATI_TASK, k);
        e->lanczos = pint_task_work(&job, &single, PINT_LANCZOS_TASK, k);
        e->test = pint_task_work(&job, &single, PINT_DECISION_TASK, k);
    } else if (status == PINT_OK) {
        *e = effort_on_modes(p, &single, k);
    }
    if (p->proven_only)
        e->lanczos = INFINITY;
    return pint_leave(&scratch, status == PINT_BAD_USAGE ? PINT_OK : status);
}

void pint_powers_note(pint_powers *p, int known, double norm) {
    p->norm[known] = fmin(p->norm[known], norm);
    for (int k = known + 1; k <= PINT_MOST_POWERS; k++)
        p->norm[k] = fmin(p->norm[k], p->norm[known] * p->norm[k - known]);
}

/* With point 0, which a solver does not iterate on, E is nilpotent one step later. */
static double nilpotence(const pint_hierarchy *h) {
    pint_hierarchy longer = *h;
    longer.steps[1] += !pint_is_endless(h);
    return pint_finite_termination(&longer);
}

void pint_powers_begin(pint_powers *p, const pint_sweep *sweep, const pint_hierarchy *h,
                       double factor, double budget) {
    p->sweep = *sweep;
    p->hierarchy = h;
    p->budget = budget;
    p->sources = 0;
    p->proven_only = p->hasty = false;
    const double last = nilpotence(h);
    for (int k = 0; k <= PINT_MOST_POWERS; k++)
        p->norm[k] = k >= last ? 0 : pow(factor, k);
}

static pint_status sweep_with(const pint_powers *p, const pint_analysis *analysis, double *value,
                              pint_error *error) {
    pint_sweep sweep = p->sweep;
    pint_peak peak = {0};
    sweep.analysis = analysis;
    const pint_status status = pint_sweep_maximum(&sweep, &peak, NULL, error);
    *value = peak.value;
    return status;
}

static pint_status sweep_blocks(const pint_powers *p, pint_arena *arena, pint_task task,
                                double per_octave, double *value, pint_error *error) {
    pint_block_job job;
    pint_block_job_begin(&job, p->hierarchy, p->sweep.spectrum->blocks, p->sweep.ladder->paired);
    job.per_octave = fmin(job.per_octave, per_octave);
    job.analysis.enough = task.kind == PINT_DECISION_TASK;
    PINT_TRY(pint_block_job_add(arena, &job, task, error));
    return sweep_with(p, &job.analysis, value, error);
}

static pint_status find_norm(const pint_powers *p, pint_arena *arena, int k, bool riccati,
                             double per_octave, double *norm, pint_error *error) {
    if (p->sweep.spectrum->blocks)
        return sweep_blocks(p, arena,
                            (pint_task){riccati ? PINT_RICCATI_TASK : PINT_LANCZOS_TASK, .power = k,
                                        .guess = p->norm[k]},
                            per_octave, norm, error);
    pint_power_job job = {.guess = p->norm[k], .per_octave = per_octave};
    if (!riccati)
        job.lanczos =
            (pint_lanczos_aim){k, PINT_MOST_LANCZOS_STEPS, .points = p->hierarchy->steps[1] + 1};
    const bool few = p->sweep.spectrum->count < 40;
    if (riccati)
        PINT_TRY(pint_depths_compile(arena, p->hierarchy, PINT_ERROR_PROPAGATOR, k, few, &job.whole,
                                     error));
    /* A test of the first power costs 1/k³ as much, and excuses most modes. */
    if (!riccati || (k > 1 && p->sweep.spectrum->count > PINT_BATCH))
        PINT_TRY(pint_depths_compile(arena, p->hierarchy, PINT_ERROR_PROPAGATOR, 1, few,
                                     &job.single, error));
    pint_ask_for_norm(&job);
    /* The first samples may all be stiff, with tiny norms that are dear to find and never last. */
    if (riccati && p->sweep.spectrum->kind != PINT_REGION &&
        p->sweep.spectrum->count > PINT_BATCH) {
        job.limit = 1e-14 * fmin(1, p->norm[k]);
        PINT_TRY(sweep_with(p, &job.analysis, norm, error));
        if (*norm > job.limit)
            return PINT_OK;
        job.limit = 0;
    }
    return sweep_with(p, &job.analysis, norm, error);
}

pint_status pint_powers_find_on_grid(pint_powers *p, int k, double per_octave, pint_error *error) {
    if (k <= 1 || p->norm[k] == 0 || isinf(p->norm[1]))
        return PINT_OK;
    effort e;
    PINT_TRY(find_effort(p, k, &e, error));
    pint_power_source source =
        e.riccati <= fmax(e.lanczos, p->sweep.spectrum->blocks ? p->budget / 8 : 1e7)
            ? PINT_BY_RICCATI
            : PINT_BY_LANCZOS;
    if (fmin(e.riccati, e.lanczos) > p->budget)
        source = PINT_BY_PRODUCTS;
    p->sources |= 1U << source;
    if (source == PINT_BY_PRODUCTS)
        return PINT_OK;
    pint_arena scratch = {0};
    double norm = 0;
    PINT_TRY(pint_leave(
        &scratch, find_norm(p, &scratch, k, source == PINT_BY_RICCATI, per_octave, &norm, error)));
    pint_powers_note(p, k, norm);
    return PINT_OK;
}

pint_status pint_powers_find(pint_powers *p, int k, pint_error *error) {
    return pint_powers_find_on_grid(p, k, PINT_FINE_GRID, error);
}

pint_status pint_powers_roughly(const pint_powers *p, int k, double per_octave, double *norm,
                                pint_error *error) {
    effort e = {0};
    *norm = INFINITY;
    if (isfinite(p->budget))
        PINT_TRY(find_effort(p, k, &e, error));
    pint_arena scratch = {0};
    return e.riccati > p->budget / 8
               ? PINT_OK
               : pint_leave(&scratch, find_norm(p, &scratch, k, true, per_octave, norm, error));
}

static pint_power_source decider(const pint_powers *p, const effort *e) {
    const bool on_blocks = p->sweep.spectrum->blocks;
    const double patience = on_blocks ? p->budget / 8 : 1e7;
    if (e->test <= p->budget && !((on_blocks || p->hasty) && e->test > fmax(e->lanczos, patience)))
        return PINT_BY_RICCATI;
    return e->lanczos <= p->budget ? PINT_BY_LANCZOS : PINT_BY_PRODUCTS;
}

pint_status pint_powers_price(const pint_powers *p, int k, double *price, pint_error *error) {
    effort e;
    PINT_TRY(find_effort(p, k, &e, error));
    *price = (double[]){e.test, e.lanczos, INFINITY}[decider(p, &e)];
    return PINT_OK;
}

pint_status pint_powers_can_decide(const pint_powers *p, int k, bool *can, pint_error *error) {
    double price = 0;
    PINT_TRY(pint_powers_price(p, k, &price, error));
    *can = isfinite(price);
    return PINT_OK;
}

pint_status pint_powers_can_prove(const pint_powers *p, int k, bool *can, pint_error *error) {
    effort e;
    PINT_TRY(find_effort(p, k, &e, error));
    *can = decider(p, &e) == PINT_BY_RICCATI;
    return PINT_OK;
}

static pint_status decide_on_modes(const pint_powers *p, pint_arena *arena, int k, double limit,
                                   const effort *e, double *above, pint_error *error) {
    const pint_hierarchy *h = p->hierarchy;
    const pint_power_source source = decider(p, e);
    pint_power_job job = {.single.hierarchy = h, .lanczos.power = k, .limit = limit};
    if (source != PINT_BY_PRODUCTS)
        PINT_TRY(
            pint_depths_compile(arena, h, PINT_ERROR_PROPAGATOR, 1, false, &job.single, error));
    if (source == PINT_BY_LANCZOS || (source == PINT_BY_RICCATI && 20 * e->witness < e->test))
        job.lanczos = (pint_lanczos_aim){
            k, PINT_MOST_LANCZOS_STEPS,
            .points =
                pint_min(h->steps[1], source == PINT_BY_LANCZOS ? INT32_MAX : WITNESS_POINTS) + 1};
    int factor = k / 2;
    while (factor > 1 && k % factor)
        factor--;
    if (source == PINT_BY_RICCATI && factor > 1)
        PINT_TRY(pint_depths_compile(arena, h, PINT_ERROR_PROPAGATOR, factor, false, &job.factor,
                                     error));
    if (source == PINT_BY_RICCATI)
        PINT_TRY(pint_depths_compile(arena, h, PINT_ERROR_PROPAGATOR, k, false, &job.whole, error));
    pint_ask_for_decision(&job);
    return sweep_with(p, &job.analysis, above, error);
}

pint_status pint_powers_decide(const pint_powers *p, int k, double limit, bool *below,
                               pint_power_source *source, pint_error *error) {
    effort e = {INFINITY, INFINITY, INFINITY, INFINITY};
    if (p->budget > 0)
        PINT_TRY(find_effort(p, k, &e, error));
    *source = decider(p, &e);
    pint_arena scratch = {0};
    double value = INFINITY;
    pint_status status = PINT_OK;
    if (!p->sweep.spectrum->blocks)
        status = decide_on_modes(p, &scratch, k, limit, &e, &value, error);
    else if (*source != PINT_BY_PRODUCTS)
        status = sweep_blocks(
            p, &scratch,
            (pint_task){*source == PINT_BY_RICCATI ? PINT_DECISION_TASK : PINT_LANCZOS_TASK,
                        .power = k, .guess = limit},
            INFINITY, &value, error);
    *below = p->sweep.spectrum->blocks && *source == PINT_BY_LANCZOS ? value <= limit : value <= 0;
    return pint_leave(&scratch, status);
}
