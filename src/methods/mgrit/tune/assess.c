#include "methods/mgrit/tune/assess.h"

#include "methods/mgrit/count/estimate.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/figures.h"
#include "methods/mgrit/tune/boundary_nodes.h"
#include "methods/mgrit/tune/context.h"

enum { LONGEST_ITERATION = 200 };

/* The work of one step of a power iteration, and of the rough norms of two powers. */
static void weigh(const pint_space *space, const pint_candidate *c, double *per_iteration,
                  double *norms) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_spectrum *sample = &space->samples[PINT_SMALL_SAMPLE];
    const pint_blocks *base = space->analysed->blocks;
    double n = base ? base->order[0] : 1 + space->are_complex[PINT_SMALL_SAMPLE];
    if (c->halvings)
        n = space->problem->kind == PINT_MODEL
                ? ldexp(n, __builtin_popcount(c->halvings) * space->problem->model.dim)
                : space->problem->matrix.order;
    n *= 1 + pint_has_pairs(c);
    const int64_t blocks =
        base ? pint_min(PINT_SMALL_SAMPLE_BLOCKS, base->count) : PINT_SMALL_SAMPLE_BLOCKS;
    const double count = (double)(pint_has_blocks(space, c) ? blocks : sample->count);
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
    return per_iteration * fmin(c->estimate, 20) <= 2 * PINT_ESTIMATE_LIMIT;
}

double pint_norm_work(const pint_space *space, const pint_candidate *c) {
    double norms = 0;
    weigh(space, c, &(double){0}, &norms);
    return norms;
}

static pint_propagator propagator_of(const pint_space *space, const pint_context *s,
                                     const pint_candidate *c) {
    pint_propagator e = pint_propagator_of(&s->scan, &c->hierarchy);
    e.equation = space->equation;
    return e;
}

static void set_time(const pint_space *space, pint_candidate *c) {
    c->time = pint_boundary_iterations(space, c) > c->iterations
                  ? INFINITY
                  : pint_time_of(space, c, c->iterations);
}

pint_status pint_estimate(const pint_space *space, pint_candidate *c, double most, double stretch,
                          double *work, pint_error *error) {
    const double termination = pint_finite_termination(&c->hierarchy);
    const int longest = (int)fmin(fmin(most, LONGEST_ITERATION), termination - 1);
    double per_iteration = 0;
    double norms = 0;
    weigh(space, c, &per_iteration, &norms);
    const bool by_norms = per_iteration * fmin(longest, 12) > fmax(PINT_ESTIMATE_LIMIT, norms) ||
                          c->hierarchy.steps[1] > 1 << 20;
    pint_context s = {.scan = {.dt = space->dt * stretch,
                               .run = &(pint_run){.threads = 1, .vectors = space->run->vectors}}};
    c->has_peak = c->proof_tried = c->raised = false;
    c->count = (pint_count){0};
    /* `most` is well beyond the best, and designs are judged again when they are polished. */
    const double of_interest = pint_is_designed(c) ? 0 : 0.87 * longest;
    pint_status status = pint_open_context(&s, space, c, PINT_SMALL_SAMPLE, !by_norms, error);
    if (status == PINT_OK) {
        const pint_propagator e = propagator_of(space, &s, c);
        const pint_estimate_request request = {space->tol / s.range_factor,
                                               longest,
                                               pint_is_designed(c),
                                               by_norms,
                                               c->rate > 0 && c->rate < 2 ? c->rate : 0.5,
                                               of_interest};
        status = pint_estimate_count(&e, request, &c->estimate, error);
    }
    const double share = fmin(1, PINT_START_POINTS / (double)c->hierarchy.steps[1]);
    const double iterated = per_iteration * fmin(longest, c->estimate);
    *work += 1e5 + (by_norms ? norms + (c->estimate <= of_interest) * share * iterated : iterated);
    if (!by_norms && longest == LONGEST_ITERATION && c->estimate > longest)
        c->estimate = INFINITY;
    c->estimate = fmin(c->estimate < 1e6 ? c->estimate : INFINITY, termination);
    /* Where the boundary is the slower, the design will be refused, so it is priced out. */
    c->estimate += 2 * fmax(0, pint_boundary_iterations(space, c) - floor(c->estimate));
    c->iterations = fmax(1, ceil(c->estimate));
    c->time = pint_time_of(space, c, c->iterations);
    return pint_close_context(&s, c, status);
}

static pint_status find_peak(pint_context *s, const pint_space *space, pint_candidate *c,
                             pint_error *error) {
    pint_bounds *bounds = PINT_NEW(&s->arena, pint_bounds, 1);
    pint_peak peaks[PINT_BOUNDS];
    pint_unstable unstable;
    const pint_bounds_request request = {PINT_BOUND_BIT(PINT_EXACT), .blocks = s->view.blocks,
                                         .paired = s->ladder.paired, .equation = space->equation};
    PINT_TRY(bounds ? pint_bounds_prepare(&s->arena, &c->hierarchy, request, bounds, error)
                    : pint_no_memory(error));
    s->scan.analysis = &bounds->analysis;
    PINT_TRY(pint_scan_maximum(&s->scan, peaks, &unstable, error));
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
    pint_context s = {.scan = {.dt = space->dt, .run = run}};
    const pint_status status = pint_open_context(&s, space, c, PINT_ALL, false, error);
    return pint_close_context(&s, c, status == PINT_OK ? find_peak(&s, space, c, error) : status);
}

static pint_status count_on_all(pint_context *s, const pint_space *space, pint_candidate *c,
                                bool proves, pint_error *error) {
    PINT_TRY(pint_open_context(s, space, c, PINT_ALL, false, error));
    if (!c->has_peak)
        PINT_TRY(find_peak(s, space, c, error));
    const pint_count_request request = {space->tol / s->range_factor, &c->peak,
                                        .limit = PINT_COUNT_LIMIT,
                                        proves ? PINT_BEST_PROOF_LIMIT : PINT_NEGLIGIBLE_WORK};
    PINT_TRY(pint_count_iterations(propagator_of(space, s, c), request, &c->count, error));
    c->proof_tried = proves || c->count.least_proof > PINT_BEST_PROOF_LIMIT;
    c->iterations = c->count.iterations;
    set_time(space, c);
    return PINT_OK;
}

pint_status pint_count_on_all(const pint_space *space, pint_candidate *c, bool proves,
                              pint_error *error) {
    if (c->count.least > 0 && (c->count.proven || c->proof_tried || !proves))
        return PINT_OK;
    pint_context s = {.scan = {.dt = space->dt, .run = space->run}};
    return pint_close_context(&s, c, count_on_all(&s, space, c, proves, error));
}

/* Without the factor, from c->iterations on. */
static pint_status raise_count(const pint_space *space, pint_candidate *c, pint_sample_size size,
                               pint_count_request request, pint_context *s, pint_count *count,
                               pint_error *error) {
    pint_status status = pint_open_context(s, space, c, size, false, error);
    request.tol = space->tol / s->range_factor;
    request.least = c->iterations;
    if (status == PINT_OK)
        status = pint_count_iterations(propagator_of(space, s, c), request, count, error);
    c->iterations = count->end == PINT_OUT_OF_DIGITS ? count->iterations : count->least;
    set_time(space, c);
    return pint_close_context(s, c, status);
}

pint_status pint_raise_on_all(const pint_space *space, pint_candidate *c, pint_error *error) {
    pint_context s = {.scan = {.dt = space->dt, .run = space->run}};
    c->raised = true;
    return raise_count(space, c, PINT_ALL, (pint_count_request){.limit = PINT_COUNT_LIMIT}, &s,
                       &(pint_count){0}, error);
}

pint_status pint_count_on_sample(const pint_space *space, pint_candidate *c, double most,
                                 double stretch, bool *decided, double *work, pint_error *error) {
    pint_context s = {.scan = {.dt = space->dt * stretch,
                               .run = &(pint_run){.threads = 1, .vectors = space->run->vectors}}};
    pint_count count = {0};
    const pint_count_request request = {.most = most, .limit = PINT_SAMPLE_COUNT_LIMIT};
    PINT_TRY(raise_count(space, c, PINT_LARGE_SAMPLE, request, &s, &count, error));
    *work += 1e5 + count.work;
    *decided = count.end == PINT_OUT_OF_DIGITS || count.least == count.iterations ||
               (most > 0 && count.least > most);
    return PINT_OK;
}
