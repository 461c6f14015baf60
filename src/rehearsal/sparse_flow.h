/* The user's matrices as a flow. */
#ifndef PINT_REHEARSAL_SPARSE_FLOW_H
#define PINT_REHEARSAL_SPARSE_FLOW_H

#include "rehearsal/flow.h"
#include "spectrum/run_data.h"
#include "stepper/method.h"

typedef struct pint_sparse_run {
    int levels;
    uint32_t halvings;
    const pint_method *const *methods;
    double dt;
    bool euclidean; /* a mass does not set the norm */
    const pint_run_data *data;
} pint_sparse_run;

/* With BDF2 a state is a pair, and a step of the finest level two of dt. */
pint_status pint_sparse_flow(pint_arena *arena, const pint_spectrum *spectrum, pint_sparse_run run,
                             pint_flow *flow, pint_error *error);

#endif
