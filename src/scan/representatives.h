/* A few modes or blocks for a search, which confirms its result on the whole problem. */
#ifndef PINT_SCAN_REPRESENTATIVES_H
#define PINT_SCAN_REPRESENTATIVES_H

#include "scan/scan.h"
#include "spectrum/blocks.h"

/* About `most` modes that stand for all: in each band of |z|, the least and the most damped. A
 * region is sampled. */
pint_status pint_pick_representatives(pint_arena *arena, const pint_scan *scan, int most,
                                      pint_spectrum *sample, pint_error *error);

/* At most `most` blocks, which crowd towards both ends of the list. They cannot express vectors. */
pint_status pint_thin_blocks(pint_arena *arena, const pint_blocks *all, int most,
                             pint_blocks *sample, pint_error *error);

#endif
