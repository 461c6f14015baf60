/* The test problems of Rosemeier, Haut and Wingate (2023), each as u' = −iωu − δu + N(u) in the
 * eigenvectors of its linear part. */
#ifndef PINT_METHODS_AVERAGING_SOLVER_OSCILLATORS_H
#define PINT_METHODS_AVERAGING_SOLVER_OSCILLATORS_H

#include "core/arena.h"
#include "core/scalar.h"

typedef struct pint_oscillator {
    int n;
    double *omega, *decay; /* δ, split off by Strang's rule; may be NULL */
    double complex *initial;
    void (*nonlinear)(const struct pint_oscillator *self, const double complex *u,
                      double complex *rate);
    /* w = e^(iωt)·u, where it is known in closed form. */
    void (*exact)(const struct pint_oscillator *self, double time, double complex *w);
    int refinement; /* else the reference takes this many steps for each fine one */
    int watched;    /* the component that the paper's tables report */
    double complex *basis, *work;
    size_t frequency_count; /* of the modulation equation */
    double *frequencies, *weights;
} pint_oscillator;

/* decay, oscillation[:R], three-scale, spring or shallow-water[:BURGER]. */
pint_status pint_oscillator_open(pint_arena *arena, const char *text, pint_oscillator *problem,
                                 pint_error *error);
pint_status pint_shallow_water_open(pint_arena *arena, double burger, pint_oscillator *problem,
                                    pint_error *error);

#endif
