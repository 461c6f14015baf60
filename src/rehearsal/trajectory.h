/* A flow linearised along its own fine solution: one block, with a matrix for every step. */
#ifndef PINT_REHEARSAL_TRAJECTORY_H
#define PINT_REHEARSAL_TRAJECTORY_H

#include "rehearsal/flow.h"
#include "spectrum/schedule.h"

typedef struct pint_trajectory pint_trajectory;

/* Steps through the run. The arena, the flow and `run` must outlive it. */
pint_status pint_trajectory_open(pint_arena *arena, pint_flow *flow, int64_t steps,
                                 const pint_spectrum *spectrum, const pint_run *run,
                                 pint_blocks *blocks, pint_trajectory **trajectory,
                                 pint_error *error);

/* Sets the schedule's steps for a hierarchy, by central differences. What another hierarchy had is
 * not measured again. */
pint_status pint_linearise(pint_schedule *schedule, int levels, const int64_t *factors,
                           const pint_method *const *methods, pint_error *error);

int64_t pint_trajectory_calls(const pint_trajectory *trajectory);

#endif
