/* The steps of a level, which may each be another. */
#ifndef PINT_VALIDATE_CHANGING_H
#define PINT_VALIDATE_CHANGING_H

#include "validate/trial.h"

/* Each is `span` fine steps long. */
pint_status pint_make_steps(pint_trial *t, pint_system *system, int level, int64_t span,
                            pint_step_operator *steps);

#endif
