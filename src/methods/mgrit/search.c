#include "methods/mgrit/search.h"

static const double PER_OCTAVE = 0x1p27;
enum { ORDINARY_OCTAVES = 200, EXTENDED_OCTAVES = 1023 };
static const int64_t UNKNOWN = INT64_C(1) << 60;

/* The norm is above grid point `low` and at most `high`; ±UNKNOWN where that is still open. */
typedef struct bracket {
    int position;
    int64_t low, high, guess, stride;
} bracket;

typedef struct engine {
    PINT_RICCATI_KERNEL((*kernel));
    int lanes;
    int64_t limit;
} engine;

static engine engine_of(const pint_search *s, bool extended) {
    static PINT_RICCATI_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_riccati_kernel);
    if (extended)
        return (engine){pint_riccati_kernel_extended, 1, EXTENDED_OCTAVES * (int64_t)PER_OCTAVE};
    return (engine){kernels[s->modes->backend], pint_backend_lanes(s->modes->backend),
                    ORDINARY_OCTAVES * (int64_t)PER_OCTAVE};
}

static double gamma_at(int64_t point) { return exp2((double)point / PER_OCTAVE); }

static double grid_position(double gamma) {
    return fmax(-EXTENDED_OCTAVES, fmin(EXTENDED_OCTAVES, log2(gamma))) * PER_OCTAVE;
}

static bracket open_bracket(const pint_search *s, int position) {
    const double guess = s->guesses[position];
    const int64_t point =
        guess > 0 && isfinite(guess) ? (int64_t)ceil(grid_position(guess) + 0.01) : 0;
    return (bracket){position, -UNKNOWN,
                     s->guesses_bound && guess > 0 && isfinite(guess) ? point : UNKNOWN, point,
                     (int64_t)PER_OCTAVE / 16};
}

static bool is_out_of_range(const bracket *b, const engine *e) {
    return b->low >= e->limit || b->high <= -e->limit;
}
static bool is_open(const bracket *b, const engine *e) {
    return b->high - b->low > 1 && !is_out_of_range(b, e);
}

/* Trial k of `count`: evenly within the bracket, or ever further out from its known end. */
static int64_t trial_point(bracket *b, int k, int count, const engine *e) {
    int64_t point = b->low + (b->high - b->low) / (count + 1) * (k + 1) +
                    (b->high - b->low) % (count + 1) * (k + 1) / (count + 1);
    if (b->low == -UNKNOWN && b->high == UNKNOWN) {
        point = b->guess - (int64_t)((double)(k * k) * PER_OCTAVE / 2);
    } else if (b->low == -UNKNOWN || b->high == UNKNOWN) {
        point = b->high == UNKNOWN ? b->low + b->stride : b->high - b->stride;
        b->stride = pint_min(4 * b->stride, e->limit);
    }
    return pint_max(-e->limit, pint_min(e->limit, pint_max(point, b->low + 1)));
}

static void try_points(const pint_search *s, const engine *e, bracket *const *owners,
                       const int64_t *points, int count) {
    int positions[PINT_MAX_LANES];
    double gammas[PINT_MAX_LANES];
    for (int i = 0; i < e->lanes; i++) {
        positions[i] = owners[i % count]->position;
        gammas[i] = gamma_at(points[i % count]);
    }
    const unsigned passed = e->kernel(s->norm, s->modes, positions, gammas, s->workspace);
    /* Failures first: where rounding makes the two disagree, the larger norm stands. */
    for (int i = 0; i < count; i++)
        if (!(passed >> i & 1) && points[i] < owners[i]->high)
            owners[i]->low = pint_max(owners[i]->low, points[i]);
    for (int i = 0; i < count; i++)
        if ((passed >> i & 1) && points[i] > owners[i]->low)
            owners[i]->high = pint_min(owners[i]->high, points[i]);
}

/* Up to a vector of brackets at once; lanes that fall free go to those still open. */
static void close_brackets(const pint_search *s, const engine *e, bracket *brackets, int count) {
    for (;;) {
        bracket *owners[PINT_MAX_LANES];
        int64_t points[PINT_MAX_LANES];
        int open = 0;
        for (int i = 0; i < count && open < e->lanes; i++)
            if (is_open(&brackets[i], e))
                owners[open++] = &brackets[i];
        if (open == 0)
            return;
        const int share = e->lanes / open;
        for (int i = 0; i < open * share; i++) {
            owners[i] = owners[i % open];
            points[i] = trial_point(owners[i], i / open, share, e);
        }
        try_points(s, e, owners, points, open * share);
    }
}

static double extended_value(const pint_search *s, bracket b) {
    const engine e = engine_of(s, true);
    close_brackets(s, &e, &b, 1);
    if (b.low >= e.limit)
        return INFINITY;
    return b.high <= -e.limit ? 0 : gamma_at(b.high);
}

/* Without damping on the coarsest level the norm grows for ever, unless the response is zero. */
static bool grows_for_ever(const pint_search *s, int position) {
    const pint_hierarchy *h = s->norm->hierarchy;
    return pint_is_endless(h) && s->modes->level[h->levels - 1].gap[position] <= 0;
}

/* Relaxing on a level that amplifies so much makes terms that cancel, and costs the test digits. */
static bool needs_more_digits(const pint_search *s, int position) {
    const pint_hierarchy *h = s->norm->hierarchy;
    for (int l = 1; l + 1 < h->levels; l++) {
        const pint_level_batch *level = &s->modes->level[l];
        if (level->gap[position] < 0 &&
            hypot(level->power_re[position], level->power_im[position]) > 30)
            return true;
    }
    return s->modes->beyond_double[position];
}

static double value_of(const pint_search *s, const bracket *b, const engine *e) {
    const double value =
        is_out_of_range(b, e) ? extended_value(s, open_bracket(s, b->position)) : gamma_at(b->high);
    return s->guesses_bound ? fmin(value, s->guesses[b->position]) : value;
}

/* Keeps the brackets whose norm exceeds `best`. */
static int challenge(const pint_search *s, const engine *e, bracket *brackets, int count,
                     double best) {
    const int64_t point = (int64_t)floor(grid_position(best) + 0.01);
    if (!(best > 0) || point <= -e->limit)
        return count;
    bracket *owners[PINT_MAX_LANES];
    int64_t points[PINT_MAX_LANES];
    int waiting = 0;
    for (int i = 0; i < count; i++) {
        if (brackets[i].high > point && brackets[i].low < pint_min(point, e->limit)) {
            points[waiting] = pint_min(point, e->limit);
            owners[waiting++] = &brackets[i];
        }
        if (waiting == e->lanes || (waiting && i == count - 1)) {
            try_points(s, e, owners, points, waiting);
            waiting = 0;
        }
    }
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (brackets[i].high > point && isfinite(best)) {
            brackets[i].stride = (int64_t)PER_OCTAVE / 1024;
            brackets[kept++] = brackets[i];
        }
    return kept;
}

/* The likeliest mode is solved, and the rest need one test each unless they beat it. Among
 * those the middle one is next, so that misleading guesses cost only a logarithm. */
static void find_largest(const pint_search *s, const engine *e, bracket *brackets, int count,
                         double best, double *values) {
    for (int round = 0;; round++) {
        count = challenge(s, e, brackets, count, best);
        if (count == 0)
            return;
        int leader = count / 2;
        for (int i = 0; round % 3 == 0 && i < count; i++)
            if (brackets[i].guess > brackets[leader].guess)
                leader = i;
        close_brackets(s, e, &brackets[leader], 1);
        values[brackets[leader].position] = value_of(s, &brackets[leader], e);
        best = fmax(best, values[brackets[leader].position]);
        for (count--; leader < count; leader++)
            brackets[leader] = brackets[leader + 1];
    }
}

void pint_search_norms(const pint_search *s, int *positions, int count, const double *floor,
                       double *values) {
    const engine e = engine_of(s, false);
    bracket brackets[PINT_BATCH];
    double best = floor ? *floor : PINT_NO_FIGURE;
    int ordinary = 0;
    for (int k = 0; k < count; k++) {
        const int i = positions[k];
        values[i] = PINT_NO_FIGURE;
        if (floor && (isinf(best) || (s->guesses_bound && s->guesses[i] < best)))
            continue;
        if (grows_for_ever(s, i))
            values[i] = INFINITY;
        else if (needs_more_digits(s, i))
            values[i] = extended_value(s, open_bracket(s, i));
        else
            brackets[ordinary++] = open_bracket(s, i);
        best = fmax(best, values[i]);
    }
    if (floor) {
        find_largest(s, &e, brackets, ordinary, best, values);
        return;
    }
    close_brackets(s, &e, brackets, ordinary);
    for (int k = 0; k < ordinary; k++)
        values[brackets[k].position] = value_of(s, &brackets[k], &e);
}
