/* How far a user's coefficients are taken to be from those that were meant. */
#ifndef PINT_STEPPER_SLACK_H
#define PINT_STEPPER_SLACK_H

#include "stepper/tableau.h"

/* A short decimal among long ones is more likely exact than rounded, and long ones from an
 * optimiser may meet their conditions to nine digits only. This sets the least slack that gives the
 * tableau the highest order that any of those readings does. With `computed`, all coefficients
 * count as long decimals. */
pint_status pint_settle_slack(pint_tableau *tableau, bool computed, pint_error *error);

#endif
