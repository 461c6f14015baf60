/* The combinations of frequencies that a system's nonlinearity makes, and how strongly. */
#ifndef PINT_METHODS_AVERAGING_COMBINATIONS_H
#define PINT_METHODS_AVERAGING_COMBINATIONS_H

#include "methods/averaging/problem.h"

typedef struct pint_combination {
    double frequency; /* not negative */
    double strength;  /* the rate at which it changes the solution, beside the solution's size */
    double lead;      /* the strength of the strongest of those that were merged, which is: */
    int degree, from[PINT_MAX_DEGREE], to; /* modes; the degree is −1 if they are not known */
} pint_combination;

/* The strongest first. */
typedef struct pint_combinations {
    pint_combination *items;
    size_t count;
    int modes; /* that were combined: the largest, if there are many */
} pint_combinations;

/* With the modes at these amplitudes. A polynomial is multiplied out, and a function is sampled. */
pint_status pint_find_combinations(pint_arena *arena, const pint_oscillator *problem,
                                   const double *amplitudes, pint_combinations *found,
                                   pint_error *error);

/* As in "50 + 50 - 71.3"; NULL if its modes are not known. */
const char *pint_combination_text(pint_arena *arena, const pint_oscillator *problem,
                                  const pint_combination *combination);

#endif
