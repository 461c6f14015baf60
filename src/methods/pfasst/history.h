/* What a run of pySDC keeps from one iteration to the next. Blocks are in groups, one to a lane, so
 * that the kernel works on their residuals where they lie. */
#ifndef PINT_METHODS_PFASST_HISTORY_H
#define PINT_METHODS_PFASST_HISTORY_H

#include "core/arena.h"
#include "spectrum/blocks.h"

/* The second are those that a step sees before the steps exchange values. */
typedef enum pint_residual_kind { PINT_EXCHANGED, PINT_LOGGED } pint_residual_kind;

/* Sums over the entries of a vector, and over those of its change from the step before. */
typedef struct pint_sizes {
    double moduli[2], squares[2];
} pint_sizes;

typedef struct pint_history {
    const pint_blocks *blocks;
    int lanes, threads;
    int kinds, parts;  /* of residuals, and of the inputs */
    int64_t vectors;   /* one for each step and node, in that order */
    double *residuals; /* [group][kind][part][vector][unknown][lane] */
    int64_t page_size; /* of the last three */
    int *orders;       /* of each block */
    pint_sizes *sizes; /* [thread][kind][vector] */
    char *passes;      /* [group][pass_bytes]; NULL if they are built anew in each iteration */
    size_t pass_bytes;
} pint_history;

/* Needs the fields before `residuals`, and pass_bytes. Without memory the arena fails. */
void pint_history_open(pint_arena *arena, pint_history *history);

/* The vectors of a group, from any of its blocks. */
static inline double *pint_history_page(const pint_history *l, int64_t block, int kind, int part) {
    const int64_t page = (block / l->lanes * l->kinds + kind) * l->parts + part;
    return l->residuals + page * l->page_size;
}

/* One vector of all blocks, as `recover` takes it. */
void pint_history_fetch(const pint_history *l, int kind, int part, int64_t vector, double *own);

/* Adds up the threads' sizes of a vector, and clears them for the next iteration. */
pint_sizes pint_history_take_sizes(const pint_history *l, int kind, int64_t vector);

#endif
