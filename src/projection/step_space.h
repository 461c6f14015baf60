/* One space on which the user's steps of all levels are projected. */
#ifndef PINT_PROJECTION_STEP_SPACE_H
#define PINT_PROJECTION_STEP_SPACE_H

#include "projection/sampled_steps.h"

/* Starts it from the data of a run, if there is one, and for the worst case from a random vector.
 */
pint_status pint_begin_step_space(pint_sampler *sampler, const pint_run_request *run,
                                  bool worst_case);

/* Sets the matrix of each step, and the reduction, on so many vectors. */
pint_status pint_project_steps(pint_sampler *sampler, int wanted);

#endif
