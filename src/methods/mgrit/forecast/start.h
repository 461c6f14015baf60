/* The error with which a real run begins, on a group of blocks. */
#ifndef PINT_METHODS_MGRIT_FORECAST_START_H
#define PINT_METHODS_MGRIT_FORECAST_START_H

#include "core/random.h"
#include "methods/mgrit/forecast/job.h"
#include "methods/mgrit/propagator/cycle.h"
#include "methods/mgrit/propagator/fixed_size.h"
#include "stepper/block_forcing.h"

typedef struct runner {
    const pint_run_job *job;
    cycler c;
    occupants lanes;
    int part, sample;
    int iterations;                /* of this part and sample */
    vreal *added;                  /* [job->iterations + 1], to the sums of squares */
    mat response[PINT_MAX_LEVELS]; /* Ψ; absent without a forcing */
    mat opening[2]; /* Φ and Ψ of the trapezoidal step that completes the first pair */
} runner;

static inline void keep_responses(const builder *b, int level, stepping *s) {
    runner *r = b->context;
    const pint_ladder *ladder = b->scan->ladder;
    if (r->job->inputs->forcing.count)
        r->response[level] = copy(b->kept, response_of(s, ladder, level, b->scan->dt));
    if (level > 0 || !ladder->paired)
        return;
    r->opening[0] = shifted(b->kept, 1, one_step(s, ladder->rungs[0].method, b->scan->dt));
    r->opening[1] = copy(b->kept, response_of_step(s, ladder->rungs[0].method, b->scan->dt));
}

/* States first, first + spacing, … of `from`, whose last vector serves for all later ones. */
static inline mat states_of(const runner *r, const pint_vectors_of *from, int64_t first,
                            int64_t spacing, int64_t count) {
    const int halves = 1 + r->job->blocks.paired;
    const mat states = zeros(r->c.stack, r->c.g.level[0][STEP].rows, (int)count);
    const int n = states.rows / halves;
    for (int j = 0; from->part[r->part] && j < count; j++)
        for (int half = 0; half < halves; half++)
            gather_vector(&r->lanes,
                          from->part[r->part] +
                              r->job->inputs->width *
                                  pint_min((first + j * spacing) * halves + half, from->count - 1),
                          part(states, half * n, j, n, 1));
    return states;
}

/* `from` may be one column for all. */
static inline void add_to_each(mat to, mat from) {
    from.stride *= from.columns > 1;
    add(to, 1, from);
}

static inline bool is_forced(const runner *r, int level) {
    return r->response[level].at || r->job->inputs->offsets;
}

/* Ψ·f on a level, at the finest points first, first + spacing, … */
static inline mat forced(const runner *r, int level, int64_t first, int64_t spacing,
                         int64_t count) {
    const pint_vectors_of *offsets = r->job->inputs->offsets;
    const int64_t span = level ? r->c.hierarchy->factor[0] * pint_span(r->c.hierarchy, level) : 1;
    if (offsets)
        return states_of(r, &offsets[level], first / span, spacing / span,
                         offsets[level].count > 1 ? count : 1);
    const pint_vectors_of *forcing = &r->job->inputs->forcing;
    mat f = states_of(r, forcing, first, spacing, forcing->count > 1 ? count : 1);
    for (int l = 0; l < level; l++)
        f = transfer(&r->c, r->c.g.level[l][RESTRICT], f);
    return product(r->c.stack, r->response[level], f, PLAIN);
}

/* What the fine steps of each interval add, by Horner's rule. */
static inline mat forced_intervals(const runner *r, int64_t count) {
    const int64_t m = r->c.hierarchy->factor[0];
    const mat sum = forced(r, 0, 1, m, count);
    for (int64_t k = 2; k <= m; k++) {
        const pint_stack mark = *r->c.stack;
        const mat next = forced(r, 0, k, m, count);
        multiply_add(next, 1, r->c.g.level[0][STEP], sum, PLAIN);
        set(sum, 1, next);
        pint_stack_rewind(r->c.stack, &mark);
    }
    return sum;
}

/* By sequential stepping from the first column of `like`, at its points: the C-points of level 0,
 * or all of another. */
static inline mat solution_on(const runner *r, int level, mat like) {
    const mat u = zeros(r->c.stack, like.rows, like.columns);
    const mat later = every(u, 1, 1, u.columns - 1);
    const int64_t span = r->c.hierarchy->factor[0] * pint_span(r->c.hierarchy, level);
    set(every(u, 0, 1, 1), 1, like);
    if (is_forced(r, level))
        add_to_each(later, level ? forced(r, level, span, span, later.columns)
                                 : forced_intervals(r, later.columns));
    recur_sparse(r->c.stack, r->c.g.level[level][level ? STEP : POWER], u, PLAIN);
    return u;
}

/* Steps from each C-point of a level below the finest through its F-points, with its forcing. */
static inline void fill_in(const runner *r, int level, mat u) {
    const int64_t m = r->c.hierarchy->factor[level];
    const int64_t span = r->c.hierarchy->factor[0] * pint_span(r->c.hierarchy, level);
    for (int64_t k = 1; k < pint_min(m, u.columns); k++) {
        const pint_stack mark = *r->c.stack;
        const mat later = phase(u, k, m);
        multiply_into(later, r->c.g.level[level][STEP], every(u, k - 1, m, later.columns));
        if (is_forced(r, level))
            add_to_each(later, forced(r, level, k * span, m * span, later.columns));
        pint_stack_rewind(r->c.stack, &mark);
    }
}

/* Corrects the C-points of `level` from the levels below, each with its own forcing. */
static inline void start_from_below(const runner *r, int level, mat c_points) {
    const cycler *c = &r->c;
    const mat *next = c->g.level[level + 1];
    if (level + 2 < c->hierarchy->levels && !r->job->start_cycles &&
        !c->g.level[level][RESTRICT].at) {
        start_from_below(r, level + 1, phase(c_points, 0, c->hierarchy->factor[level + 1]));
        fill_in(r, level + 1, c_points);
        return;
    }
    const mat guess = transfer(c, c->g.level[level][RESTRICT], c_points);
    const mat better = solution_on(r, level + 1, guess);
    if (level + 2 < c->hierarchy->levels) {
        const mat error = copy(c->stack, guess);
        start_from_below(r, level + 1, phase(error, 0, c->hierarchy->factor[level + 1]));
        add(error, -1, better);
        const bool cycles = r->job->start_cycles;
        const mat left =
            cycles ? left_at_c_points(c, level + 1, transfer(c, next[INVERSE], error), false)
                   : copy(c->stack, phase(error, 0, c->hierarchy->factor[level + 1]));
        add_interpolated(c, level + 1, better, 1,
                         cycles && next[INVERSE].at ? transfer(c, next[STEP], left) : left);
    }
    const mat lift = c->g.level[level][LIFT];
    if (!lift.at) {
        set(c_points, 1, better);
        return;
    }
    add(better, -1, guess);
    combine(c->stack, c_points, (combination){1, c_points, 1, lift, better, PLAIN});
}

/* Seeded by the block, so that no order of work changes it. */
static inline void add_noise(const runner *r, mat x) {
    const mat spread = states_of(r, &(pint_vectors_of){1, {r->job->inputs->spread}, 0}, 0, 0, 1);
    FOR_LANES(k) {
        const uint64_t seed = pint_scramble((uint64_t)(r->lanes.block[k] * 64 + r->sample + 1));
        FOR_CELLS(x, i, j)
        LANE(CELL(x, i, j), k) +=
            LANE(spread.at[i], k) * sqrt(3) * pint_random(seed, (int64_t)j * x.rows + i);
    }
}

/* On a projection: each probe times a random number for each point in time. */
static inline void add_probes(const runner *r, mat x) {
    const pint_vectors_of *probes = &r->job->inputs->probes;
    const int count = probes->count >> r->job->blocks.paired;
    for (int k = 0; k < count; k++) {
        const mat probe = states_of(r, probes, k, 0, 1);
        const uint64_t seed = pint_scramble((uint64_t)k * 64 + (uint64_t)r->sample + 1);
        FOR_CELLS(x, i, j)
        CELL(x, i, j) += probe.at[i] * (pint_random(seed, j) / sqrt(4 * count));
    }
}

static inline mat initial_state(const runner *r) {
    const pint_inputs *inputs = r->job->inputs;
    const mat state = states_of(r, &inputs->initial, 0, 0, 1);
    const int n = state.rows / 2;
    if (r->job->blocks.paired && inputs->initial.count == 1) {
        clear(rows_of(state, n, n));
        multiply_add(rows_of(state, n, n), 1, r->opening[0], rows_of(state, 0, n), PLAIN);
        multiply_add(rows_of(state, n, n), 1, r->opening[1],
                     rows_of(states_of(r, &inputs->forcing, 0, 0, 1), n, n), PLAIN);
    }
    return state;
}

/* Sets x to the first iterate at the C-points. */
static inline void first_iterate(const runner *r, mat x) {
    const pint_inputs *inputs = r->job->inputs;
    const mat initial = initial_state(r);
    const mat later = every(x, 1, 1, x.columns - 1);
    const mat guess = inputs->guess.count ? states_of(r, &inputs->guess, 0, 0, 1) : initial;
    set(every(x, 0, 1, 1), 1, initial);
    const bool overwritten = r->job->starts && !r->job->start_cycles && is_on_one_grid(&r->c, 0);
    for (int i = 0; !overwritten && i < x.rows; i++) {
        const vreal value = guess.at[i];
        for (int j = 0; j < later.columns; j++)
            CELL(later, i, j) = value;
    }
    if (!overwritten && inputs->spread && r->part == 0)
        add_noise(r, later);
    if (!overwritten && inputs->probes.count && r->part == 0)
        add_probes(r, later);
    if (r->job->starts)
        start_from_below(r, 0, x);
}

/* Takes the solution of a few unknowns with no forcing from x, in one pass. Two points at a
 * time step from the same one, so that their rounding cannot drift apart and pass for a residual.
 * Returns its sum of squares from the second point on. */
LANES_INLINE vreal subtract_decay(int n, mat power, mat x) {
    const fixed_matrix step = load_square(n, 1, power, PLAIN);
    fixed_matrix leap = step;
    FOR_FIXED(j, 0, n) leap.column[j] = product_fixed(n, &step, step.column[j]);
    fixed_vector last = load_fixed(n, x.at);
    vreal sums[2] = {0};
    store_fixed(n, x.at, no_fixed());
    for (int j = 1; j < x.columns; j += 2) {
        const fixed_vector solution[2] = {product_fixed(n, &step, last),
                                          product_fixed(n, &leap, last)};
        for (int k = 0; k < 2 && j + k < x.columns; k++) {
            vreal *at = x.at + (ptrdiff_t)(j + k) * n;
            store_fixed(n, at, plus_fixed(n, load_fixed(n, at), vsplat(-1), solution[k]));
            sums[k] = plus_squares(n, sums[k], solution[k]);
        }
        last = solution[1];
    }
    return sums[0] + sums[1];
}

#endif
