/* A solver's own cycle on a flow, in full-approximation form. */
#ifndef PINT_METHODS_MGRIT_FORECAST_FULL_CYCLE_H
#define PINT_METHODS_MGRIT_FORECAST_FULL_CYCLE_H

#include "methods/mgrit/forecast/settings.h"
#include "rehearsal/flow.h"

typedef struct pint_cycle_level {
    int64_t span;    /* of a step, in those of the finest */
    int64_t spacing; /* of the points that are kept: level 0 keeps only its C-points */
    double *u, *forcing;
    double *reached; /* at each C-point, by stepping from the one before */
    bool fresh;      /* `reached` and the F-points follow from the C-points as they are */
} pint_cycle_level;

typedef struct pint_full_cycle {
    const pint_flow *flow;
    const pint_run_settings *settings;
    const pint_run *run; /* may be NULL */
    pint_cycle_level level[PINT_MAX_LEVELS];
    double *spare[2];
    int64_t steps, expected; /* taken so far; and in the pass in hand, for the progress */
    int64_t pass_began;
    pint_error *error;
} pint_full_cycle;

/* The bytes that it needs, and the steps of one iteration. */
double pint_full_cycle_bytes(const pint_flow *flow, const pint_hierarchy *h);
double pint_full_cycle_steps(const pint_hierarchy *h);

/* With zeros for the guess, which the caller may replace through pint_c_point. */
pint_status pint_full_cycle_open(pint_arena *arena, pint_full_cycle *c);

static inline double *pint_c_point(const pint_full_cycle *c, int64_t j) {
    return c->level->u + (size_t)j * c->flow->length[0];
}

/* From the coarsest level, as the settings say. */
pint_status pint_full_cycle_start(pint_full_cycle *c);

/* Goes on to the next residual that the solver prints. `first` says that none came before. */
pint_status pint_full_cycle_next(pint_full_cycle *c, bool first);

/* After that, at a C-point. It lasts until the next call. */
const double *pint_residual_at(const pint_full_cycle *c, int64_t j);

/* Over the C-points after the first, of the iterate or of its residual, as the solver measures. */
double pint_full_cycle_norm(const pint_full_cycle *c, bool residual);

#endif
