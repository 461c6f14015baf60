#include "methods/mgrit/norm/bracket.h"

static double grid_position(const pint_engine *e, double gamma) {
    return fmax(1 - DBL_MAX_EXP, fmin(DBL_MAX_EXP - 1, log2(gamma))) * e->per_octave;
}

static bool is_open(const pint_bracket *b, const pint_engine *e) {
    return b->high - b->low > 1 && !pint_is_out_of_range(b, e);
}

/* Trial k of `count`: evenly within the bracket, or ever further out from its known end. */
static int64_t trial_point(pint_bracket *b, int k, int count, const pint_engine *e) {
    int64_t point = b->low + (b->high - b->low) / (count + 1) * (k + 1) +
                    (b->high - b->low) % (count + 1) * (k + 1) / (count + 1);
    if (b->low == -PINT_UNKNOWN_END && b->high == PINT_UNKNOWN_END) {
        point = b->guess - (int64_t)((double)(k * k) * e->per_octave / 2);
    } else if (b->low == -PINT_UNKNOWN_END || b->high == PINT_UNKNOWN_END) {
        point = b->high == PINT_UNKNOWN_END ? b->low + b->stride : b->high - b->stride;
        b->stride = pint_min(4 * b->stride, e->limit);
    }
    return pint_max(-e->limit, pint_min(e->limit, pint_max(point, b->low + 1)));
}

static void try_points(const pint_engine *e, pint_bracket *const *owners, const int64_t *points,
                       int count) {
    int positions[PINT_MAX_LANES];
    double gammas[PINT_MAX_LANES];
    for (int i = 0; i < e->lanes; i++) {
        positions[i] = owners[i % count]->position;
        gammas[i] = pint_gamma_at(e, points[i % count]);
    }
    const unsigned passed = e->test(e, positions, gammas);
    /* Failures first: where rounding makes the two disagree, the larger norm stands. */
    for (int i = 0; i < count; i++)
        if (!(passed >> i & 1) && points[i] < owners[i]->high)
            owners[i]->low = pint_max(owners[i]->low, points[i]);
    for (int i = 0; i < count; i++)
        if ((passed >> i & 1) && points[i] > owners[i]->low)
            owners[i]->high = pint_min(owners[i]->high, points[i]);
    for (int i = 0; i < count; i++)
        assert(owners[i]->low < owners[i]->high);
}

/* Up to a vector of brackets at once; lanes that fall free go to those still open. */
void pint_close_brackets(const pint_engine *e, pint_bracket *brackets, int count) {
    for (;;) {
        pint_bracket *owners[PINT_MAX_LANES];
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
        try_points(e, owners, points, open * share);
    }
}

/* Keeps the brackets whose norm exceeds `best`. */
static int challenge(const pint_engine *e, pint_bracket *brackets, int count, double best) {
    const int64_t point = (int64_t)floor(grid_position(e, best) + 0.01);
    if (!(best > 0) || point <= -e->limit)
        return count;
    pint_bracket *owners[PINT_MAX_LANES];
    int64_t points[PINT_MAX_LANES];
    int waiting = 0;
    for (int i = 0; i < count; i++) {
        if (brackets[i].high > point && brackets[i].low < pint_min(point, e->limit)) {
            points[waiting] = pint_min(point, e->limit);
            owners[waiting++] = &brackets[i];
        }
        if (waiting == e->lanes || (waiting && i == count - 1)) {
            try_points(e, owners, points, waiting);
            waiting = 0;
        }
    }
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (brackets[i].high > point && isfinite(best)) {
            brackets[i].stride = pint_max(1, (int64_t)e->per_octave / 1024);
            brackets[kept++] = brackets[i];
        }
    return kept;
}

/* The likeliest mode is solved, and the rest need one test each unless they beat it. Among
 * those the middle one is next, so that misleading guesses cost only a logarithm. */
void pint_find_largest(const pint_engine *e, pint_bracket *brackets, int count, double best,
                       double *values) {
    for (int round = 0;; round++) {
        count = challenge(e, brackets, count, best);
        if (count == 0)
            return;
        int leader = count / 2;
        for (int i = 0; round % 3 == 0 && i < count; i++)
            if (brackets[i].guess > brackets[leader].guess)
                leader = i;
        pint_close_brackets(e, &brackets[leader], 1);
        values[brackets[leader].position] = e->value(e, &brackets[leader]);
        best = fmax(best, values[brackets[leader].position]);
        for (count--; leader < count; leader++)
            brackets[leader] = brackets[leader + 1];
    }
}

pint_bracket pint_open_bracket(const pint_engine *e, int position, double guess, bool is_bound) {
    const bool usable = guess > 0 && isfinite(guess);
    const int64_t point = usable ? (int64_t)ceil(grid_position(e, guess) + 0.01) : 0;
    return (pint_bracket){position, -PINT_UNKNOWN_END,
                          is_bound && usable ? point : PINT_UNKNOWN_END, point,
                          pint_max(1, (int64_t)e->per_octave / 16)};
}

double pint_upper_end(const pint_engine *e, const pint_bracket *b) {
    if (b->low >= e->limit)
        return INFINITY;
    return b->high <= -e->limit ? 0 : pint_gamma_at(e, b->high);
}
