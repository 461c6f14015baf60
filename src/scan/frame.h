/* What every kernel on blocks does round its work: its stacks, and the way out when memory or the
 * user's patience ends. */
#ifndef PINT_SCAN_FRAME_H
#define PINT_SCAN_FRAME_H

#include "core/host.h"
#include "core/stack.h"
#include "scan/block.h"

enum { PINT_KEPT, PINT_SCRATCH, PINT_SPARE, PINT_BLOCK_STACKS };
enum { PINT_STACK_BYTES = 1 << 18 };

/* For pint_analysis: stacks that hold so many bytes each before they must allocate. */
static inline size_t pint_frame_workspace(double bytes) {
    return PINT_BLOCK_STACKS * (size_t)PINT_STACK_BYTES *
           (size_t)fmin(1024, ceil(bytes / PINT_STACK_BYTES));
}

typedef struct pint_frame {
    const pint_scan *scan;
    pint_batch *batch;
    pint_stack stacks[PINT_BLOCK_STACKS];
    jmp_buf escape;
} pint_frame;

/* For a pint_block_kind. The stacks share the analysis's workspace. */
bool pint_run_in_frame(const pint_scan *scan, pint_batch *batch, void (*work)(pint_frame *frame));

/* Between long pieces of work. Does not return if the user cancels. */
void pint_frame_poll(pint_frame *frame);

#endif
