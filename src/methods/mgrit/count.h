/* The iterations to a tolerance, from the norms of powers. */
#ifndef PINT_METHODS_MGRIT_COUNT_H
#define PINT_METHODS_MGRIT_COUNT_H

#include "methods/mgrit/powers.h"

/* Whether ‖E^k‖₂ <= tol is shown, over a region too. */
pint_status pint_powers_meet(pint_powers *powers, int k, double tol, bool *meets,
                             pint_error *error);
/* The first k whose norm is at most `tol`, from as few tests as it takes. */
pint_status pint_powers_count(pint_powers *powers, double tol, double *count, pint_error *error);

/* The same for a guess with equal shares of every mode, as a random one has on average: the first k
 * at which the root mean square of the modes' norms is at most `tol`. It is at most `worst`, the
 * count above. */
pint_status pint_powers_count_typical(pint_powers *powers, double tol, double worst, double *count,
                                      pint_error *error);

#endif
