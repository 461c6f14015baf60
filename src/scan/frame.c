#include "scan/frame.h"

enum { FINISHED, STARVED, STOPPED };

static int attempt(pint_frame *frame, void (*work)(pint_frame *frame)) {
    switch (setjmp(frame->escape)) {
    case FINISHED:
        work(frame);
        return FINISHED;
    case STOPPED:
        return STOPPED;
    default:
        return STARVED;
    }
}

bool pint_run_in_frame(const pint_scan *scan, pint_batch *batch, void (*work)(pint_frame *frame)) {
    pint_frame frame = {.scan = scan, .batch = batch};
    const size_t bytes = scan->analysis->workspace / PINT_BLOCK_STACKS;
    for (int i = 0; i < PINT_BLOCK_STACKS; i++)
        frame.stacks[i] =
            pint_stack_in((char *)batch->workspace + (size_t)i * bytes, bytes, &frame.escape);
    const int outcome = attempt(&frame, work);
    if (outcome != FINISHED)
        pint_note_fault(batch, 0, outcome == STOPPED ? PINT_STOPPED : PINT_OUT_OF_MEMORY);
    for (int i = 0; i < PINT_BLOCK_STACKS; i++)
        pint_stack_clear(&frame.stacks[i]);
    return batch->fault == PINT_NO_FAULT;
}

void pint_frame_poll(pint_frame *frame) {
    if (omp_get_thread_num() == 0 && pint_report_progress(frame->scan->run, 0.5, NULL) != PINT_OK)
        longjmp(frame->escape, STOPPED);
}
