/* Lower bounds on the cost of a cycle, over all the levels that may still be added. */
#ifndef PINT_METHODS_MGRIT_TUNE_CHEAPEST_H
#define PINT_METHODS_MGRIT_TUNE_CHEAPEST_H

#include "methods/mgrit/tune/space.h"

/* Each is the least for itself, since the messages of a cycle are capped. */
typedef struct pint_least_cost {
    double stepping, with_messages;
} pint_least_cost;

/* For one choice of steppers and one kind of cycle. */
typedef struct pint_cheapest {
    int cells;
    pint_least_cost *below; /* [level][cell of its steps]: that level and all under it */
} pint_cheapest;

pint_status pint_find_cheapest(pint_arena *arena, const pint_space *space,
                               const pint_steppers *steppers, bool f_cycle, pint_cheapest *table,
                               pint_error *error);

/* At most the cycle time of `h`, and of each hierarchy that begins with it. */
double pint_least_cycle_time(const pint_cheapest *table, const pint_hierarchy *h,
                             const pint_machine *machine);

#endif
