/* A large problem as a small one (docs/large.md). One call of the library shares the factors and
 * the spaces among all that it predicts. */
#ifndef PINT_PROJECTION_PROJECTION_H
#define PINT_PROJECTION_PROJECTION_H

#include "projection/sampler.h"
#include "projection/subspace.h"

typedef struct pint_projection {
    pint_arena arena;
    pint_spectrum problem; /* a copy that points here */
    double step;           /* σ, from the first question */
    pint_resolvent *resolvents;
    pint_subspace *spaces;
    pint_sampler *sampler; /* of the user's steps; or NULL */
    int64_t solves;
} pint_projection;

/* *projection lives as long as the arena, and `problem` and `run` must too. */
pint_status pint_projection_open(pint_arena *arena, const pint_spectrum *problem,
                                 const pint_run *run, pint_projection **projection,
                                 pint_error *error);

/* The space for a question on a run with this step and length. A new one reads the run's data. */
pint_status pint_find_subspace(pint_projection *projection, const pint_question *question,
                               double dt, double horizon, const pint_run *run,
                               pint_subspace **space, pint_error *error);

/* The problem on `wanted` vectors, or on fewer if those span everything. */
pint_status pint_project(pint_subspace *space, int wanted, const pint_run *run,
                         const pint_spectrum **small, pint_error *error);

#endif
