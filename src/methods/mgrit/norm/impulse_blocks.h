/* √(‖E‖₁‖E‖∞) on blocks, entry by entry, from the responses to an impulse at each phase of the
 * period. A long response is followed for a while, and the rest is bounded by doubling. */
#ifndef PINT_METHODS_MGRIT_NORM_IMPULSE_BLOCKS_H
#define PINT_METHODS_MGRIT_NORM_IMPULSE_BLOCKS_H

#include "methods/mgrit/propagator/points.h"

enum { FOLLOWED_POINTS = 4096 };

typedef struct response {
    mat states;
    mat totals; /* Σ|output|, with rows for each phase */
} response;

static inline mat absolute(pint_stack *s, mat m) {
    const mat moduli = unset(s, m.rows, m.columns);
    FOR_CELLS(m, i, j) CELL(moduli, i, j) = vmagnitude(CELL(m, i, j));
    return moduli;
}

static inline int kind_of_point(const pint_hierarchy *h, int64_t point) {
    int kind = 1;
    for (; kind + 1 < h->levels && point % h->factor[kind] == 0; kind++)
        point /= h->factor[kind];
    return kind;
}

/* Returns whether the response died out. */
static inline bool follow(pint_stack *scratch, const wiring *w, response r, int64_t points,
                          bool with_impulses) {
    const int n = w->g.level[0][STEP].rows;
    const int period = r.totals.rows / n;
    for (int64_t point = 0; point < points; point++) {
        const pint_step *step = &w->realisation->steps[kind_of_point(w->hierarchy, point)];
        const mat input =
            with_impulses && point < period ? zeros(scratch, n, r.states.columns) : (mat){0};
        if (input.at)
            add_identity(every(input, point * n, 1, n), 1);
        const mat *nodes =
            run_point(scratch, w, step,
                      copy(scratch, rows_of(r.states, 0, offset_of(w, step->states))), input);
        for (int state = 0, offset = 0; state < step->states; offset += size_of(w, state++)) {
            const mat value = nodes[step->result[state]];
            if (value.at)
                set(rows_of(r.states, offset, value.rows), 1, value);
            else
                clear(rows_of(r.states, offset, size_of(w, state)));
        }
        add(rows_of(r.totals, (int)(point % period) * n, n), 1,
            absolute(scratch, rows_of(r.states, offset_of(w, w->realisation->output), n)));
        pint_stack_clear(scratch);
        if (point > period && point % 16 == 0 &&
            !vany(squares(r.states) > 1e-36 * squares(r.totals)))
            return true;
    }
    return false;
}

/* With B the map over the followed points and Y the totals from each state, all that follows is at
 * most Y·Σ|B^q|·|X|; and a sum to 2M is at most (I + |B^M|) times that to M. */
static inline void add_rest(pint_stack *kept, pint_stack *scratch, const wiring *w, response r,
                            int64_t followed, int64_t rest) {
    const response each = {identity(kept, r.states.rows),
                           zeros(kept, r.totals.rows, r.states.rows)};
    if (follow(scratch, w, each, followed, false))
        clear(each.states);
    mat power = each.states;
    const mat sum = absolute(kept, r.states);
    for (int64_t covered = followed; covered < rest && vany(squares(power) > 1e-36); covered *= 2) {
        multiply_add(sum, 1, absolute(scratch, power), copy(scratch, sum), PLAIN);
        power = product(kept, power, power, PLAIN);
        pint_stack_clear(scratch);
    }
    multiply_add(r.totals, 1, each.totals, sum, PLAIN);
    if (pint_is_endless(w->hierarchy))
        r.totals.at[0] = vselect(squares(power) > 1e-30, vsplat(INFINITY), r.totals.at[0]);
}

static inline vreal largest_sum(mat m, bool of_rows) {
    vreal largest = vsplat(0);
    for (int i = 0; i < (of_rows ? m.rows : m.columns); i++) {
        vreal sum = vsplat(0);
        for (int k = 0; k < (of_rows ? m.columns : m.rows); k++)
            sum += of_rows ? CELL(m, i, k) : CELL(m, k, i);
        largest = vmax(largest, sum);
    }
    return largest;
}

/* Infinite after an overflow. */
static inline vreal inequality_of(pint_stack *kept, pint_stack *scratch, const wiring *w) {
    const int64_t period = pint_span(w->hierarchy, w->realisation->top);
    const int columns = (int)period * w->g.level[0][STEP].rows;
    const int64_t points = pint_min(w->hierarchy->steps[1], PINT_MAX_STEPS) + 1;
    const int64_t followed = pint_max(1, FOLLOWED_POINTS / period) * period;
    const response r = {zeros(kept, offset_of(w, w->realisation->states), columns),
                        zeros(kept, columns, columns)};
    if (!follow(scratch, w, r, points <= 2 * followed ? points : followed, true) &&
        points > 2 * followed)
        add_rest(kept, scratch, w, r, followed, points - followed);
    const vreal square = largest_sum(r.totals, true) * largest_sum(r.totals, false);
    return vselect(square >= 0, vsqrt(square), vsplat(INFINITY));
}

#endif
