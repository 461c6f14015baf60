/* All that the scan knows of a block: an independent part of the problem, whose figures it takes
 * the maximum of. A mode is the simplest block. */
#ifndef PINT_SCAN_BLOCK_H
#define PINT_SCAN_BLOCK_H

#include "scan/scan.h"

/* Why a block has no figures. The kinds below these are the level of a step that is singular. */
enum {
    PINT_NOT_A_NUMBER = PINT_MAX_LEVELS,
    PINT_TOO_LARGE,
    PINT_OUT_OF_MEMORY,
    PINT_STOPPED,
    PINT_FAULT_KINDS
};

/* A fault is block·PINT_FAULT_KINDS + kind, so that the least is the first. */
#define PINT_NO_FAULT (INT64_C(1) << 52)

/* Some blocks that one thread takes together. */
typedef struct pint_batch {
    int count;
    int64_t block[PINT_BATCH], copies[PINT_BATCH];
    bool consecutive;
    bool poles_are_infinite;  /* a singular step gives infinite figures, and no fault */
    const double *incumbents; /* as pint_analysis has them */
    pint_backend backend;
    void *room, *workspace; /* for the kind, and for the analysis */

    double (*values)[PINT_BATCH]; /* [figure][position] */
    pint_unstable unstable;       /* summed over the batches */
    int64_t fault;
} pint_batch;

static inline void pint_note_fault(pint_batch *batch, int position, int kind) {
    batch->fault = pint_min(
        batch->fault, batch->block[pint_min(position, batch->count - 1)] * PINT_FAULT_KINDS + kind);
}

enum { PINT_MOST_DEDUPLICATED = 1 << 21 };

/* Distinct blocks, and how many each stands for. */
typedef struct pint_distinct {
    int64_t count;
    int64_t *mode;
    int32_t *copies;
    int32_t *stand_in; /* if not NULL, it gets the distinct one for each block */
} pint_distinct;

typedef struct pint_block_kind {
    size_t room; /* bytes for each thread */

    /* Finds the blocks that have the same figures; may be NULL. */
    pint_status (*merge)(pint_arena *arena, const pint_spectrum *spectrum, int threads,
                         pint_distinct *distinct, pint_error *error);

    /* Steps each block on every level, counts the unstable ones, and applies the analysis. False
     * after a fault. */
    bool (*evaluate)(const pint_scan *scan, pint_batch *batch);

    pint_status (*explain)(const pint_scan *scan, int64_t block, int fault, pint_error *error);
} pint_block_kind;

/* Blocks that are one complex number. */
extern const pint_block_kind pint_scalar_blocks;

static inline const pint_block_kind *pint_kind_of(const pint_scan *scan) {
    return scan->analysis->kind ? scan->analysis->kind : &pint_scalar_blocks;
}

#endif
