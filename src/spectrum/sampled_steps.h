/* What has been measured of the user's stepper. */
#ifndef PINT_SPECTRUM_SAMPLED_STEPS_H
#define PINT_SPECTRUM_SAMPLED_STEPS_H

#include "spectrum/user_step.h"

typedef struct pint_sampled_step {
    pint_user_step step;
    int64_t span;      /* in fine steps */
    pint_array images; /* of the unit vectors, or of the basis so far */
    pint_array
        offsets; /* at the end of each step, from a column of zeros at t = 0; or one for all */
    pint_matrix matrix;
    bool tested; /* at every time, and at the initial value */
} pint_sampled_step;

enum { PINT_MOST_SAMPLED = 96, PINT_MOST_KRYLOV_VECTORS = 120 };

typedef struct pint_sampler {
    pint_algebra g; /* owns everything */
    pint_step_caller caller;
    const pint_spectrum *problem;
    int wanted; /* the size of the Krylov space */
    bool projected, euclidean;
    pint_sampled_step steps[PINT_MOST_SAMPLED];
    int count, levels;          /* the second of the last request */
    int64_t length;             /* of the run, in fine steps */
    pint_array basis, weighted; /* the second is the mass times the first */
    int seeds;
    int generators, taken;  /* the images of each vector that are tried, and those so far */
    bool commute, diagonal; /* the steps, and their projections */
    pint_array reduction;   /* from the user's unknowns to those of the matrices; or empty */
} pint_sampler;

#endif
