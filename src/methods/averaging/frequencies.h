/* The frequencies of a modulation equation, each with the size of its term. */
#ifndef PINT_METHODS_AVERAGING_FREQUENCIES_H
#define PINT_METHODS_AVERAGING_FREQUENCIES_H

#include "core/arena.h"
#include "core/scalar.h"

typedef struct pint_frequencies {
    size_t count;
    double *omega;  /* not negative */
    double *weight; /* the largest is 1 */
    double highest;
} pint_frequencies;

/* `weights` may be NULL. A long list is merged into narrow bins, with weights added in squares. */
pint_status pint_frequencies_from(pint_arena *arena, size_t count, const double *omega,
                                  const double *weights, pint_frequencies *set, pint_error *error);

/* ω_j + ω_k − ω_l over all triples, weighted by the amplitudes of j and k. Beyond a few modes this
 * is a convolution of histograms, whose cost does not grow with the triples. */
pint_status pint_frequencies_of_triads(pint_arena *arena, size_t count, const double *omega,
                                       const double *amplitudes, pint_frequencies *set,
                                       pint_error *error);

#endif
