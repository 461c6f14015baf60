/* The user's own steps, or a polynomial system, as a flow. */
#ifndef PINT_REHEARSAL_NONLINEAR_FLOW_H
#define PINT_REHEARSAL_NONLINEAR_FLOW_H

#include "rehearsal/flow.h"
#include "spectrum/run_data.h"
#include "spectrum/schedule.h"

typedef struct pint_nonlinear_run {
    const pint_method *const *methods; /* of a system */
    pint_schedule clock;               /* for its times */
    bool euclidean;                    /* a mass does not set the norm */
    pint_array initial;
} pint_nonlinear_run;

/* For any number of levels. `flow` must stay where it is. */
pint_status pint_nonlinear_flow(pint_arena *arena, const pint_spectrum *spectrum,
                                pint_nonlinear_run run, pint_flow *flow, pint_error *error);

#endif
