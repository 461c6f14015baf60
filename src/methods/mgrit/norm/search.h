/* The 2-norms of modes from bounded-real tests, erring upward. */
#ifndef PINT_METHODS_MGRIT_NORM_SEARCH_H
#define PINT_METHODS_MGRIT_NORM_SEARCH_H

#include "methods/mgrit/propagator/depths.h"

/* Points of the grid of norms for a relative 5e-9. */
#define PINT_FINE_GRID 0x1p27

typedef struct pint_search {
    const pint_depths *depths;
    const pint_modes *modes;
    const double *guesses; /* by position */
    bool guesses_bound;    /* they are proven upper bounds */
    void *workspace;
    double per_octave;
} pint_search;

/* values[positions[count]]. With `incumbent`, only the largest is found, if it is above *incumbent.
 * A mode that needs more levels than any realisation has gets a looser bound. */
void pint_search_norms(const pint_search *search, int *positions, int count,
                       const double *incumbent, double *values);
/* Leaves in positions[] those whose norm is not shown to be below `gamma`, and returns how many. */
int pint_filter_modes(const pint_search *search, int *positions, int count, double gamma);
/* Whether pint_search_norms gives that looser bound. */
bool pint_is_out_of_reach(const pint_depths *depths, const pint_recursion *recursion);

#endif
