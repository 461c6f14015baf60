/* How many iterations of a group of blocks can show in the log. Most modes converge much faster
 * than the slowest, and soon add less to its sums of squares than their rounding does. */
#ifndef PINT_METHODS_MGRIT_FORECAST_PRUNE_H
#define PINT_METHODS_MGRIT_FORECAST_PRUNE_H

#include "methods/mgrit/forecast/job.h"
#include "methods/mgrit/norm/recursion_blocks.h"
#include "methods/mgrit/propagator/length.h"

/* The residual in row k is at most first·rate^k times the first error. */
typedef struct decline {
    vreal first, rate;
} decline;

static inline decline decline_of(const pint_run_job *job, const cycler *c) {
    decline d = {vsplat(INFINITY), vsplat(INFINITY)};
    recursions r;
    if (!find_recursions(c, PINT_ERROR_PROPAGATOR, &r))
        return d;
    FOR_LANES(i) {
        LANE(d.rate, i) = pint_recursive_bound(&r.of[i], PINT_TWO_NORM);
        LANE(d.first, i) =
            (1 + r.sizes[i]->power) * (job->after_cycle ? LANE(d.rate, i) : r.of[i].level->relaxed);
    }
    return d;
}

/* From the first error x. incumbents[iterations] are at most the sums of squares, and may be
 * absent. */
static inline int iterations_that_show(const pint_run_job *job, decline d, const double *incumbents,
                                       mat x) {
    if (!incumbents || !vany(d.rate < INFINITY))
        return job->iterations;
    vreal bound = d.first * (1e-150 + length_of(x));
    int shown = 0;
    for (int k = 0; k < job->iterations; k++, bound *= d.rate)
        if (vany(vnot(bound <= sqrt(job->negligible * incumbents[k]))))
            shown = k + 1;
    return shown;
}

#endif
