/* The figures of a batch of modes or blocks. kernel_lanes.c and kernel_blas.c compile it. */
#ifndef PINT_METHODS_PFASST_KERNEL_H
#define PINT_METHODS_PFASST_KERNEL_H

#include "methods/pfasst/norms.h"
#include "methods/pfasst/run.h"
#include "methods/pfasst/symbol.h"

static inline void do_batch(pint_frame *frame) {
    pint_batch *batch = frame->batch;
    const int figures = frame->sweep->analysis->figures;

    for (int first = 0; first < batch->count; first += PINT_LANES) {
        const scheme c = build_scheme(frame, first);
        vreal one = vsqrt(squares(c.z[0]));
        const vreal *values = &one;
        if (c.job->task == PINT_RATE_TASK)
            one = long_time_factor(&c, &frame->stacks[PINT_SCRATCH],
                                   batch->floors ? fmax(0, *batch->floors) : 0);
        else if (c.job->task == PINT_NORMS_TASK)
            values = norms_of_powers(&c, frame, figures);
        else
            follow_run(&c, frame);
        for (int k = 0; k < PINT_LANES && first + k < batch->count; k++) {
            if (c.job->task >= PINT_START_TASK && !LANE(c.regular, k))
                pint_note_fault(batch, first + k, 0);
            for (int f = 0; f < figures; f++)
                batch->values[f][first + k] = LANE(values[f], k);
        }
        pint_stack_clear(&frame->stacks[PINT_KEPT]);
        pint_stack_clear(&frame->stacks[PINT_SCRATCH]);
    }
}

PINT_SDC_KERNEL(LANES_NAME(pint_sdc_kernel)) { return pint_run_in_frame(sweep, batch, do_batch); }

#endif
