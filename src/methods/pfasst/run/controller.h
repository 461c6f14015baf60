/* pySDC's run: block after block, and each step until it stops. */
#ifndef PINT_METHODS_PFASST_RUN_CONTROLLER_H
#define PINT_METHODS_PFASST_RUN_CONTROLLER_H

#include "command/program.h"
#include "methods/pfasst/run/step.h"

typedef enum pint_sdc_predictor {
    PINT_NO_PREDICTOR,
    PINT_FINE_ONLY,
    PINT_BURN_IN
} pint_sdc_predictor;

/* What a run has beside its iteration. */
typedef struct pint_sdc_control {
    pint_sdc_predictor predictor;
    pint_sdc_guess guess;
    bool all_to_done;
    bool last_node, relative; /* how a step's residual is measured */
} pint_sdc_control;

/* Fills in the residuals of the first block, and the counts of o->steps steps. */
pint_status pint_sdc_follow(pint_prediction *p, pint_sdc_sweeper sweeper, pint_sdc_control control,
                            pint_log_forecast *o);

#endif
