/* ‖E^k‖₂ over all blocks, within a limit on work. */
#ifndef PINT_METHODS_MGRIT_NORM_POWERS_H
#define PINT_METHODS_MGRIT_NORM_POWERS_H

#include "methods/mgrit/propagator/propagator.h"

typedef enum pint_norm_source {
    PINT_BY_TEST,    /* the bounded-real test: proven, and sharp */
    PINT_BY_LANCZOS, /* converged from below */
    PINT_BY_BOUND    /* proven but loose, as both would take too long */
} pint_norm_source;

typedef struct pint_norm_request {
    int power;
    double guess; /* or 0 */
    double limit;
    bool proven_only;
} pint_norm_request;

/* Only the blocks that survive pruning are charged to the limit. The bound is the recursive one. */
pint_status pint_find_norm(pint_propagator e, pint_norm_request request, pint_peak *norm,
                           pint_norm_source *source, pint_error *error);

enum { PINT_MOST_POWERS = 1000 };

/* norms[k] for k up to request.power, from norms[1]. A bound is also at most a product of lower
 * powers. *sources gets a bit for each that was used. */
pint_status pint_find_powers(const pint_propagator *e, pint_norm_request request, double *norms,
                             unsigned *sources, pint_error *error);

#endif
