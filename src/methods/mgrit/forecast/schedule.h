/* A solver's steps and messages on its ranks, with a clock in place of work. A message arrives
 * machine->message after it is sent, and a global sum waits for all and then takes log₂ P of them.
 */
#ifndef PINT_METHODS_MGRIT_FORECAST_SCHEDULE_H
#define PINT_METHODS_MGRIT_FORECAST_SCHEDULE_H

#include "command/hierarchy.h"
#include "command/machine.h"

enum { PINT_MOST_REPLAYED = 1 << 21 }; /* ranks that have a point */

/* The points of one rank on one level. Point 0 is given, and is no step. */
typedef struct pint_share_of_level {
    int32_t rank;
    bool first, starts_at_c, ends_at_c; /* the first has point 0 */
    double lead, middle, tail; /* F-points before its first C-point, between, and after its last */
    double c_points;
} pint_share_of_level;

typedef struct pint_replay {
    const pint_hierarchy *h;
    const pint_machine *machine;
    int32_t ranks;
    double *clock; /* by rank */
    pint_share_of_level *shares[PINT_MAX_LEVELS];
    int32_t counts[PINT_MAX_LEVELS];
    double sum_at, period; /* the time of the last global sum, and since the one before */
} pint_replay;

/* All ranks meet, and then take so many global operations. */
void pint_replay_sum(pint_replay *r, int operations);

/* Over all F-points; and the C-points too if `with_c`. Intervals go from last to first, so that a
 * rank sends early. With `waits`, a rank that starts just after a C-point receives before all else.
 */
void pint_replay_sweep(pint_replay *r, int level, bool with_c, bool waits);

/* Each rank sends its last point, and needs its neighbour's for a step of `cost` to each point. It
 * takes that step last, unless it `waits`. */
void pint_replay_coarse_side(pint_replay *r, int level, double cost, bool waits);

/* Ranks that start at a C-point receive the point before, and then each C-point takes `cost`. */
void pint_replay_c_points(pint_replay *r, int level, double cost);

/* The whole solve. Its iterations are those that the solver counts. */
typedef void pint_schedule_of(pint_replay *r, bool skips, int iterations);

/* *cycle gets the time of one more iteration. NaN without memory. */
double pint_replay_time(pint_schedule_of *schedule, const pint_hierarchy *h,
                        const pint_machine *machine, bool skips, double iterations, double *cycle);

#endif
