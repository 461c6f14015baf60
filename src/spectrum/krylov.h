/* One space on which the user's steps of all levels are projected. */
#ifndef PINT_SPECTRUM_KRYLOV_H
#define PINT_SPECTRUM_KRYLOV_H

#include "spectrum/sampled_steps.h"

/* Starts it from a random vector and the columns of `seeds`, which may be empty. */
pint_status pint_krylov_begin(pint_sampler *sampler, pint_array seeds);

/* Grows it to sampler->wanted vectors, and sets the matrix of each step and the reduction. */
pint_status pint_krylov_project(pint_sampler *sampler);

#endif
