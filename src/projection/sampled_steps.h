/* What has been measured of the user's stepper. */
#ifndef PINT_PROJECTION_SAMPLED_STEPS_H
#define PINT_PROJECTION_SAMPLED_STEPS_H

#include "projection/krylov.h"
#include "projection/reduction.h"
#include "spectrum/user_step.h"

typedef struct pint_sampled_step {
    pint_user_step step;
    int64_t span;      /* in fine steps */
    pint_array probed; /* the images of the unit vectors */
    double **images;   /* [imaged]: those of the basis */
    int imaged;
    pint_array
        offsets; /* at the end of each step, from a column of zeros at t = 0; or one for all */
    pint_matrix matrix; /* of the last request */
    bool tested;        /* at every time, and at the initial value */
} pint_sampled_step;

enum { PINT_MOST_SAMPLED = 96 };

typedef struct pint_sampler {
    pint_algebra g; /* owns everything */
    pint_step_caller caller;
    const pint_spectrum *problem;
    bool projected, euclidean;
    bool has_start; /* the user gave an initial value */
    pint_sampled_step steps[PINT_MOST_SAMPLED];
    int count;
    int64_t length; /* of the run, in fine steps */
    pint_krylov krylov;
    int seeds;
    double left_out; /* of the forcing */
    bool commute;
    struct pint_projected_steps *made;
    const pint_reduction *reduction; /* of the last request; or NULL */
} pint_sampler;

#endif
