/* The fused V-cycle on a tile of time that fits the first cache. MGRIT is causal, so a tile can go
 * through all iterations before the next one starts, if each remembers where it stood. */
#ifndef PINT_METHODS_MGRIT_FORECAST_TILES_H
#define PINT_METHODS_MGRIT_FORECAST_TILES_H

#include "methods/mgrit/propagator/fused_cycle.h"

enum { TILE_POINTS = 512, LEAST_POINTWISE = 64 };

/* One iteration on one level, at the last point that it has seen. All is zero at point 0. */
typedef struct carried_state {
    fixed_vector former, swept, y;
    fixed_vector left; /* by the levels below */
    int64_t since;     /* points after the last C-point of the next level */
} carried_state;

typedef struct tiles {
    int points, span; /* whole intervals of each level before `pointwise`, and one of the last */
    int pointwise;    /* the first level that takes its points one by one */
} tiles;

static inline int own_sweeps(const pint_hierarchy *h, int level) {
    return h->relax[level].sweeps - (level > 0 && h->relax[level].starts_with_c);
}

/* No points if the cycle cannot be cut, or need not be. */
static inline tiles plan_tiles(const pint_hierarchy *h, int points) {
    int64_t span = 1;
    int level = 1;
    for (; level + 1 < h->levels && span < LEAST_POINTWISE; level++)
        span *= h->factor[level];
    bool simple = !h->f_cycle || h->levels == 2;
    for (int l = 0; l + 1 < h->levels; l++)
        simple &= own_sweeps(h, l) <= 1;
    const int64_t tile = span * pint_max(1, TILE_POINTS / span);
    return (tiles){simple && 2 * tile < points ? (int)tile : 0, (int)pint_min(span, points),
                   level - 1};
}

LANES_INLINE sweeper resume(int n, const cycler *c, int level, const carried_state *mark) {
    const pint_hierarchy *h = c->hierarchy;
    sweeper s = sweeper_on(n, c, level, own_sweeps(h, level) ? h->relax[level].weight : 0);
    s.former = load_fixed(n, mark->former.at);
    s.swept = load_fixed(n, mark->swept.at);
    s.y = load_fixed(n, mark->y.at);
    return s;
}

LANES_INLINE void pause_at(int n, const sweeper *s, carried_state *mark) {
    store_fixed(n, mark->former.at, s->former);
    store_fixed(n, mark->swept.at, s->swept);
    store_fixed(n, mark->y.at, s->y);
}

/* The cycle from `first` down, on one more point of that level's x. */
LANES_INLINE void update_point(int n, const cycler *c, int first, carried_state *marks, vreal *at) {
    const pint_hierarchy *h = c->hierarchy;
    fixed_vector value = load_fixed(n, at);
    int level = first;
    for (;; level++) {
        carried_state *mark = &marks[level];
        const fixed_matrix step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
        sweeper s = resume(n, c, level, mark);
        s.y = plus_product(n, sweep_point(n, &s, value.at), &step, s.y);
        pause_at(n, &s, mark);
        if (level + 2 == h->levels || ++mark->since < h->factor[level + 1]) {
            value = product_fixed(n, &step, mark->left);
            break;
        }
        mark->since = 0;
        value = handed_down(n, &s, &h->relax[level + 1]);
    }
    for (; level >= first; level--) {
        store_fixed(n, marks[level].left.at, value);
        value = plus_fixed(n, value, vsplat(1), marks[level].y);
    }
    store_fixed(n, at, value);
}

LANES_INLINE residuals descend_tile(int n, const cycler *c, int level, carried_state *mark, mat x,
                                    mat below) {
    sweeper s = resume(n, c, level, mark);
    descend_from(n, c, level, &s, x, below);
    pause_at(n, &s, mark);
    return s.sums;
}

static inline void pass_tile(const cycler *c, tiles plan, int level, carried_state *marks, mat x);

/* As iterate_measuring. The first column of x is the last point of the tile before, and is only
 * written. After the `last` sums x is of no use. */
LANES_INLINE residuals measure_tile(const cycler *c, tiles plan, int level, carried_state *marks,
                                    mat x, bool last) {
    const pint_stack start = *c->stack;
    const mat below = room_below(c, level, x);
    assert(is_fixed(x.rows) && level + 1 < c->hierarchy->levels);
    const residuals sums = BY_ORDER(x.rows, descend_tile, c, level, &marks[level], x, below);
    if (below.at && !last) {
        pass_tile(c, plan, level + 1, marks, below);
        BY_ORDER(x.rows, ascend, c, level, x, below);
    }
    pint_stack_rewind(c->stack, &start);
    return sums;
}

static inline void pass_tile(const cycler *c, tiles plan, int level, carried_state *marks, mat x) {
    if (level < plan.pointwise || level + 2 == c->hierarchy->levels) {
        measure_tile(c, plan, level, marks, x, false);
        return;
    }
    for (int i = 0; i < x.rows; i++)
        x.at[i] = marks[level].y.at[i] + marks[level].left.at[i];
    for (int j = 1; j < x.columns; j++)
        BY_ORDER(x.rows, update_point, c, level, marks, &CELL(x, 0, j));
}

/* Takes a tile of the finest level through all cycles, and adds to sums[cycles] the squares of the
 * residuals on entry to each, or else after its relaxation. marks is [cycles][levels]. */
LANES_INLINE void cycle_tile(const cycler *c, tiles plan, carried_state *marks, mat x, int cycles,
                             bool on_entry, vreal *sums) {
    for (int k = 0; k < cycles; k++, marks += c->hierarchy->levels) {
        const residuals own = measure_tile(c, plan, 0, marks, x, k + 1 == cycles);
        sums[k] += on_entry ? own.on_entry : own.relaxed;
    }
}

static inline carried_state *new_carried_states(pint_stack *s, int count) {
    return memset(PINT_PUSH(s, carried_state, count), 0, (size_t)count * sizeof(carried_state));
}

#endif
