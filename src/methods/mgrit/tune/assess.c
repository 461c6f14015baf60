#include "methods/mgrit/tune/assess.h"

#include "methods/mgrit/bounds.h"
#include "methods/mgrit/count.h"
#include "sweep/representatives.h"

enum { ACTIVE_BLOCKS = 16, FEW_BLOCKS = 96, LONGEST_TRAIL = 200, ROUGH_GRID = 32 };

/* In cycles of a core, and in multiplications of vectors. */
static const double QUICK_TRAIL = 3e6;
static const double COUNT_BUDGET = 4e8;

/* A candidate as the sweep takes it. */
typedef struct setup {
    pint_arena arena;
    pint_method *opened[PINT_MAX_LEVELS];
    pint_ladder ladder;
    pint_blocks whole, blocks;
    pint_spectrum view;
    pint_sweep sweep;
    double range_factor;
} setup;

static pint_status close_setup(setup *s, pint_candidate *c, pint_status status) {
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        pint_method_free(s->opened[l]);
    if (status == PINT_BAD_DATA || status == PINT_BAD_USAGE || status == PINT_FAILED) {
        c->estimate = c->iterations = c->time = INFINITY;
        status = PINT_OK;
    }
    return pint_leave(&s->arena, status);
}

/* A kernel on blocks needs only the tableaux, which spares the series of the stability functions.
 */
static pint_status open_ladder(setup *s, const pint_candidate *c, bool tableaux_only,
                               pint_error *error) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_method *methods[PINT_MAX_LEVELS] = {c->lineup->methods[0]};
    for (int l = 1; l < h->levels; l++) {
        methods[l] = c->lineup->methods[l];
        if (!c->designed[l].stages)
            continue;
        pint_method *light = tableaux_only ? PINT_NEW(&s->arena, pint_method, 1) : NULL;
        if (light) {
            light->name = "the designed stepper";
            pint_sdirk_tableau(&c->designed[l], &light->tableau);
        } else {
            PINT_TRY(pint_method_open(pint_sdirk_name(&s->arena, &c->designed[l]), &s->opened[l],
                                      error));
        }
        methods[l] = light ? light : s->opened[l];
    }
    if (s->arena.failed)
        return pint_no_memory(error);
    PINT_TRY(pint_ladder_build(&s->arena, h->levels, methods[0] && !tableaux_only ? methods : NULL,
                               h->factor, &s->ladder, error));
    for (int l = 0; tableaux_only && methods[0] && l < h->levels; l++) {
        s->ladder.rungs[l].method = methods[l];
        s->ladder.split |= methods[l]->form == PINT_IMEX;
        s->ladder.paired = methods[0]->form == PINT_BDF2;
        s->ladder.given = false;
    }
    return PINT_OK;
}

static bool has_blocks(const pint_space *space, const pint_candidate *c) {
    return c->halvings || space->analysed->blocks;
}

static pint_status open_blocks(setup *s, const pint_space *space, const pint_candidate *c,
                               pint_sample_size size, pint_error *error) {
    const pint_spectrum *problem = space->problem;
    const pint_blocks *base = space->analysed->blocks;
    if (c->halvings && problem->kind == PINT_MODEL) {
        PINT_TRY(pint_blocks_of_aliases(&s->arena, problem, c->halvings, &s->whole, error));
    } else if (c->halvings) {
        PINT_TRY(pint_blocks_of_matrices(
            &s->arena, problem,
            (pint_splitting){c->hierarchy.levels, c->halvings, PINT_MAX_BLOCK_ORDER, false},
            &s->whole, error));
        s->range_factor = 1;
    } else {
        const pint_sample_size sample = size == PINT_ACTIVE ? PINT_ACTIVE : PINT_FEW;
        s->whole = base && (size == PINT_ALL || !base->by_mode)
                       ? *base
                       : pint_blocks_of_modes(&space->samples[sample]);
    }
    if (s->whole.count == 0)
        return PINT_BAD_DATA;
    for (int l = 1; space->doubling && l < c->hierarchy.levels; l++)
        s->whole.skipped[l] =
            (uint8_t)(s->whole.skipped[l - 1] + ilogb((double)c->hierarchy.factor[l - 1]) - 1);
    s->blocks = s->whole;
    if (size != PINT_ALL && (c->halvings || (base && !base->by_mode)))
        PINT_TRY(pint_thin_blocks(&s->arena, &s->whole,
                                  size == PINT_ACTIVE ? ACTIVE_BLOCKS : FEW_BLOCKS, &s->blocks,
                                  error));
    s->view = pint_spectrum_of_blocks(&s->blocks);
    return PINT_OK;
}

static pint_status open_setup(setup *s, const pint_space *space, const pint_candidate *c,
                              pint_sample_size size, bool as_blocks, pint_error *error) {
    as_blocks |= has_blocks(space, c);
    s->range_factor = space->analysed->range_factor;
    s->sweep.spectrum = &s->view;
    s->sweep.ladder = &s->ladder;
    if (as_blocks)
        PINT_TRY(open_blocks(s, space, c, size, error));
    else
        s->view = size == PINT_ALL ? *space->analysed : space->samples[size];
    return open_ladder(s, c, as_blocks, error);
}

/* The cycles for one iteration of a trail, and for the rough norms of two powers. */
static void weigh(const pint_space *space, const pint_candidate *c, double *per_iteration,
                  double *norms) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_spectrum *active = &space->samples[PINT_ACTIVE];
    const pint_blocks *base = space->analysed->blocks;
    bool is_complex = false;
    for (int64_t i = 0; i < active->count; i++)
        is_complex |= active->im[i] != 0;
    double n = base ? base->order[0] : 1 + is_complex;
    if (c->halvings)
        n = space->problem->kind == PINT_MODEL
                ? ldexp(n, __builtin_popcount(c->halvings) * space->problem->model.dim)
                : space->problem->matrix.order;
    n *= 1 + (c->lineup->methods[0] && c->lineup->methods[0]->form == PINT_BDF2);
    const int64_t blocks = base ? pint_min(ACTIVE_BLOCKS, base->count) : ACTIVE_BLOCKS;
    const double count = (double)(has_blocks(space, c) ? blocks : active->count);
    const double groups = n <= 16 ? ceil(count / 8) : count / 8;
    const double states =
        2 * n * (h->f_cycle ? h->levels * (h->levels - 1) / 2.0 : 1.5 * (h->levels - 1));
    *per_iteration = groups * (3 * (double)h->steps[1] * (h->f_cycle ? 1.7 : 1) *
                                   (h->levels > 2 ? 1.7 : 1) * (14 * n + 4 * n * n) +
                               600 * h->levels + 10 * n * n * n);
    *norms = 1e5 * h->levels + (groups + 5) * (has_blocks(space, c) ? 130 : 30) * pow(states, 3);
}

bool pint_is_quick_to_estimate(const pint_space *space, const pint_candidate *c) {
    double per_iteration = 0;
    double norms = 0;
    weigh(space, c, &per_iteration, &norms);
    return per_iteration * fmin(c->estimate, 20) <= 2 * QUICK_TRAIL;
}

static pint_status follow_trail(setup *s, const pint_space *space, pint_candidate *c, int most,
                                pint_error *error) {
    pint_block_job job;
    pint_peak peak;
    pint_block_job_begin(&job, &c->hierarchy, &s->blocks, s->ladder.paired);
    PINT_TRY(pint_block_job_add(
        &s->arena, &job,
        (pint_task){PINT_TRAIL_TASK, .power = most, .guess = space->tol / s->range_factor}, error));
    job.analysis.enough = most + 1;
    job.analysis.workspace =
        pint_frame_workspace(600.0 * (double)c->hierarchy.steps[1] * s->blocks.order[0]);
    pint_sweep sweep = s->sweep;
    sweep.analysis = &job.analysis;
    PINT_TRY(pint_sweep_maximum(&sweep, &peak, NULL, error));
    c->estimate = peak.value;
    return PINT_OK;
}

/* After the first iteration the norms mostly fall at one rate. */
static pint_status extrapolate(setup *s, const pint_space *space, pint_candidate *c,
                               pint_error *error) {
    pint_powers powers;
    double norms[2];
    const double tol = space->tol / s->range_factor;
    pint_powers_begin(&powers, &s->sweep, &c->hierarchy, c->rate > 0 && c->rate < 2 ? c->rate : 0.5,
                      INFINITY);
    PINT_TRY(pint_powers_roughly(&powers, 1, ROUGH_GRID, &norms[0], error));
    c->estimate = norms[0] <= tol ? 1 : INFINITY;
    if (norms[0] <= tol || norms[0] > 1e3)
        return PINT_OK;
    powers.norm[2] = norms[0] * fmin(norms[0], 0.2);
    PINT_TRY(pint_powers_roughly(&powers, 2, ROUGH_GRID, &norms[1], error));
    if (norms[1] < norms[0])
        c->estimate = 1 + fmax(0.01, log(tol / norms[0]) / log(fmax(norms[1], 1e-300) / norms[0]));
    return PINT_OK;
}

pint_status pint_estimate(const pint_space *space, pint_candidate *c, double most, double stretch,
                          double *work, pint_error *error) {
    const double termination = pint_finite_termination(&c->hierarchy);
    const int longest = (int)fmin(fmin(most, LONGEST_TRAIL), termination - 1);
    double per_iteration = 0;
    double norms = 0;
    weigh(space, c, &per_iteration, &norms);
    const bool trail = per_iteration * fmin(longest, 12) <= fmax(QUICK_TRAIL, norms) &&
                       c->hierarchy.steps[1] <= 1 << 20;
    setup s = {.sweep = {.dt = space->dt * stretch,
                         .run = &(pint_run){.threads = 1, .vectors = space->run->vectors}}};
    pint_status status = open_setup(&s, space, c, PINT_ACTIVE, trail, error);
    if (status == PINT_OK)
        status =
            trail ? follow_trail(&s, space, c, longest, error) : extrapolate(&s, space, c, error);
    *work += 1e5 + (trail ? per_iteration * fmin(longest, c->estimate) : norms);
    if (trail && longest == LONGEST_TRAIL && c->estimate > longest)
        c->estimate = INFINITY;
    c->estimate = fmin(c->estimate < 1e6 ? c->estimate : INFINITY, termination);
    c->iterations = fmax(1, ceil(c->estimate - (trail ? 0 : 0.1)));
    c->time = pint_time_of(space, c, c->iterations);
    return close_setup(&s, c, status);
}

static pint_status find_peak(setup *s, pint_candidate *c, pint_error *error) {
    pint_bounds *bounds = PINT_NEW(&s->arena, pint_bounds, 1);
    pint_peak peaks[PINT_BOUNDS];
    pint_unstable unstable;
    const pint_bounds_request request = {PINT_BOUND_BIT(PINT_EXACT), .blocks = s->view.blocks,
                                         .paired = s->ladder.paired};
    PINT_TRY(bounds ? pint_bounds_prepare(&s->arena, &c->hierarchy, request, bounds, error)
                    : pint_no_memory(error));
    s->sweep.analysis = &bounds->analysis;
    PINT_TRY(pint_sweep_maximum(&s->sweep, peaks, &unstable, error));
    c->peak = peaks[0];
    c->factor = c->peak.value * s->range_factor;
    for (int l = 1; l < c->hierarchy.levels; l++)
        if (c->designed[l].stages && unstable.count[l] > unstable.count[0])
            return PINT_BAD_DATA;
    return PINT_OK;
}

/* Upward from the estimate, while that can be tested. */
static pint_status count(setup *s, const pint_space *space, pint_candidate *c,
                         pint_sample_size size, pint_error *error) {
    const double tol = space->tol / s->range_factor;
    double enough = pint_finite_termination(&c->hierarchy);
    if (size == PINT_ALL) {
        PINT_TRY(find_peak(s, c, error));
        enough = fmin(enough, pint_iterations_to(tol, c->peak.value));
    }
    pint_powers powers;
    pint_powers_begin(&powers, &s->sweep, &c->hierarchy, size == PINT_ALL ? c->peak.value : 1,
                      COUNT_BUDGET);
    bool can = true;
    bool meets = false;
    for (int k = (int)fmin(c->iterations, PINT_MOST_POWERS); !meets && k < enough;
         k += 1 + (k - (int)c->iterations) / 4) {
        can = k < PINT_MOST_POWERS;
        if (can)
            PINT_TRY(pint_powers_can_decide(&powers, k, &can, error));
        if (can)
            PINT_TRY(pint_powers_meet(&powers, k, tol, &meets, error));
        if (!can || meets) {
            enough = fmin(enough, fmax(k, c->iterations));
            break;
        }
    }
    c->iterations = enough;
    c->counted_on_all = size == PINT_ALL && can && !(powers.sources >> PINT_BY_LANCZOS & 1);
    c->time = pint_time_of(space, c, c->iterations);
    return PINT_OK;
}

pint_status pint_count_iterations(const pint_space *space, pint_candidate *c, pint_sample_size size,
                                  double stretch, const pint_run *run, pint_error *error) {
    setup s = {.sweep = {.dt = space->dt * stretch, .run = run}};
    const pint_status status = open_setup(&s, space, c, size, false, error);
    return close_setup(&s, c, status == PINT_OK ? count(&s, space, c, size, error) : status);
}
