/* Multi-level Parareal. The coarsest slices are divided among the ranks, and each rank runs the
 * finer levels of its own. */
#ifndef PINT_METHODS_AVERAGING_SOLVER_NESTED_H
#define PINT_METHODS_AVERAGING_SOLVER_NESTED_H

#include "methods/averaging/setting.h"
#include "methods/averaging/solver/modulation.h"
#include "validate/timeline.h"

typedef struct pint_nested {
    pint_cascade cascade;
    pint_modulation step[PINT_MAX_LEVELS];
    pint_timeline u[PINT_MAX_LEVELS], coarse[PINT_MAX_LEVELS], jump[PINT_MAX_LEVELS];
} pint_nested;

/* Both return the steps that had to follow one another, given a processor for every slice. */
double pint_nested_guess(pint_nested *solver, int level, double start,
                         const double complex *initial);
double pint_nested_iterate(pint_nested *solver, int level, double start);

#endif
