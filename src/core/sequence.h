/* A small matrix applied to a long sequence of states, one to a column. On lanes its zeros are
 * skipped: the steps and transfers of a model have one or two entries in a row. */
#ifndef PINT_CORE_SEQUENCE_H
#define PINT_CORE_SEQUENCE_H

#include "core/matrices.h"

/* action_of(s, weight, a, how)      weight·a, or with FIRST_TRANSPOSED weight·aᵀ
 * act(action, to, kept, from, b)    to ← kept·from + action·b. `from` is not read if kept is 0, and
 *                                   may be `to`; b must not overlap that
 * act_in_turn(action, x)            as `recur`, for a weight of 1
 * piece_for(rows)                   the columns that several actions should take together */
#ifdef PINT_BLAS
typedef struct action {
    lane weight;
    mat a;
    int how;
} action;

static inline action action_of(pint_stack *s, lane weight, mat a, int how) {
    (void)s;
    return (action){weight, a, how};
}

static inline void act(const action *by, mat to, lane kept, mat from, mat b) {
    if (kept == 0)
        clear(to);
    else if (kept != 1 || to.at != from.at)
        set(to, kept, from);
    multiply_add(to, by->weight, by->a, b, by->how);
}

static inline void act_in_turn(const action *by, mat x) { recur(by->a, x, by->how); }

static inline int piece_for(int rows) { return rows < 256 ? 256 : rows; }
#else
/* The entries that are not zero in every lane. Each row is filled up with zeros to one width, so
 * that no branch depends on the row. */
typedef struct action {
    int how, width, *column;
    vreal *value;
} action;

#define action_of LANES_NAME(pint_action_of)
#define act LANES_NAME(pint_act)
#define act_in_turn LANES_NAME(pint_act_in_turn)
action action_of(pint_stack *s, lane weight, mat a, int how);
void act(const action *by, mat to, lane kept, mat from, mat b);
void act_in_turn(const action *by, mat x);

static inline int piece_for(int rows) { return 1 + 256 / (rows ? rows : 1); }
#endif

/* kept·from + weight·a·b; with FIRST_TRANSPOSED that takes aᵀ. */
typedef struct combination {
    lane kept;
    mat from;
    lane weight;
    mat a, b;
    int how;
} combination;

static inline void combine(pint_stack *s, mat to, combination c) {
    const pint_stack mark = *s;
    const action by = action_of(s, c.weight, c.a, c.how);
    act(&by, to, c.kept, c.from, c.b);
    pint_stack_rewind(s, &mark);
}

static inline void recur_sparse(pint_stack *s, mat step, mat x, int how) {
    const pint_stack mark = *s;
    const action by = action_of(s, 1, step, how);
    act_in_turn(&by, x);
    pint_stack_rewind(s, &mark);
}

#endif
