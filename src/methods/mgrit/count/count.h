/* The iterations to a tolerance: the first k at which ‖E^k‖₂ meets it on every block. */
#ifndef PINT_METHODS_MGRIT_COUNT_COUNT_H
#define PINT_METHODS_MGRIT_COUNT_COUNT_H

#include "methods/mgrit/propagator/propagator.h"

typedef struct pint_count_request {
    double tol;
    const pint_peak *factor; /* ‖E‖₂ or a bound on it, and its block; may be NULL */
    double least;            /* the search starts here; or 0 */
    double most;             /* it ends once the count is shown to be larger; or 0 */
    double limit;            /* on work */
    double proof_limit; /* on the part of it that proves a count which Lanczos's method found */
} pint_count_request;

typedef enum pint_count_end {
    PINT_COUNTED,
    PINT_OUT_OF_WORK, /* before the two bounds met, or before the upper was proven */
    PINT_OUT_OF_DIGITS
} pint_count_end;

typedef struct pint_count {
    double least, iterations; /* a lower and an upper bound */
    bool proven;              /* else the upper rests on Lanczos's method, or on samples */
    pint_count_end end;
    double work, least_proof; /* what it took, and the least that a missing proof would */
} pint_count;

/* Only the blocks that survive pruning are charged to the limit. The result does not depend on the
 * threads or the ranks. */
pint_status pint_count_iterations(pint_propagator e, pint_count_request request, pint_count *count,
                                  pint_error *error);

#endif
