/* Blocks whose step changes along the run. */
#ifndef PINT_SPECTRUM_SCHEDULE_H
#define PINT_SPECTRUM_SCHEDULE_H

#include "spectrum/blocks.h"

typedef struct pint_schedule {
    const double *times; /* NULL for steps of dt from 0 */
    double dt;
    int64_t first; /* the fine point at which the hierarchy starts */

    /* L at some times, in place of the blocks' own; or none. */
    int snapshots;
    const double *snapshot_times;
    const double *matrices; /* [block][snapshot], each by columns with order[0] rows */

    /* Or the steps themselves, of the one block: [level][step], each by columns. */
    const double *steps[PINT_MAX_LEVELS];
    struct pint_trajectory *trajectory; /* which gives those of other hierarchies */
} pint_schedule;

static inline double pint_time_at(const pint_schedule *s, int64_t point) {
    return s->times ? s->times[s->first + point] : (double)(s->first + point) * s->dt;
}

/* The parts that no snapshot couples. As with pint_blocks_of_matrices, the count is 0 if one is too
 * large. */
pint_status pint_blocks_of_snapshots(pint_arena *arena, const pint_spectrum *spectrum,
                                     pint_splitting how, pint_blocks *blocks,
                                     pint_schedule *schedule, pint_error *error);

#endif
