/* A candidate as the scan takes it. */
#ifndef PINT_METHODS_MGRIT_TUNE_CONTEXT_H
#define PINT_METHODS_MGRIT_TUNE_CONTEXT_H

#include "methods/mgrit/propagator/blocks.h"
#include "methods/mgrit/tune/space.h"

enum { PINT_SMALL_SAMPLE_BLOCKS = 16, PINT_LARGE_SAMPLE_BLOCKS = 96 };

typedef struct pint_context {
    pint_arena arena;
    pint_method *opened[PINT_MAX_LEVELS];
    pint_ladder ladder;
    pint_blocks whole, blocks;
    pint_spectrum view;
    pint_scan scan;
    double range_factor;
} pint_context;

static inline bool pint_has_blocks(const pint_space *space, const pint_candidate *c) {
    return c->halvings || space->analysed->blocks || space->equation;
}

/* The caller has set the scan's dt and run. With `as_blocks`, modes are blocks too. */
pint_status pint_open_context(pint_context *context, const pint_space *space,
                              const pint_candidate *c, pint_sample_size size, bool as_blocks,
                              pint_error *error);
/* A pole, an overflow or a block that is too large rules out only that candidate: the status is
 * then PINT_OK, and its time infinite. */
pint_status pint_close_context(pint_context *context, pint_candidate *c, pint_status status);

#endif
