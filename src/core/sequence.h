/* A small matrix applied to a long sequence of states, one to a column. On lanes its zeros are
 * skipped: the steps and transfers of a model have one or two entries in a row. */
#ifndef PINT_CORE_SEQUENCE_H
#define PINT_CORE_SEQUENCE_H

#include "core/matrices.h"

/* kept·from + weight·a·b; with FIRST_TRANSPOSED that takes aᵀ. `from` is not read if kept is 0. */
typedef struct combination {
    lane kept;
    mat from;
    lane weight;
    mat a, b;
    int how;
} combination;

/* combine(s, to, c)              to ← c; `to` may be c.from, but must not overlap c.b
 * recur_sparse(s, step, x, how)  as recur */
#ifdef PINT_BLAS
static inline void combine(pint_stack *s, mat to, combination c) {
    (void)s;
    if (c.kept == 0)
        clear(to);
    else if (c.kept != 1 || to.at != c.from.at)
        set(to, c.kept, c.from);
    multiply_add(to, c.weight, c.a, c.b, c.how);
}

static inline void recur_sparse(pint_stack *s, mat step, mat x, int how) {
    (void)s;
    recur(step, x, how);
}
#else
void LANES_NAME(pint_combine)(pint_stack *s, mat to, combination c);
void LANES_NAME(pint_recur_sparse)(pint_stack *s, mat step, mat x, int how);
#define combine LANES_NAME(pint_combine)
#define recur_sparse LANES_NAME(pint_recur_sparse)
#endif

#endif
