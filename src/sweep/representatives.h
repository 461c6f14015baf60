/* A few modes or blocks for a search, which confirms its result on the whole problem. */
#ifndef PINT_SWEEP_REPRESENTATIVES_H
#define PINT_SWEEP_REPRESENTATIVES_H

#include "spectrum/blocks.h"
#include "sweep/sweep.h"

/* About `most` modes that stand for all: in each band of |z|, the least and the most damped. A
 * region is sampled. */
pint_status pint_pick_representatives(pint_arena *arena, const pint_sweep *sweep, int most,
                                      pint_spectrum *few, pint_error *error);

/* At most `most` blocks, which crowd towards both ends of the list. They cannot express vectors. */
pint_status pint_thin_blocks(pint_arena *arena, const pint_blocks *all, int most, pint_blocks *few,
                             pint_error *error);

#endif
