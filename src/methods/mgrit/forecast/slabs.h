/* The fused V-cycle on a slab of time that fits the first cache. MGRIT is causal, so a slab can go
 * through all iterations before the next one starts, if each remembers where it stood. */
#ifndef PINT_METHODS_MGRIT_FORECAST_SLABS_H
#define PINT_METHODS_MGRIT_FORECAST_SLABS_H

#include "methods/mgrit/blocks/fused_cycle.h"
#include "methods/mgrit/forecast/octaves.h"

enum { SLAB_POINTS = 512, LEAST_TRICKLE = 64 };

typedef struct slabs {
    int points, span; /* whole intervals of each level before `trickles`, and one of the last */
    int trickles;     /* the first level that takes its points one by one */
} slabs;

static inline int own_sweeps(const pint_hierarchy *h, int level) {
    return h->relax[level].sweeps - (level > 0 && h->relax[level].starts_with_c);
}

/* No points if the cycle cannot be cut, or need not be. */
static inline slabs plan_slabs(const pint_hierarchy *h, int points) {
    int64_t span = 1;
    int level = 1;
    for (; level + 1 < h->levels && span < LEAST_TRICKLE; level++)
        span *= h->factor[level];
    bool simple = !h->f_cycle || h->levels == 2;
    for (int l = 0; l + 1 < h->levels; l++)
        simple &= own_sweeps(h, l) <= 1;
    const int64_t slab = span * pint_max(1, SLAB_POINTS / span);
    return (slabs){simple && 2 * slab < points ? (int)slab : 0, (int)pint_min(span, points),
                   level - 1};
}

LANES_INLINE sweeper resume(int n, const cycler *c, int level, const bookmark *mark) {
    const pint_hierarchy *h = c->hierarchy;
    sweeper s = sweeper_on(n, c, level, own_sweeps(h, level) ? h->relax[level].weight : 0);
    s.former = load_few(n, mark->former.at);
    s.swept = load_few(n, mark->swept.at);
    s.y = load_few(n, mark->y.at);
    return s;
}

LANES_INLINE void pause_at(int n, const sweeper *s, bookmark *mark) {
    store_few(n, mark->former.at, s->former);
    store_few(n, mark->swept.at, s->swept);
    store_few(n, mark->y.at, s->y);
}

/* The cycle from `first` down, on one more point of that level's x. */
LANES_INLINE void trickle(int n, const cycler *c, int first, bookmark *marks, vreal *at) {
    const pint_hierarchy *h = c->hierarchy;
    few value = load_few(n, at);
    int level = first;
    for (;; level++) {
        bookmark *mark = &marks[level];
        const few_by_few step = load_square(n, 1, c->g.level[level + 1][STEP], PLAIN);
        sweeper s = resume(n, c, level, mark);
        s.y = plus_product(n, sweep_point(n, &s, value.at), &step, s.y);
        pause_at(n, &s, mark);
        if (level + 2 == h->levels || ++mark->since < h->factor[level + 1]) {
            value = product_few(n, &step, mark->left);
            break;
        }
        mark->since = 0;
        value = handed_down(n, &s, &h->relax[level + 1]);
    }
    for (; level >= first; level--) {
        store_few(n, marks[level].left.at, value);
        value = plus_few(n, value, vsplat(1), marks[level].y);
    }
    store_few(n, at, value);
}

LANES_INLINE residuals descend_slab(int n, const cycler *c, int level, bookmark *mark, mat x,
                                    mat below) {
    sweeper s = resume(n, c, level, mark);
    descend_from(n, c, level, &s, x, below);
    pause_at(n, &s, mark);
    return s.sums;
}

static inline void pass_slab(const cycler *c, slabs plan, int level, bookmark *marks, mat x);

/* As iterate_measuring. The first column of x is the last point of the slab before, and is only
 * written. After the `last` sums x is of no use. */
LANES_INLINE residuals measure_slab(const cycler *c, slabs plan, int level, bookmark *marks, mat x,
                                    bool last) {
    const pint_stack start = *c->stack;
    const mat below = room_below(c, level, x);
    const residuals sums = BY_ORDER(x.rows, descend_slab, c, level, &marks[level], x, below);
    if (below.at && !last) {
        pass_slab(c, plan, level + 1, marks, below);
        BY_ORDER(x.rows, ascend, c, level, x, below);
    }
    pint_stack_rewind(c->stack, &start);
    return sums;
}

static inline bool goes_in_octaves(const cycler *c, slabs plan, int level, mat x) {
    return x.rows == 1 && (x.columns - 1) % OCTAVE == 0 && level + OCTAVE_LEVELS <= plan.trickles &&
           starts_octave(c->hierarchy, level);
}

static inline void pass_slab(const cycler *c, slabs plan, int level, bookmark *marks, mat x) {
    if (goes_in_octaves(c, plan, level, x)) {
        const pint_stack start = *c->stack;
        const mat below = unset(c->stack, 1, 1 + x.columns / OCTAVE);
        descend_octave(c, level, marks, x, below, false);
        pass_slab(c, plan, level + OCTAVE_LEVELS, marks, below);
        ascend_octave(c, level, x, below);
        pint_stack_rewind(c->stack, &start);
        return;
    }
    if (level < plan.trickles || level + 2 == c->hierarchy->levels) {
        measure_slab(c, plan, level, marks, x, false);
        return;
    }
    for (int i = 0; i < x.rows; i++)
        x.at[i] = marks[level].y.at[i] + marks[level].left.at[i];
    for (int j = 1; j < x.columns; j++)
        BY_ORDER(x.rows, trickle, c, level, marks, &CELL(x, 0, j));
}

/* Takes a slab of the finest level through all cycles, and adds to sums[cycles] the squares of the
 * residuals on entry to each, or else after its relaxation. marks is [cycles][levels]. */
LANES_INLINE void cycle_slab(const cycler *c, slabs plan, bookmark *marks, mat x, int cycles,
                             bool on_entry, vreal *sums) {
    const pint_stack start = *c->stack;
    const bool octaves = goes_in_octaves(c, plan, 0, x);
    const mat below = octaves ? zeros(c->stack, 1, 1 + x.columns / OCTAVE) : (mat){0};
    for (int k = 0; k < cycles; k++, marks += c->hierarchy->levels) {
        const residuals own = octaves ? descend_octave(c, 0, marks, x, below, true)
                                      : measure_slab(c, plan, 0, marks, x, k + 1 == cycles);
        sums[k] += on_entry ? own.on_entry : own.relaxed;
        if (octaves && k + 1 < cycles)
            pass_slab(c, plan, OCTAVE_LEVELS, marks, below);
    }
    pint_stack_rewind(c->stack, &start);
}

static inline bookmark *new_bookmarks(pint_stack *s, int count) {
    return memset(PINT_PUSH(s, bookmark, count), 0, (size_t)count * sizeof(bookmark));
}

#endif
