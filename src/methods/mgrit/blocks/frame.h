/* What every kernel on blocks does round its work: its stacks, and the way out when memory or the
 * user's patience ends. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_FRAME_H
#define PINT_METHODS_MGRIT_BLOCKS_FRAME_H

#include "core/guest.h"
#include "methods/mgrit/blocks/job.h"

enum { PINT_KEPT, PINT_SCRATCH, PINT_SPARE };

typedef struct pint_frame {
    const pint_sweep *sweep;
    pint_batch *batch;
    pint_stack stacks[PINT_BLOCK_STACKS];
    jmp_buf escape;
} pint_frame;

/* For a pint_block_kind. The stacks are at the start of the analysis's workspace. */
bool pint_run_in_frame(const pint_sweep *sweep, pint_batch *batch, void (*work)(pint_frame *frame));

/* Between long pieces of work. Does not return if the user cancels. */
void pint_frame_poll(pint_frame *frame);

#endif
