/* The steps of a level, which may each be another. */
#ifndef PINT_VALIDATE_CHANGING_H
#define PINT_VALIDATE_CHANGING_H

#include "validate/trial.h"

/* Each is `span` fine steps long. */
pint_status pint_make_steps(pint_trial *t, pint_system *system, int level, int64_t span,
                            pint_step_operator *steps);

/* L at the points first…end − 1, as far as they exist, and its mean over the ends of all steps,
 * weighted by their lengths. */
pint_status pint_operators_at(pint_trial *t, int64_t first, int64_t end, pint_matrix *operators,
                              pint_matrix *mean);

#endif
