/* Explicit steps of the modulation equation w' = e^(iωt)·N(e^(−iωt)·w), averaged over a window. */
#ifndef PINT_METHODS_AVERAGING_SOLVER_MODULATION_H
#define PINT_METHODS_AVERAGING_SOLVER_MODULATION_H

#include "methods/averaging/problem.h"
#include "stepper/tableau.h"

typedef struct pint_modulation {
    const pint_oscillator *problem;
    int stages, points;
    double a[PINT_MAX_STAGES + 1][PINT_MAX_STAGES], c[PINT_MAX_STAGES];
    double dt, window;
    double *kernel;       /* [points] */
    double *half_decay;   /* [n] */
    double complex *turn; /* [n]: e^(iω·spacing) */
    double complex *work;
} pint_modulation;

/* One point means no averaging. */
pint_status pint_modulation_make(pint_arena *arena, const pint_oscillator *problem,
                                 const pint_tableau *method, double dt, double window, int points,
                                 pint_modulation *m, pint_error *error);

/* `to` may be `from`. */
void pint_modulation_step(const pint_modulation *m, double time, const double complex *from,
                          double complex *to);

#endif
