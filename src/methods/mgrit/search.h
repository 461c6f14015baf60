/* The 2-norms of modes from Riccati tests, to a relative 5e-9 and erring upward. */
#ifndef PINT_METHODS_MGRIT_SEARCH_H
#define PINT_METHODS_MGRIT_SEARCH_H

#include "methods/mgrit/kernels.h"

typedef struct pint_search {
    const pint_norm *norm;
    const pint_modes *modes;
    const double *guesses; /* by position */
    bool guesses_bound;    /* they are proven upper bounds */
    void *workspace;
} pint_search;

/* values[positions[count]]. With `floor`, only the largest is found, if it is above *floor. */
void pint_search_norms(const pint_search *search, int *positions, int count, const double *floor,
                       double *values);

#endif
