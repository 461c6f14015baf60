/* Whether ‖E^k‖₂ < γ on blocks, in O(log steps). It follows bounded_real_lanes.c, with matrices. */
#ifndef PINT_METHODS_MGRIT_NORM_BOUNDED_REAL_BLOCKS_H
#define PINT_METHODS_MGRIT_NORM_BOUNDED_REAL_BLOCKS_H

#include "methods/mgrit/norm/segment_blocks.h"
#include "methods/mgrit/propagator/points.h"

typedef struct trial {
    star_context j;
    wiring w;
    const pint_task *task;
    vreal scale;   /* 1/γ² */
    int64_t steps; /* of the coarsest level */
} trial;

/* Σ (Φ^i)ᵀ·Φ^i over the first `count` powers, times 1/γ². */
static inline mat output_weight(const trial *t, int64_t count) {
    pint_stack *s = t->j.stack;
    const mat step = t->w.g.level[0][STEP];
    mat sum = identity(s, step.rows);
    mat power = step;
    for (int bit = t->task->all_points ? 62 - __builtin_clzll((uint64_t)count) : -1; bit >= 0;
         bit--) {
        multiply_add(sum, 1, power, product(s, sum, power, PLAIN), FIRST_TRANSPOSED);
        power = product(s, power, power, PLAIN);
        if (count >> bit & 1) {
            multiply_add(sum, 1, power, power, FIRST_TRANSPOSED);
            power = product(s, power, step, PLAIN);
        }
    }
    FOR_CELLS(sum, i, k) CELL(sum, i, k) *= t->scale;
    return sum;
}

static inline mat in_corner(pint_stack *s, int order, int at, mat m) {
    if (order == m.rows)
        return m;
    const mat all = zeros(s, order, order);
    set(part(all, at, at, m.rows, m.rows), 1, m);
    return all;
}

/* Pure delays only shorten the run. What is left of E is (I − Z·Φ₁)⁻¹·D·Φ^(mr), and for residuals
 * the same factors in another order; a power is so many of those in a row. */
static inline void test_plain(trial *t) {
    pint_stack *s = t->j.stack;
    const pint_hierarchy *h = t->w.hierarchy;
    const mat *fine = t->w.g.level[0];
    const mat coarse = t->w.g.level[1][STEP];
    const int n = coarse.rows;
    const int power = t->task->power;
    const pint_error_measure propagator = t->task->measure;
    mat before = propagator == PINT_ERROR_PROPAGATOR ? fine[DEFECT] : identity(s, n);
    mat after = propagator == PINT_ERROR_PROPAGATOR ? (mat){0} : fine[DEFECT];
    for (int sweep = 0; sweep < h->relax[0].sweeps; sweep++)
        if (propagator == PINT_RELAXED_PROPAGATOR)
            after = product(s, fine[POWER], after, PLAIN);
        else
            before = product(s, before, fine[POWER], PLAIN);
    const mat link = after.at ? product(s, before, after, PLAIN) : before;
    const mat a = zeros(s, power * n, power * n);
    const mat b = unset(s, power * n, n);
    for (int stage = 0; stage < power; stage++) {
        if (stage)
            multiply_add(rows_of(a, stage * n, n), 1, link, rows_of(a, (stage - 1) * n, n), PLAIN);
        set(part(a, stage * n, stage * n, n, n), 1, coarse);
        set(rows_of(b, stage * n, n), 1,
            stage ? product(s, link, rows_of(b, (stage - 1) * n, n), PLAIN) : before);
    }
    mat weights[2] = {output_weight(t, h->factor[0]), output_weight(t, pint_leftover(h, 0) + 1)};
    for (int i = 0; i < 2; i++)
        weights[i] = in_corner(
            s, power * n, (power - 1) * n,
            after.at ? product(s, after, product(s, weights[i], after, PLAIN), FIRST_TRANSPOSED)
                     : weights[i]);
    const mat g = product(s, b, b, SECOND_TRANSPOSED);
    const int64_t count = t->steps - (int64_t)power * (1 + h->relax[0].sweeps);
    if (count >= 0)
        run_chain(&t->j, (chain){head_of(s, g), {a, g, weights[0]}, tail_of(s, weights[1]), count},
                  power == 1);
}

/* Where each state of the ports of one kind of step goes among those of the next. */
static inline selection merged_ports(const trial *t, const pint_step *fine,
                                     const pint_step *coarse) {
    const wiring *w = &t->w;
    selection places = {0, PINT_PUSH(t->j.stack, int, port_offset(w, fine, fine->ports))};
    for (int p = 0; p < fine->ports; p++) {
        const int port = coarse->port_of[fine->state_of[p]];
        const int first = port_offset(w, coarse, port);
        for (int i = 0; i < size_of(w, fine->state_of[p]); i++)
            places.at[places.count++] = port < 0 ? -1 : first + i;
    }
    return places;
}

/* Restates `between` and `tail` for this level, whose own states they leave alone. A no longer
 * leads to states that only finer steps read. */
static inline void extend(trial *t, int level, segment *between, segment *tail) {
    pint_stack *s = t->j.stack;
    const wiring *w = &t->w;
    const pint_step *coarse = &w->realisation->steps[level];
    const pint_step *fine = coarse - 1;
    const int ports = port_offset(w, coarse, coarse->ports);
    const mat spread = zeros(s, offset_of(w, coarse->states), ports);
    const selection merged = merged_ports(t, fine, coarse);
    const selection read = {between->a.rows, PINT_PUSH(s, int, between->a.rows)};
    for (int r = 0, row = 0; r < coarse->states; row += size_of(w, r++)) {
        const int n = size_of(w, r);
        for (int i = row; r < fine->states && i < row + n; i++)
            read.at[i] = w->realisation->last_reader[r] < level ? -1 : i;
        if (r >= fine->states && coarse->port_of[r] >= 0)
            add_identity(part(spread, row, port_offset(w, coarse, coarse->port_of[r]), n, n), 1);
    }
    add_at(spread, read, merged, between->a);
    const mat weights[2] = {zeros(s, ports, ports), zeros(s, ports, ports)};
    add_at(weights[0], merged, merged, between->h);
    add_at(weights[1], merged, merged, tail->h);
    *between = (segment){spread, in_corner(s, spread.rows, 0, between->g), weights[0]};
    *tail = tail_of(s, weights[1]);
}

/* `between`, and then the step at a point; *driven is G of that step alone. */
static inline segment unit_of(trial *t, const pint_step *step, const segment *between,
                              mat *gramian) {
    pint_stack *s = t->j.stack;
    const mat none = {0};
    const mat b = ports_after(s, &t->w, step, none, identity(s, t->w.g.level[0][STEP].rows));
    const mat half = ports_after(s, &t->w, step, between->g, none);
    const segment unit = {ports_after(s, &t->w, step, between->a, none),
                          ports_after(s, &t->w, step, transposed(s, half), none), between->h};
    *gramian = product(s, b, b, SECOND_TRANSPOSED);
    add(unit.g, 1, *gramian);
    return unit;
}

static inline void fill_interval(star_context *j, segment unit, segment *between, segment *tail,
                                 int64_t f_points, int64_t leftover) {
    for (; f_points > 0 && vany(j->passed); f_points /= 2, leftover /= 2) {
        if (leftover % 2)
            *tail = star_product(j, unit, *tail);
        if (f_points % 2)
            *between = star_product(j, unit, *between);
        if (f_points > 1)
            unit = star_product(j, unit, unit);
        collect(j, (segment *[]){&unit, between, tail}, 3);
    }
}

static inline void test_realisation(trial *t) {
    const pint_hierarchy *h = t->w.hierarchy;
    const pint_realisation *realisation = t->w.realisation;
    segment between = tail_of(t->j.stack, unset(t->j.stack, 0, 0));
    segment tail = between;
    for (int l = 1; l <= realisation->top && vany(t->j.passed); l++) {
        const pint_step *step = &realisation->steps[l];
        extend(t, l, &between, &tail);
        const int n = t->w.g.level[0][STEP].rows;
        const int output = port_offset(&t->w, step, step->port_of[realisation->output]);
        if (l == 1) {
            set(part(between.h, output, output, n, n), 1, output_weight(t, h->factor[0]));
            set(part(tail.h, output, output, n, n), 1, output_weight(t, pint_leftover(h, 0) + 1));
        }
        mat gramian;
        const segment unit = unit_of(t, step, &between, &gramian);
        if (l < realisation->top)
            fill_interval(&t->j, unit, &between, &tail, h->factor[l] - 1, pint_leftover(h, l));
        else
            run_chain(&t->j, (chain){head_of(t->j.stack, gramian), unit, tail, t->steps},
                      t->task->power == 1);
    }
}

static inline vmask is_below(trial *t) {
    t->j.passed = vtrue();
    if (pint_is_plain(t->w.hierarchy))
        test_plain(t);
    else
        test_realisation(t);
    return t->j.passed;
}

#endif
