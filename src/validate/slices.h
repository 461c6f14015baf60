/* What Parareal and its variants share: values at the ends of slices, and a fine propagator. */
#ifndef PINT_VALIDATE_SLICES_H
#define PINT_VALIDATE_SLICES_H

#include "validate/trial.h"

typedef struct pint_slices {
    int64_t per_slice, count;
    pint_step_operator fine, coarse;
    pint_timeline u, solution;
    pint_timeline jump; /* the fine result less the coarse, from the last iterate */
    pint_history errors;
    double solution_size;
} pint_slices;

/* Also makes the random or coarse guess. Not collective. */
pint_status pint_slices_open(pint_trial *t, const char *coarsen, pint_slices *s);

/* Adds the present error to the history. */
void pint_slices_measure(pint_trial *t, pint_slices *s, bool largest_over_time);

/* jump_i = F(u_(i−1)) − G(u_(i−1)), on all slices at once. */
void pint_find_jumps(pint_trial *t, pint_slices *s);

#endif
