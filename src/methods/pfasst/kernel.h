/* The figures of a batch of modes or blocks. kernel_lanes.c and kernel_blas.c compile it. */
#ifndef PINT_METHODS_PFASST_KERNEL_H
#define PINT_METHODS_PFASST_KERNEL_H

#include "methods/pfasst/norms.h"
#include "methods/pfasst/passes.h"
#include "methods/pfasst/symbol.h"

static inline void do_group(pint_frame *frame, int first) {
    pint_batch *batch = frame->batch;
    const int figures = frame->scan->analysis->figures;
    const scheme c = build_scheme(frame, first);
    vreal one = vsqrt(squares(c.z[0]));
    const vreal *values = &one;
    if (c.job->task == PINT_RATE_TASK)
        one = long_time_factor(&c, &frame->stacks[PINT_SCRATCH],
                               batch->incumbents ? fmax(0, *batch->incumbents) : 0);
    else if (c.job->task == PINT_NORMS_TASK)
        values = norms_of_powers(&c, frame, figures);
    else
        start_run(&c, frame);
    for (int k = 0; k < PINT_LANES && first + k < batch->count; k++) {
        if (c.job->task == PINT_START_TASK && !LANE(c.regular, k))
            pint_note_fault(batch, first + k, 0);
        for (int f = 0; f < figures; f++)
            batch->values[f][first + k] = LANE(values[f], k);
    }
}

static inline void do_batch(pint_frame *frame) {
    const pint_sdc_job *job = frame->scan->analysis->context;
    const bool advancing = job->task == PINT_ADVANCE_TASK;
    for (int first = 0; first < frame->batch->count; first += PINT_LANES) {
        (advancing ? advance_run : do_group)(frame, first);
        pint_stack_clear(&frame->stacks[PINT_KEPT]);
        pint_stack_clear(&frame->stacks[PINT_SCRATCH]);
    }
    if (job->task >= PINT_START_TASK)
        for (int kind = 0; kind < (advancing ? job->history.kinds : 1); kind++)
            measure_run(job, frame->batch, kind);
}

PINT_SDC_KERNEL(LANES_NAME(pint_sdc_kernel)) { return pint_run_in_frame(scan, batch, do_batch); }

#endif
