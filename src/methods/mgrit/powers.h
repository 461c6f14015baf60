/* ‖E^k‖₂ over the modes, and the iterations that follow from it. */
#ifndef PINT_METHODS_MGRIT_POWERS_H
#define PINT_METHODS_MGRIT_POWERS_H

#include "methods/mgrit/kernels.h"

typedef enum pint_power_source {
    PINT_BY_RICCATI, /* proven, and sharp */
    PINT_BY_LANCZOS, /* converged from below */
    PINT_BY_PRODUCTS /* of the norms of lower powers, where both would take too long */
} pint_power_source;

enum { PINT_MOST_POWERS = 1000 };

typedef struct pint_powers {
    pint_sweep sweep; /* its analysis is not used */
    const pint_hierarchy *hierarchy;
    double budget;                     /* vector operations that one power may take */
    double norm[PINT_MOST_POWERS + 1]; /* upper limits as far as known */
    bool proven_only;                  /* on blocks, Lanczos's method is not used */
    unsigned sources;                  /* a bit for each that was used */
} pint_powers;

void pint_powers_begin(pint_powers *powers, const pint_sweep *sweep,
                       const pint_hierarchy *hierarchy, double factor, double budget);

/* Makes norm[k] sharp if the budget allows. */
pint_status pint_powers_find(pint_powers *powers, int k, pint_error *error);

/* The first k whose norm is at most `tol`, from as few powers as it takes. */
pint_status pint_powers_count(pint_powers *powers, double tol, double *count, pint_error *error);

/* The same for a guess with equal shares of every mode, as a random one has on average: the first k
 * at which the root mean square of the modes' norms is at most `tol`. It is at most `worst`, the
 * count above. */
pint_status pint_powers_count_typical(pint_powers *powers, double tol, double worst, double *count,
                                      pint_error *error);

#endif
