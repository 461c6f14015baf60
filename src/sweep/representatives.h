/* For a search, which confirms its result on the whole problem. */
#ifndef PINT_SWEEP_REPRESENTATIVES_H
#define PINT_SWEEP_REPRESENTATIVES_H

#include "sweep/sweep.h"

/* A few modes that stand for all: in each band of |z|, the least and the most damped. Has room
 * for one more. */
pint_status pint_pick_representatives(pint_arena *arena, const pint_sweep *sweep,
                                      pint_spectrum *few, pint_error *error);

#endif
