#include "methods/mgrit/powers.h"

#include "methods/mgrit/bounds.h"
#include "methods/mgrit/search.h"

/* A solver whose error grows so much has lost its digits, so later powers are not worth finding. */
static const double HOPELESS_GROWTH = 1e10;

typedef struct power_job {
    pint_norm norm;
    int power;
    double guess;
} power_job;

static void by_riccati(const void *context, const pint_modes *modes, const double *floors,
                       void *workspace, double (*values)[PINT_BATCH]) {
    const power_job *job = context;
    int positions[PINT_BATCH];
    double guesses[PINT_BATCH];
    int count = 0;
    pint_evaluate_formula(job->norm.hierarchy, PINT_F_INEQUALITY, modes, guesses);
    for (int i = 0; i < modes->count; i++) {
        values[0][i] = 0;
        guesses[i] = fmin(pow(guesses[i], job->power), job->guess * (1 + 0.01 * atan(guesses[i])));
        if (!pint_propagator_vanishes(job->norm.hierarchy, modes, i))
            positions[count++] = i;
    }
    pint_search_norms(&(pint_search){&job->norm, modes, guesses, false, workspace}, positions,
                      count, floors, values[0]);
}

static void by_lanczos(const void *context, const pint_modes *modes, const double *floors,
                       void *workspace, double (*values)[PINT_BATCH]) {
    static PINT_LANCZOS_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_lanczos_kernel);
    const power_job *job = context;
    kernels[modes->backend](&job->norm, job->power, modes,
                            floors ? fmax(0, *floors) : PINT_NO_FIGURE, workspace, values[0]);
}

/* Multiplications for four modes at once; they vary by less than the two methods differ. */
static pint_power_source choose(const pint_powers *p, const pint_circuit *single, int k) {
    const pint_hierarchy *h = p->hierarchy;
    const pint_spectrum *s = p->sweep.spectrum;
    const double vectors = s->kind == PINT_REGION ? 500 : (double)s->count / 4;
    double riccati = 0;
    double per_point = 0;
    for (int l = 1; l <= single->top; l++) {
        const double joins = l < single->top ? 1.5 * log2((double)h->factor[l])
                                             : fmin(16, 2 + log2((double)h->steps[l]));
        riccati += 5 * joins * pow(k * (single->steps[l].ports - 0.5), 3) * (vectors + 40);
        per_point += (single->steps[l].operation_count + single->steps[l].registers + 4.0) /
                     (double)pint_span(h, l);
    }
    const double top_steps = (double)h->steps[single->top];
    const double lanczos = top_steps / sqrt(k) > PINT_MOST_LANCZOS_STEPS || h->steps[1] > (1 << 18)
                               ? INFINITY
                               : 2 * k * (double)h->steps[1] * per_point *
                                     (8 * vectors + 3 * (12 + top_steps / sqrt(k)));
    if (k * single->registers > PINT_MAX_REGISTERS)
        riccati = INFINITY;
    if (fmin(riccati, lanczos) > p->budget)
        return PINT_BY_PRODUCTS;
    return riccati <= fmax(lanczos, 1e7) ? PINT_BY_RICCATI : PINT_BY_LANCZOS;
}

/* A power is at most the product of two that make it up. */
static void take_products(pint_powers *p, int known) {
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
    p->proven_only = false;
    const double last = nilpotence(h);
    for (int k = 0; k <= PINT_MOST_POWERS; k++)
        p->norm[k] = k >= last ? 0 : pow(factor, k);
}

static pint_status sweep_power(pint_powers *p, const pint_analysis *analysis, int k,
                               pint_error *error) {
    pint_sweep sweep = p->sweep;
    pint_peak peak;
    sweep.analysis = analysis;
    PINT_TRY(pint_sweep_maximum(&sweep, &peak, NULL, error));
    p->norm[k] = fmin(p->norm[k], peak.value);
    take_products(p, k);
    return PINT_OK;
}

static pint_status find_on_blocks(pint_powers *p, pint_arena *arena, const pint_circuit *single,
                                  int k, pint_power_source *source, pint_error *error) {
    pint_block_job job;
    pint_block_job_begin(&job, p->hierarchy, p->sweep.spectrum->blocks, p->sweep.ladder->paired);
    const double riccati = pint_task_work(&job, single, PINT_RICCATI_TASK, k);
    const double lanczos =
        p->proven_only ? INFINITY : pint_task_work(&job, single, PINT_LANCZOS_TASK, k);
    *source = riccati <= fmax(lanczos, p->budget / 8) ? PINT_BY_RICCATI : PINT_BY_LANCZOS;
    if (fmin(riccati, lanczos) > p->budget) {
        *source = PINT_BY_PRODUCTS;
        return PINT_OK;
    }
    PINT_TRY(pint_block_job_add(
        arena, &job,
        (pint_task){*source == PINT_BY_RICCATI ? PINT_RICCATI_TASK : PINT_LANCZOS_TASK, .power = k,
                    .guess = p->norm[k]},
        error));
    return sweep_power(p, &job.analysis, k, error);
}

static pint_status find(pint_powers *p, pint_arena *arena, int k, pint_power_source *source,
                        pint_error *error) {
    power_job job = {.norm.hierarchy = p->hierarchy, .power = k, .guess = p->norm[k]};
    PINT_TRY(pint_circuit_compile(arena, p->hierarchy, PINT_ERROR_PROPAGATOR, 1, &job.norm.circuit,
                                  error));
    if (p->sweep.spectrum->blocks)
        return find_on_blocks(p, arena, &job.norm.circuit, k, source, error);
    *source = choose(p, &job.norm.circuit, k);
    if (*source == PINT_BY_PRODUCTS)
        return PINT_OK;
    const bool riccati = *source == PINT_BY_RICCATI;
    if (riccati)
        PINT_TRY(pint_circuit_compile(arena, p->hierarchy, PINT_ERROR_PROPAGATOR, k,
                                      &job.norm.circuit, error));
    const pint_analysis analysis = {.figures = 1,
                                    .context = &job,
                                    .workspace = riccati ? pint_riccati_workspace(&job.norm)
                                                         : pint_lanczos_workspace(&job.norm),
                                    .prunes = true,
                                    .costly = true,
                                    .very_costly = true,
                                    .evaluate = riccati ? by_riccati : by_lanczos};
    return sweep_power(p, &analysis, k, error);
}

static pint_status find_source(pint_powers *p, int k, pint_power_source *source,
                               pint_error *error) {
    pint_arena scratch = {0};
    *source = PINT_BY_RICCATI;
    return k <= 1 || p->norm[k] == 0 || isinf(p->norm[1])
               ? PINT_OK
               : pint_leave(&scratch, find(p, &scratch, k, source, error));
}

pint_status pint_powers_find(pint_powers *p, int k, pint_error *error) {
    pint_power_source source = PINT_BY_RICCATI;
    PINT_TRY(find_source(p, k, &source, error));
    p->sources |= 1U << source;
    return PINT_OK;
}

static int first_below(const pint_powers *p, double tol) {
    int k = 1;
    while (k <= PINT_MOST_POWERS && p->norm[k] > tol)
        k++;
    return k;
}

pint_status pint_powers_count(pint_powers *p, double tol, double *count, pint_error *error) {
    enum { MOST_TRIALS = 12 };
    int low = 1; /* its norm is sharp, and above tol */
    int affordable = PINT_MOST_POWERS;
    for (int trial = 0; trial < MOST_TRIALS && p->norm[low] < HOPELESS_GROWTH; trial++) {
        const int high = first_below(p, tol);
        /* Where the logarithm of the norm would cross, if it were straight. */
        const double share = high > PINT_MOST_POWERS || p->norm[high] == 0 || p->norm[low] >= 1
                                 ? 0.5
                                 : log(p->norm[low] / tol) / log(p->norm[low] / p->norm[high]);
        const int k = (int)pint_min(pint_min(high - 1, affordable),
                                    pint_min(4 * low + 4, low + (int)ceil((high - low) * share)));
        if (k <= low)
            break;
        pint_power_source source = PINT_BY_RICCATI;
        PINT_TRY(find_source(p, k, &source, error));
        if (source == PINT_BY_PRODUCTS) {
            affordable = low + (k - low) * 2 / 3;
            continue;
        }
        p->sources |= 1U << source;
        low = p->norm[k] > tol ? k : low;
    }
    const int k = first_below(p, tol);
    *count = fmin(k <= PINT_MOST_POWERS ? k : pint_iterations_to(tol, p->norm[1]),
                  pint_finite_termination(p->hierarchy));
    return PINT_OK;
}

static double mean_square(const pint_powers *p, const double *factors, int k, double unit) {
    const int64_t modes = p->sweep.spectrum->count;
    double sum = 0;
    for (int64_t i = 0; i < modes; i++)
        sum += pow(fmin(p->norm[k], pow(factors[i], k)) / unit, 2);
    return sum / (double)modes;
}

static pint_status count_typical(pint_powers *p, pint_arena *arena, double tol, double *count,
                                 pint_error *error) {
    pint_bounds bounds;
    PINT_TRY(pint_bounds_prepare(arena, p->hierarchy,
                                 (pint_bounds_request){.wanted = PINT_BOUND_BIT(PINT_EXACT),
                                                       .blocks = p->sweep.spectrum->blocks,
                                                       .paired = p->sweep.ladder->paired},
                                 &bounds, error));
    double *factors = PINT_NEW(arena, double, p->sweep.spectrum->count);
    if (!factors)
        return pint_no_memory(error);
    pint_sweep sweep = p->sweep;
    sweep.analysis = &bounds.analysis;
    PINT_TRY(pint_sweep_values(&sweep, factors, NULL, error));
    while (*count > 1 && *count <= PINT_MOST_POWERS &&
           mean_square(p, factors, (int)*count - 1, tol) <= 1)
        --*count;
    return PINT_OK;
}

pint_status pint_powers_count_typical(pint_powers *p, double tol, double worst, double *count,
                                      pint_error *error) {
    pint_arena scratch = {0};
    *count = worst;
    return pint_leave(&scratch, count_typical(p, &scratch, tol, count, error));
}
