/* Parareal on one mode (Gander and Vandewalle 2007). The ladder has the fine and coarse level. */
#ifndef PINT_METHODS_PARAREAL_ANALYSIS_H
#define PINT_METHODS_PARAREAL_ANALYSIS_H

#include "scan/scan.h"

enum { PINT_SUPERLINEAR, PINT_LINEAR, PINT_PARAREAL_FACTORS };

typedef struct pint_parareal_plan {
    pint_analysis analysis; /* the two factors, then `exact` and `superlinear` per iteration */
    int64_t slices;
    int count;
    const int64_t *iterations; /* [count] */
    double *log_binomials;     /* log C(slices − 1, k) */
} pint_parareal_plan;

static inline int pint_parareal_exact(int index) { return PINT_PARAREAL_FACTORS + 2 * index; }

/* `plan` must stay where it is. */
pint_status pint_parareal_prepare(pint_arena *arena, int64_t slices, const int64_t *iterations,
                                  int count, pint_parareal_plan *plan, pint_error *error);

/* Gander and Hairer (2008), Theorem 1, after k iterations; constants = {C1, C2, C3}. */
double pint_parareal_nonlinear_bound(const double *constants, int order, double slice_length,
                                     int64_t slices, int64_t k);

#endif
