/* A candidate as the sweep takes it. */
#ifndef PINT_METHODS_MGRIT_TUNE_RIG_H
#define PINT_METHODS_MGRIT_TUNE_RIG_H

#include "methods/mgrit/blocks/job.h"
#include "methods/mgrit/tune/space.h"

enum { PINT_ACTIVE_BLOCKS = 16, PINT_FEW_BLOCKS = 96 };

typedef struct pint_rig {
    pint_arena arena;
    pint_method *opened[PINT_MAX_LEVELS];
    pint_ladder ladder;
    pint_blocks whole, blocks;
    pint_spectrum view;
    pint_sweep sweep;
    double range_factor;
    bool hasty;    /* a proof, whose cost is the cube of the power, is left to the finalists */
    bool is_whole; /* the sample leaves nothing out */
} pint_rig;

static inline bool pint_has_blocks(const pint_space *space, const pint_candidate *c) {
    return c->halvings || space->analysed->blocks;
}

/* The caller has set the sweep's dt and run. With `as_blocks`, modes are blocks too. */
pint_status pint_open_rig(pint_rig *rig, const pint_space *space, const pint_candidate *c,
                          pint_sample_size size, bool as_blocks, pint_error *error);
/* A pole, an overflow or a block that is too large rules out only that candidate: the status is
 * then PINT_OK, and its time infinite. */
pint_status pint_close_rig(pint_rig *rig, pint_candidate *c, pint_status status);

/* The largest figure of a task that counts iterations, on `points` points of level 1. It stops once
 * one is above task.power. */
pint_status pint_follow_on_blocks(pint_rig *rig, const pint_hierarchy *h, pint_task task,
                                  int64_t points, double *iterations, pint_error *error);

#endif
