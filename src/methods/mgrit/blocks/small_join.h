/* The join and the chain of stretch.h for a few states, in straight code, on each lane. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_SMALL_JOIN_H
#define PINT_METHODS_MGRIT_BLOCKS_SMALL_JOIN_H

#include "core/matrices.h"

/* With more states the code outgrows the first cache, and gains little on that of stretch.h. */
enum { PINT_MOST_SMALL_JOIN = MATRIX_SPECIALISES ? 17 : 6 };

/* Square and without gaps, by columns. A head has only G, and a tail only H. */
typedef struct pint_triple {
    vreal *a, *g, *h;
} pint_triple;

/* Returns where the test is passed. It may set only the lower part of H. */
typedef vmask pint_small_join(const pint_triple *first, const pint_triple *second,
                              const pint_triple *both);

typedef struct pint_small_chain {
    vreal *head, *tail; /* G and H */
    pint_triple unit;
    int64_t count;
} pint_small_chain;

typedef struct pint_small_order {
    pint_small_join *join;
    vmask (*run_chain)(vmask passed, const pint_small_chain *chain);
} pint_small_order;

/* By the number of states, less 1. */
extern const pint_small_order LANES_NAME(pint_small_orders)[PINT_MOST_SMALL_JOIN];

#define PINT_FADED 1e-6

/* Whether nothing reaches through a unit, so that two stand for any number. From the sum of the
 * squares of its A, and the traces of G and H. */
LANES_INLINE bool pint_has_faded(vmask passed, vreal through, vreal g, vreal h) {
    return !vany(passed & vnot((through < PINT_FADED) & (through * g * h < 1e-22)));
}

#endif
