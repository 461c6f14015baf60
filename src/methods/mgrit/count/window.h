/* MGRIT is causal, and a deeper level acts only after a delay. So the early points of an error are
 * the same whatever levels are added, and bound the iterations of all such hierarchies at once. */
#ifndef PINT_METHODS_MGRIT_COUNT_WINDOW_H
#define PINT_METHODS_MGRIT_COUNT_WINDOW_H

#include "command/hierarchy.h"

enum { PINT_LONGEST_WINDOW = 400 }; /* in iterations */

/* What may be added below the coarsest level. */
typedef struct pint_extension {
    int64_t least_factor; /* 0 for nothing */
    bool transfers;
} pint_extension;

/* Of an error that is zero at point 0 of level 1. After k iterations it is zero before first[k],
 * and no extension changes it before end[k]. */
typedef struct pint_windows {
    int least, most; /* the iterations that are in question */
    int first[PINT_LONGEST_WINDOW + 1], end[PINT_LONGEST_WINDOW + 1];
} pint_windows;

/* No window is wider than `width`. `most` is lowered to the last that is not empty. */
void pint_plan_windows(const pint_hierarchy *h, pint_extension below, int width, int least,
                       int most, pint_windows *windows);

#endif
