/* Duplicate and conjugate modes have the same figures, as every method has real coefficients. */
#ifndef PINT_SCAN_CONJUGATES_H
#define PINT_SCAN_CONJUGATES_H

#include "scan/block.h"

pint_status pint_find_distinct(pint_arena *arena, const pint_spectrum *spectrum, int threads,
                               pint_distinct *distinct, pint_error *error);
/* The same for blocks that are made from modes, or for the modes themselves. */
pint_status pint_merge_blocks(pint_arena *arena, const pint_spectrum *spectrum, int threads,
                              pint_distinct *distinct, pint_error *error);

#endif
