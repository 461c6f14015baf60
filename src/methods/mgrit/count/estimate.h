/* An estimate of the count between whole numbers, for a search that judges thousands of
 * propagators. */
#ifndef PINT_METHODS_MGRIT_COUNT_ESTIMATE_H
#define PINT_METHODS_MGRIT_COUNT_ESTIMATE_H

#include "methods/mgrit/propagator/propagator.h"

typedef struct pint_estimate_request {
    double tol;
    int most;           /* the power iteration gives up after so many */
    bool smooth;        /* as in pint_task */
    bool by_norms;      /* from the first two powers, for a run too long for the power iteration */
    double rate;        /* a guess of the first norm */
    double of_interest; /* up to this many, a power iteration on the start of the run follows */
} pint_estimate_request;

enum { PINT_START_POINTS = 4096 }; /* of level 1 */

/* Infinite if the norms do not fall. */
pint_status pint_estimate_count(const pint_propagator *e, pint_estimate_request request,
                                double *estimate, pint_error *error);

#endif
