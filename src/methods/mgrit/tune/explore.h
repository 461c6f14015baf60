/* The search for the fastest candidates, by their estimates. */
#ifndef PINT_METHODS_MGRIT_TUNE_EXPLORE_H
#define PINT_METHODS_MGRIT_TUNE_EXPLORE_H

#include "methods/mgrit/tune/space.h"

/* On so few steps single iterations count, and rates guide the search badly. */
enum { PINT_FEW_STEPS = 512 };

typedef struct pint_expedition {
    int most_stages; /* of a designed level; 0 for named methods alone */
    bool seeded;     /* it starts from regular hierarchies too, and not only from the ranking */
    double budget;   /* of work */
    bool local;      /* it stays near the best, and tries each neighbour whatever its rate */
} pint_expedition;

/* Adds to the ranking. */
pint_status pint_explore(const pint_space *space, pint_expedition how, pint_ranking *ranking,
                         pint_error *error);

#endif
