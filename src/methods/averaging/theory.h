/* Error bounds and serial steps of multi-level Parareal (Rosemeier, Haut and Wingate 2023). */
#ifndef PINT_METHODS_AVERAGING_THEORY_H
#define PINT_METHODS_AVERAGING_THEORY_H

#include "methods/averaging/setting.h"

/* (35) */
double pint_serial_steps(const pint_cascade *cascade);

/* (39) and (40): a V-cycle with one factor on all levels. */
double pint_best_factor(int levels, double fine_steps);
double pint_v_cycle_steps(int levels, double fine_steps, double factor);

/* One level's contraction, growth and truncation error per step. */
typedef struct pint_level_constants {
    double alpha, beta, gamma;
} pint_level_constants;

/* Theorems 3.4 and 3.5: shares[level] add up to the bound at the end of the run. `fine_error` is
 * that of the fine solver over a step of level 1. */
void pint_error_shares(const pint_cascade *cascade, const pint_level_constants *constants,
                       double fine_error, double *shares);

/* Corollary 3.4.1 with c = {c, C1, C2, C3}; NaN unless the levels are alike. */
double pint_corollary_bound(const pint_cascade *cascade, const double *c);

#endif
