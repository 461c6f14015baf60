/* A lower bound: an error that MGRIT does not remove in time. */
#ifndef PINT_METHODS_MGRIT_COUNT_WITNESS_H
#define PINT_METHODS_MGRIT_COUNT_WITNESS_H

#include "command/hierarchy.h"
#include "stepper/ladder.h"

/* Sets *survives if some error of this mode is above `tol` one iteration before the method is
 * exact anyway. False shows nothing. */
pint_status pint_find_witness(const pint_hierarchy *hierarchy, const pint_level *levels, double tol,
                              bool *survives, pint_error *error);

#endif
