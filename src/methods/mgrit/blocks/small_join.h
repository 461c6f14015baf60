/* The join of stretch.h for a few states, in straight code, on each lane. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_SMALL_JOIN_H
#define PINT_METHODS_MGRIT_BLOCKS_SMALL_JOIN_H

#include "core/lanes.h"

enum { PINT_MOST_SMALL_JOIN = 10 };

/* Square and without gaps, by columns. A tail has only H, and so has what ends in one. */
typedef struct pint_triple {
    vreal *a, *g, *h;
} pint_triple;

/* Returns where the test is passed. */
typedef vmask pint_small_join(const pint_triple *first, const pint_triple *second,
                              const pint_triple *both);
/* By the number of states, less 1. */
extern pint_small_join *const LANES_NAME(pint_small_joins)[PINT_MOST_SMALL_JOIN];

#endif
