#include "methods/mgrit/count/count.h"

#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/powers.h"
#include "scan/outline.h"

enum {
    SAMPLE = 32,
    LEAST_SCREENED = 24,
    FEWEST_POINTS = 64,
    MOST_POINTS = 1 << 16,
    HIGHEST_POWER = 1 << 20
};

/* A peak between the samples of a region is at most this much higher, for each power. */
static const double BETWEEN_SAMPLES = 1.06;

typedef struct counter {
    pint_arena *arena;
    pint_propagator e;
    pint_count_request asked;
    pint_count *count;
    pint_subset open; /* the others meet the tolerance from count->least on */
    bool tests_only;  /* an error has grown so much that vectors lose their digits */
    int64_t sampled;  /* how many were open when the last sample was taken */
    pint_error *error;
} counter;

typedef enum outcome { MISSES, MEETS, SEEMS_TO_MEET, UNDECIDED } outcome;

typedef struct decision {
    outcome outcome;
    pint_subset left; /* the blocks that miss, or that no proof covers */
    int64_t worst;    /* one that misses */
} decision;

static double factor_of(const counter *c) {
    return c->asked.factor ? c->asked.factor->value : INFINITY;
}

static double work_left(const counter *c) { return c->asked.limit - c->count->work; }

static pint_status apply(counter *c, pint_task task, decision *d) {
    c->count->work += pint_work_of(&c->e, task, d->left.count);
    return pint_keep_above(c->arena, &c->e, task, &d->left, &d->worst, c->error);
}

/* ‖E^k‖ ≤ ‖E^j‖^q·‖E‖^r for k = q·j + r, and a test of E^j takes 1/q³ of the work. */
static pint_status prune_by_lower_powers(counter *c, int k, double gamma, double most_work,
                                         decision *d) {
    for (int q = 8; q > 1 && d->left.count; q /= 2) {
        const pint_task test = {PINT_DECISION_TASK, k / q,
                                .gamma = pow(gamma / pow(factor_of(c), k % q), 1.0 / q)};
        if (test.power > 1 && test.gamma > 0 &&
            pint_work_of(&c->e, test, d->left.count) <= fmin(most_work, work_left(c)))
            PINT_TRY(apply(c, test, d));
    }
    return PINT_OK;
}

/* One random vector shows most blocks to be far below gamma, in a sixteenth of Lanczos's work. */
static pint_status screen(counter *c, int k, double gamma, decision *d) {
    const pint_task task = {PINT_SCREEN_TASK, k, .gamma = gamma};
    return k >= LEAST_SCREENED && d->left.count > SAMPLE / 4 &&
                   pint_work_of(&c->e, task, d->left.count) <= work_left(c)
               ? apply(c, task, d)
               : PINT_OK;
}

/* Whether ‖E^k‖₂ ≤ gamma on these blocks: by a proof if `proves`, else by what is cheaper. */
static pint_status decide(counter *c, pint_subset blocks, int k, double gamma, bool proves,
                          decision *d) {
    const pint_task test = {PINT_DECISION_TASK, k, .gamma = gamma};
    const pint_task lanczos = {PINT_LANCZOS_TASK, k, .gamma = gamma};
    proves |= c->tests_only;
    const double rival = proves ? INFINITY : pint_work_of(&c->e, lanczos, blocks.count);
    const double whole = pint_work_of(&c->e, test, blocks.count);
    *d = (decision){MEETS, blocks, -1};
    if (whole > pint_work_of(&c->e, test, 1) || (proves && whole > work_left(c)))
        PINT_TRY(prune_by_lower_powers(c, k, gamma, fmin(rival, whole) / 4, d));
    if (d->left.count == 0)
        return PINT_OK;
    const pint_subset unproven = d->left;
    const double proof = pint_work_of(&c->e, test, d->left.count);
    const bool tests =
        proves || proof <= fmin(work_left(c), pint_work_of(&c->e, lanczos, d->left.count));
    if (!tests)
        PINT_TRY(screen(c, k, gamma, d));
    if ((tests ? proof : pint_work_of(&c->e, lanczos, d->left.count)) > work_left(c)) {
        d->outcome = UNDECIDED;
        return PINT_OK;
    }
    PINT_TRY(apply(c, tests ? test : lanczos, d));
    if (d->left.count) {
        d->outcome = MISSES;
        /* A test does not rank them, and the slowest modes are mostly those of middling size. */
        if (tests && d->left.blocks)
            d->worst = d->left.blocks[d->left.count / 2];
    } else if (!tests) {
        *d = (decision){SEEMS_TO_MEET, unproven, -1};
    }
    return PINT_OK;
}

static double decision_work(const counter *c, int k, int64_t blocks) {
    return fmin(pint_work_of(&c->e, (pint_task){PINT_DECISION_TASK, k, .gamma = 1}, blocks),
                pint_work_of(&c->e, (pint_task){PINT_LANCZOS_TASK, k, .gamma = 1}, blocks));
}

static bool is_open(const counter *c) {
    const pint_count *n = c->count;
    return n->end == PINT_COUNTED && n->least < n->iterations && n->least <= c->asked.most;
}

/* The bounded-real test can go on, if it is cheap up to the end. */
static void note_growth(counter *c) {
    const pint_task last = {PINT_DECISION_TASK, (int)fmin(c->count->iterations - 1, HIGHEST_POWER),
                            .gamma = 1};
    c->tests_only = true;
    if (pint_work_of(&c->e, last, 1) > work_left(c) / 30)
        c->count->end = PINT_OUT_OF_DIGITS;
}

/* A lower bound from the start of the run, at about the work of one decision. It is *sharp, and
 * probably the count of these blocks, if it covered the whole run and raised the bound. */
static pint_status iterate_on(counter *c, pint_subset block, bool *sharp) {
    const int likely = (int)fmin(c->count->iterations, fmax(16, 2 * c->count->least));
    pint_task task = {PINT_POWER_ITERATION_TASK, likely, c->asked.tol, .points = FEWEST_POINTS};
    const double worth = fmin(decision_work(c, likely, block.count), work_left(c) / 4);
    task.points = (int64_t)fmin(
        MOST_POINTS, FEWEST_POINTS * fmax(1, worth / pint_work_of(&c->e, task, block.count)));
    const double each = pint_work_of(&c->e, task, block.count) / likely;
    task.power = (int)fmin(fmin(c->count->iterations - 1, c->asked.most), work_left(c) / 3 / each);
    if (task.power < c->count->least || c->tests_only)
        return PINT_OK;
    pint_peak length;
    PINT_TRY(pint_largest_figure(&c->e, task, block, &length, c->error));
    if (isinf(length.value)) {
        note_growth(c);
        return PINT_OK;
    }
    c->count->work += each * length.value;
    *sharp = task.points >= c->e.hierarchy->steps[1] && length.value <= task.power &&
             ceil(length.value - 0.01) > c->count->least;
    c->count->least = fmax(c->count->least, ceil(length.value - 0.01));
    return PINT_OK;
}

/* Raises the lower bound to the count of one block: in growing strides, and then by halves. */
static pint_status count_block(counter *c, int64_t index) {
    const pint_subset block = {1, &index};
    pint_count *n = c->count;
    bool sharp = false;
    PINT_TRY(iterate_on(c, block, &sharp));
    double enough = sharp ? n->least : n->iterations;
    for (int stride = 0; is_open(c) && n->least < enough; stride += 1 + stride) {
        const int k =
            (int)fmin(fmin(n->least + stride, c->asked.most), (n->least + enough - 1) / 2);
        decision d;
        PINT_TRY(decide(c, block, k, c->asked.tol, false, &d));
        if (d.outcome == UNDECIDED && k == n->least)
            n->end = PINT_OUT_OF_WORK;
        if (d.outcome != MISSES) {
            enough = k;
            continue;
        }
        n->least = k + 1;
        if (c->tests_only || stride < 3 || pow(factor_of(c), k) < PINT_MOST_GROWTH)
            continue;
        PINT_TRY(decide(c, block, k, PINT_MOST_GROWTH, false, &d));
        if (d.outcome == MISSES)
            note_growth(c);
    }
    return PINT_OK;
}

/* Many blocks survive a power that is too low, and a sample of them soon shows that it is. */
static pint_status iterate_on_sample(counter *c) {
    const pint_subset sample = {pint_min(SAMPLE, c->open.count),
                                PINT_NEW(c->arena, int64_t, SAMPLE)};
    if (!sample.blocks)
        return pint_no_memory(c->error);
    for (int i = 0; i < sample.count; i++) {
        const int64_t place = (2 * i + 1) * c->open.count / sample.count / 2;
        sample.blocks[i] = c->open.blocks ? c->open.blocks[place] : place;
    }
    return iterate_on(c, sample, &(bool){0});
}

/* Prunes at the lower bound, and raises that while a decision on the rest would be dear. */
static pint_status narrow_down(counter *c) {
    for (double pruned_at = 0; is_open(c) && pruned_at < c->count->least;) {
        pruned_at = c->count->least;
        PINT_TRY(pint_prune(c->arena, &c->e, (int)pruned_at, c->asked.tol, &c->open, c->error));
        if (c->open.count > SAMPLE / 4 && c->open.count < c->sampled / 2 &&
            decision_work(c, (int)pruned_at, c->open.count) > PINT_NEGLIGIBLE_WORK) {
            c->sampled = c->open.count;
            PINT_TRY(iterate_on_sample(c));
        }
    }
    return PINT_OK;
}

static pint_status decide_and_prove(counter *c, pint_subset blocks, int k, double tol,
                                    decision *d) {
    PINT_TRY(decide(c, blocks, k, tol, false, d));
    if (d->outcome != SEEMS_TO_MEET)
        return PINT_OK;
    const double limit = c->asked.limit;
    c->asked.limit = fmin(limit, c->count->work + c->asked.proof_limit);
    /* Lower powers never prune the worst block, so one test of this power must be in reach. */
    c->count->least_proof =
        pint_work_of(&c->e, (pint_task){PINT_DECISION_TASK, k, .gamma = tol}, 1);
    if (c->count->least_proof <= work_left(c))
        PINT_TRY(decide(c, d->left, k, tol, true, d));
    c->asked.limit = limit;
    if (d->outcome == UNDECIDED)
        d->outcome = SEEMS_TO_MEET;
    return PINT_OK;
}

/* The recursive bound falls with the power, so halving finds the first that it proves. */
static pint_status bound_by_recursion(counter *c) {
    pint_count *n = c->count;
    int low = (int)n->least - 1;
    int high = (int)fmin(n->iterations, HIGHEST_POWER);
    for (int k = high - 1; high - low > 1; k = (low + high) / 2) {
        pint_peak bound;
        PINT_TRY(pint_largest_figure(&c->e, (pint_task){PINT_BOUND_TASK, .power = k}, c->open,
                                     &bound, c->error));
        if (bound.value <= c->asked.tol)
            n->iterations = high = k;
        else
            low = k;
    }
    return PINT_OK;
}

/* From the norm of the highest power that is in reach. */
static pint_status bound_by_products(counter *c, int64_t slowest) {
    pint_count *n = c->count;
    pint_task task = {PINT_NORM_TASK, (int)fmin(n->least, PINT_MOST_POWERS), .per_octave = 128};
    while (task.power > 1 && pint_work_of(&c->e, task, c->open.count) > c->asked.limit / 4)
        task.power -= 1 + task.power / 8;
    if (task.power < 2 || !isfinite(factor_of(c)))
        return PINT_OK;
    decision falls = {.outcome = MEETS};
    if (slowest >= 0 && factor_of(c) >= 1)
        PINT_TRY(decide(c, (pint_subset){1, &slowest}, task.power, 1, false, &falls));
    if (falls.outcome == MISSES)
        return PINT_OK;
    pint_peak norm;
    task.gamma = pow(fmin(factor_of(c), 1), task.power);
    n->work += pint_work_of(&c->e, task, c->open.count);
    PINT_TRY(pint_largest_figure(&c->e, task, c->open, &norm, c->error));
    for (int rest = 0; rest < task.power; rest++) {
        const double times = pint_iterations_to(c->asked.tol / pow(factor_of(c), rest), norm.value);
        n->iterations = fmin(n->iterations, fmax(n->least, times * task.power + rest));
    }
    return PINT_OK;
}

/* The count of the slowest block so far is tried on all, and one that misses it is the next. */
static pint_status count_list(counter *c, int64_t slowest) {
    pint_count *n = c->count;
    c->open = pint_all_blocks(&c->e);
    c->sampled = INT64_MAX;
    while (is_open(c)) {
        if (slowest >= 0)
            PINT_TRY(count_block(c, slowest));
        PINT_TRY(narrow_down(c));
        if (!is_open(c))
            break;
        decision d;
        PINT_TRY(decide_and_prove(c, c->open, (int)n->least, c->asked.tol, &d));
        slowest = d.outcome == MISSES ? d.worst : slowest;
        n->least += d.outcome == MISSES;
        if (d.outcome == UNDECIDED)
            n->end = PINT_OUT_OF_WORK;
        if (d.outcome == MEETS || d.outcome == SEEMS_TO_MEET) {
            n->iterations = n->least;
            n->proven = d.outcome == MEETS;
        }
    }
    if (n->end != PINT_OUT_OF_WORK || !c->asked.factor)
        return PINT_OK;
    if (c->open.count > 1)
        PINT_TRY(pint_prune(c->arena, &c->e, (int)n->least, c->asked.tol, &c->open, c->error));
    PINT_TRY(bound_by_recursion(c));
    return bound_by_products(c, slowest);
}

/* The samples give the lower bound. They give the upper if they meet the tolerance with a margin,
 * and else the supremum decides. */
static pint_status count_region(counter *c) {
    const pint_propagator region = c->e;
    pint_count *n = c->count;
    const double enough = n->iterations;
    pint_spectrum *samples = PINT_NEW(c->arena, pint_spectrum, 1);
    PINT_TRY(samples ? pint_list_outline(c->arena, &region.scan, samples, c->error)
                     : pint_no_memory(c->error));
    c->e.scan.spectrum = samples;
    PINT_TRY(count_list(c, -1));
    while (n->iterations < enough) {
        const int k = (int)n->iterations;
        const double tol = c->asked.tol / pow(BETWEEN_SAMPLES, k);
        pint_subset open = pint_all_blocks(&c->e);
        decision d;
        PINT_TRY(pint_prune(c->arena, &c->e, k, tol, &open, c->error));
        PINT_TRY(decide_and_prove(c, open, k, tol, &d));
        n->proven = d.outcome == MEETS;
        if (d.outcome == MEETS || d.outcome == SEEMS_TO_MEET)
            return PINT_OK;
        pint_peak norm;
        pint_norm_source source = PINT_BY_TEST;
        PINT_TRY(pint_find_norm(region, (pint_norm_request){k, c->asked.tol, c->asked.limit, false},
                                &norm, &source, c->error));
        n->proven = source != PINT_BY_LANCZOS && norm.value <= c->asked.tol;
        if (norm.value <= c->asked.tol || source == PINT_BY_BOUND)
            return PINT_OK;
        n->least = ++n->iterations;
    }
    n->proven = true;
    return PINT_OK;
}

static pint_status count_any(counter *c) {
    PINT_TRY(pint_prepare_work(c->arena, &c->e, c->error));
    /* On large blocks the factor itself took longer than the limit, and so may the count. */
    const double of_factor = pint_work_of(&c->e, (pint_task){PINT_NORM_TASK, .power = 1}, 1);
    if (c->asked.factor && c->e.kind == &pint_on_blocks && isfinite(of_factor))
        c->asked.limit = fmax(c->asked.limit, of_factor);
    if (c->e.scan.spectrum->kind == PINT_REGION)
        return count_region(c);
    return count_list(c, c->asked.factor ? c->asked.factor->mode : -1);
}

pint_status pint_count_iterations(pint_propagator e, pint_count_request request, pint_count *n,
                                  pint_error *error) {
    pint_arena scratch = {0};
    request.most = request.most > 0 ? fmin(request.most, HIGHEST_POWER) : HIGHEST_POWER;
    counter c = {&scratch, e, request, n, .error = error};
    const double enough =
        fmin(pint_iterations_to(request.tol, factor_of(&c)), pint_finite_termination(e.hierarchy));
    *n = (pint_count){fmin(fmax(1, request.least), enough), enough, .proven = true};
    /* On two levels without an end, the norm of a mode's power is the power of its norm. */
    if (request.factor && e.kind == &pint_on_modes && e.hierarchy->levels == 2 &&
        pint_is_endless(e.hierarchy))
        n->least = enough;
    if (request.factor && factor_of(&c) >= PINT_MOST_GROWTH)
        n->end = PINT_OUT_OF_DIGITS;
    if (is_open(&c))
        PINT_TRY(pint_leave(&scratch, count_any(&c)));
    assert(n->least <= n->iterations);
    if (n->least == n->iterations && n->proven)
        n->end = PINT_COUNTED;
    else if (n->end == PINT_COUNTED)
        n->end = PINT_OUT_OF_WORK;
    return PINT_OK;
}
