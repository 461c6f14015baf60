/* Best-first search over hierarchies, each of which extends a shallower one by a level. */
#ifndef PINT_METHODS_MGRIT_TUNE_SEARCH_H
#define PINT_METHODS_MGRIT_TUNE_SEARCH_H

#include "methods/mgrit/cost.h"
#include "sweep/representatives.h"
#include "sweep/sweep.h"

/* A choice of method for every level. */
typedef struct pint_lineup {
    const pint_method *methods[PINT_MAX_LEVELS];
    pint_machine machine;
    const char *text; /* as --method takes it */
} pint_lineup;

typedef struct pint_space {
    pint_hierarchy fixed; /* holds what the user fixed */
    bool fixed_factors, fixed_relaxation, fixed_weights, fixed_cycle;
    int fewest_levels, most_levels;
    const pint_lineup *lineups;
    int lineup_count;
    bool exhaustive;
    double tol;
    pint_sweep sweep; /* the spectrum, dt and run */
} pint_space;

typedef struct pint_candidate {
    pint_hierarchy hierarchy;
    const pint_lineup *lineup;
    pint_peak peak;
    double iterations, time;
} pint_candidate;

enum { PINT_FINALISTS = 8 };

typedef struct pint_ranking {
    pint_candidate best[PINT_FINALISTS];
    int count;
    int64_t tried;
    bool cut_short;
} pint_ranking;

pint_status pint_search_hierarchies(const pint_space *space, pint_ranking *ranking,
                                    pint_error *error);

/* Sets the peak, and from it the iterations and time; with a budget, from the norms of powers. */
pint_status pint_assess(const pint_sweep *sweep, double tol, double budget,
                        pint_candidate *candidate, pint_error *error);

#endif
