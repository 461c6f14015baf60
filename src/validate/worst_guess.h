#ifndef PINT_VALIDATE_WORST_GUESS_H
#define PINT_VALIDATE_WORST_GUESS_H

#include "command/hierarchy.h"
#include "validate/trial.h"

/* Adds to the C-points of `line` the error that one iteration reduces least: the eigenvector of
 * the record's worst mode, times its propagator's top singular vector. Only the choice of the mode
 * comes from the prediction. */
pint_status pint_add_worst_error(pint_trial *t, const pint_hierarchy *hierarchy,
                                 const pint_record *prediction, const pint_timeline *line,
                                 int64_t stride);

#endif
