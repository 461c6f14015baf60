/* A stage on modes as one pass through the steps, with what it carries in registers:
 *
 *     x_j ← own·x_j + from_state·s_(j−1),    s_j = to_state·x_j + state_step·s_(j−1)
 *
 * The first state is the end of the step before, and the second the end of its coarse correction.
 * On complex modes each has two rows.
 */
#ifndef PINT_METHODS_PFASST_FILTER_H
#define PINT_METHODS_PFASST_FILTER_H

#include "methods/pfasst/stages.h"

enum { MOST_FILTERED = 5, MOST_ROWS = 6, STATES = 2, MOST_STATES = 2 * STATES };
/* Bytes. The processor's own prefetch stops at the end of each page. */
enum { AHEAD = 4096 };

typedef struct filter {
    mat own, from_state, to_state, state_step; /* `own` is absent if the stage has no filter */
    bool carries;                              /* so the second state is in use */
    bool copies;                               /* the first state is the end of x itself */
} filter;

/* Two rows a node are only for the default three nodes. */
static inline bool has_filter(const scheme *c) {
    const int n = c->z[0].rows;
    if (c->other_count || (c->passing.carry_step.at && c->passing.carry_step.rows != n))
        return false;
    return n == 1 ? PINT_LANES > 1 && c->system.rows >= 2 && c->system.rows <= MOST_FILTERED
                  : MATRIX_SPECIALISES && n == 2 && c->system.rows == MOST_ROWS;
}

static inline filter empty_filter(const scheme *c, const stage *t, mat own) {
    const int n = c->z[0].rows;
    const int states = STATES * n;
    const filter f = {own, zeros(c->stack, own.rows, states), zeros(c->stack, states, own.rows),
                      zeros(c->stack, states, states), .carries = t->carry_step.at};
    if (t->carry_step.at)
        set(part(f.state_step, n, n, n, n), 1, t->carry_step);
    return f;
}

static inline void set_if_present(mat to, mat from) {
    if (from.at)
        set(to, 1, from);
}

static inline filter filter_of_errors(const scheme *c, const stage *t) {
    if (!has_filter(c) || !t->own.at)
        return (filter){0};
    filter f = empty_filter(c, t, t->own);
    f.copies = true;
    const int n = c->z[0].rows;
    add_identity(part(f.to_state, 0, f.own.rows - n, n, n), 1);
    set_if_present(every(f.from_state, 0, 1, n), t->from_old);
    set_if_present(every(f.from_state, n, 1, n), t->from_carry);
    set_if_present(rows_of(f.to_state, n, n), t->carry_own);
    set_if_present(part(f.state_step, n, 0, n, n), t->carry_old);
    return f;
}

/* Here the first state is the end of the correction, which moves the next residual at every node.
 */
static inline filter filter_of_residuals(const scheme *c, const stage *t) {
    const filter f = empty_filter(c, t, identity(c->stack, c->system.rows));
    multiply_add(f.own, -1, c->system, t->gain, PLAIN);
    const int n = c->z[0].rows;
    set(rows_of(f.to_state, 0, n), 1, end_of(t->gain, n));
    for (int first = 0; first < f.own.rows; first += n)
        add_identity(part(f.from_state, first, 0, n, n), 1);
    if (!t->carry_step.at)
        return f;
    multiply_add(every(f.from_state, n, 1, n), -1, c->system, t->from_carry, PLAIN);
    set(rows_of(f.to_state, n, n), 1, t->carry_gain);
    set(part(f.state_step, 0, n, n, n), 1, end_of(t->from_carry, n));
    return f;
}

LANES_INLINE vreal filtered(int nodes, int states, const vreal *of_x, const vreal *x,
                            const vreal *of_s, const vreal *s, ptrdiff_t stride) {
    vreal sum = of_x[0] * x[0];
    for (int k = 1; k < nodes; k++)
        sum += of_x[k * stride] * x[k];
    for (int k = 0; k < states; k++)
        sum += of_s[k * stride] * s[k];
    return sum;
}

/* Of `width` rows a node. */
LANES_INLINE void filter_by(int nodes, int width, int used, const filter *f, mat errors) {
    const int rows = nodes * width;
    const int stride = STATES * width;
    const int states = used * width;
    const bool copies = width > 1 && f->copies;
    /* Copies, which no store to the errors can change. */
    vreal own[MOST_ROWS * MOST_ROWS];
    vreal from_state[MOST_ROWS * MOST_STATES];
    vreal to_state[MOST_ROWS * MOST_STATES];
    vreal state_step[MOST_STATES * MOST_STATES];
    for (int i = 0; i < rows * rows; i++)
        own[i] = f->own.at[i];
    for (int i = 0; i < rows * stride; i++) {
        from_state[i] = f->from_state.at[i];
        to_state[i] = f->to_state.at[i];
    }
    for (int i = 0; i < stride * stride; i++)
        state_step[i] = f->state_step.at[i];
    vreal s[MOST_STATES] = {0};
    for (int j = 0; j < errors.columns; j++) {
        vreal *at = &CELL(errors, 0, j);
        vreal x[MOST_ROWS];
        vreal next[MOST_STATES];
        for (int i = 0; i < rows; i++) {
            x[i] = at[i];
            __builtin_prefetch((const char *)&at[i] + AHEAD, 1);
        }
        for (int i = 0; i < states; i++)
            next[i] = copies && i < width
                          ? x[rows - width + i]
                          : filtered(rows, states, to_state + i, x, state_step + i, s, stride);
        for (int i = 0; i < rows; i++)
            at[i] = filtered(rows, states, own + i, x, from_state + i, s, rows);
        for (int i = 0; i < states; i++)
            s[i] = next[i];
    }
}

LANES_INLINE void filter_nodes(int used, const filter *f, mat x) {
    if (MATRIX_SPECIALISES && x.rows == MOST_ROWS)
        filter_by(MOST_ROWS / 2, 2, used, f, x);
    else if (x.rows == 2)
        filter_by(2, 1, used, f, x);
    else if (x.rows == 3)
        filter_by(3, 1, used, f, x);
    else if (x.rows == 4)
        filter_by(4, 1, used, f, x);
    else
        filter_by(MOST_FILTERED, 1, used, f, x);
}

static inline void apply_filter(const filter *f, mat x) {
    f->carries ? filter_nodes(STATES, f, x) : filter_nodes(1, f, x);
}

#endif
