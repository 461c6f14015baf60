/* Turns the user's stepper into matrices: whole if it is small, or else on a Krylov space. It keeps
 * what it has measured, so that a larger space or another level costs only the new calls. */
#ifndef PINT_PROJECTION_SAMPLER_H
#define PINT_PROJECTION_SAMPLER_H

#include "projection/sampled_steps.h"

typedef struct pint_sampling {
    int levels;
    const int64_t *factors;
    double dt;
    int64_t steps;
    bool euclidean;              /* a mass does not set the norm */
    const pint_run_request *run; /* that will be followed, so the space must hold its data */
    bool worst_case;             /* is wanted, alone or beside that */
    int vectors;                 /* if it is projected */
} pint_sampling;

/* *sampled has given.steps for these levels. It lives as long as `arena` and the sampler. */
pint_status pint_sample_steps(pint_arena *arena, pint_sampler *sampler, const pint_sampling *how,
                              pint_spectrum *sampled, pint_error *error);

#endif
