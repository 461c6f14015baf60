#include "methods/mgrit/tune/assess.h"

#include "methods/mgrit/bounds.h"
#include "methods/mgrit/count.h"
#include "methods/mgrit/tune/boundary_nodes.h"
#include "methods/mgrit/tune/rig.h"

enum { LONGEST_TRAIL = 200, ROUGH_GRID = 32 };

/* In cycles of a core, and in multiplications of vectors. */
static const double QUICK_TRAIL = 3e6;
static const double COUNT_BUDGET = 4e8;

/* The cycles for one iteration of a trail, and for the rough norms of two powers. */
static void weigh(const pint_space *space, const pint_candidate *c, double *per_iteration,
                  double *norms) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_spectrum *active = &space->samples[PINT_ACTIVE];
    const pint_blocks *base = space->analysed->blocks;
    double n = base ? base->order[0] : 1 + space->are_complex[PINT_ACTIVE];
    if (c->halvings)
        n = space->problem->kind == PINT_MODEL
                ? ldexp(n, __builtin_popcount(c->halvings) * space->problem->model.dim)
                : space->problem->matrix.order;
    n *= 1 + pint_has_pairs(c);
    const int64_t blocks = base ? pint_min(PINT_ACTIVE_BLOCKS, base->count) : PINT_ACTIVE_BLOCKS;
    const double count = (double)(pint_has_blocks(space, c) ? blocks : active->count);
    const double groups = n <= 16 ? ceil(count / 8) : count / 8;
    const double states =
        2 * n * (h->f_cycle ? h->levels * (h->levels - 1) / 2.0 : 1.5 * (h->levels - 1));
    *per_iteration = groups * (3 * (double)h->steps[1] * (h->f_cycle ? 1.7 : 1) *
                                   (h->levels > 2 ? 1.7 : 1) * (14 * n + 4 * n * n) +
                               600 * h->levels + 10 * n * n * n);
    *norms =
        1e5 * h->levels + (groups + 5) * (pint_has_blocks(space, c) ? 130 : 30) * pow(states, 3);
}

bool pint_is_quick_to_estimate(const pint_space *space, const pint_candidate *c) {
    double per_iteration = 0;
    double norms = 0;
    weigh(space, c, &per_iteration, &norms);
    return per_iteration * fmin(c->estimate, 20) <= 2 * QUICK_TRAIL;
}

double pint_norm_work(const pint_space *space, const pint_candidate *c) {
    double norms = 0;
    weigh(space, c, &(double){0}, &norms);
    return norms;
}

static pint_status follow_trail(pint_rig *s, const pint_space *space, pint_candidate *c, int most,
                                pint_error *error) {
    const pint_task task = {PINT_TRAIL_TASK, .power = most, .smooth = pint_is_designed(c),
                            .guess = space->tol / s->range_factor};
    return pint_follow_on_blocks(s, &c->hierarchy, task, c->hierarchy.steps[1], &c->estimate,
                                 error);
}

/* After the first iteration the norms mostly fall at one rate. */
static pint_status extrapolate(pint_rig *s, const pint_space *space, pint_candidate *c,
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
    pint_rig s = {.sweep = {.dt = space->dt * stretch,
                            .run = &(pint_run){.threads = 1, .vectors = space->run->vectors}}};
    c->has_peak = c->tested_on_few = c->tested_on_all = c->counted_on_all = false;
    pint_status status = pint_open_rig(&s, space, c, PINT_ACTIVE, trail, error);
    if (status == PINT_OK)
        status =
            trail ? follow_trail(&s, space, c, longest, error) : extrapolate(&s, space, c, error);
    c->extrapolated = !trail;
    *work += 1e5 + (trail ? per_iteration * fmin(longest, c->estimate) : norms);
    if (trail && longest == LONGEST_TRAIL && c->estimate > longest)
        c->estimate = INFINITY;
    c->estimate = fmin(c->estimate < 1e6 ? c->estimate : INFINITY, termination);
    /* Where the boundary is the slower, the design will be refused, so it is priced out. */
    c->estimate += 2 * fmax(0, pint_boundary_iterations(space, c) - floor(c->estimate));
    c->iterations = fmax(1, ceil(c->estimate - (trail ? 0 : 0.1)));
    c->time = pint_time_of(space, c, c->iterations);
    return pint_close_rig(&s, c, status);
}

static pint_status find_peak(pint_rig *s, pint_candidate *c, pint_error *error) {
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
    c->has_peak = true;
    c->factor = c->peak.value * s->range_factor;
    for (int l = 1; l < c->hierarchy.levels; l++)
        if (c->designed[l].stages && unstable.count[l] > unstable.count[0])
            return PINT_BAD_DATA;
    return PINT_OK;
}

pint_status pint_find_peak(const pint_space *space, pint_candidate *c, const pint_run *run,
                           pint_error *error) {
    pint_rig s = {.sweep = {.dt = space->dt, .run = run}};
    const pint_status status = pint_open_rig(&s, space, c, PINT_ALL, false, error);
    return pint_close_rig(&s, c, status == PINT_OK ? find_peak(&s, c, error) : status);
}

static void begin_tests(const pint_rig *s, const pint_candidate *c, pint_powers *powers) {
    pint_powers_begin(powers, &s->sweep, &c->hierarchy, c->has_peak ? c->peak.value : 1,
                      COUNT_BUDGET);
    powers->hasty = s->hasty;
}

static void note_tests(const pint_rig *s, const pint_powers *powers, bool decided,
                       pint_candidate *c) {
    c->tested_on_few = true;
    const bool proven = decided && !(powers->sources >> PINT_BY_LANCZOS & 1);
    c->tested_on_all = s->is_whole && (proven || !powers->hasty);
    c->counted_on_all = s->is_whole && proven;
}

/* Upward from the estimate, while that can be tested. */
static pint_status test_upward(pint_rig *s, double tol, double enough, pint_candidate *c,
                               pint_error *error) {
    pint_powers powers;
    begin_tests(s, c, &powers);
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
    note_tests(s, &powers, can, c);
    return PINT_OK;
}

static pint_status count(pint_rig *s, const pint_space *space, pint_candidate *c,
                         pint_sample_size size, pint_error *error) {
    const double tol = space->tol / s->range_factor;
    double enough = pint_finite_termination(&c->hierarchy);
    if (size == PINT_ALL && !c->has_peak)
        PINT_TRY(find_peak(s, c, error));
    if (c->has_peak)
        enough = fmin(enough, pint_iterations_to(tol, c->peak.value));
    if (!c->tested_on_all || c->iterations >= enough)
        PINT_TRY(test_upward(s, tol, enough, c, error));
    c->time = pint_boundary_iterations(space, c) > c->iterations
                  ? INFINITY
                  : pint_time_of(space, c, c->iterations);
    return PINT_OK;
}

pint_status pint_count_iterations(const pint_space *space, pint_candidate *c, pint_sample_size size,
                                  double stretch, const pint_run *run, pint_error *error) {
    pint_rig s = {.sweep = {.dt = space->dt * stretch, .run = run}};
    const pint_status status = pint_open_rig(&s, space, c, size, false, error);
    return pint_close_rig(&s, c, status == PINT_OK ? count(&s, space, c, size, error) : status);
}

static pint_status first_to_meet(pint_rig *s, const pint_space *space, pint_candidate *c, int most,
                                 bool *decided, double *work, pint_error *error) {
    pint_powers powers;
    begin_tests(s, c, &powers);
    const double termination = pint_finite_termination(&c->hierarchy);
    bool meets = false;
    for (int k = (int)c->iterations; k <= most && k < termination; c->iterations = ++k) {
        double price = INFINITY;
        if (k < PINT_MOST_POWERS)
            PINT_TRY(pint_powers_price(&powers, k, &price, error));
        *decided = isfinite(price);
        *work += 1e5 + (*decided ? price : 0);
        if (*decided)
            PINT_TRY(pint_powers_meet(&powers, k, space->tol / s->range_factor, &meets, error));
        if (meets || !*decided)
            break;
    }
    note_tests(s, &powers, *decided, c);
    return PINT_OK;
}

pint_status pint_count_within(const pint_space *space, pint_candidate *c, pint_sample_size size,
                              int most, bool *decided, double *work, pint_error *error) {
    pint_rig s = {.sweep = {.dt = space->dt, .run = space->run}};
    *decided = true;
    const pint_status status = pint_open_rig(&s, space, c, size, false, error);
    return pint_close_rig(
        &s, c,
        status == PINT_OK ? first_to_meet(&s, space, c, most, decided, work, error) : status);
}
