/* The rows of the report: what the window does on each level. */
#ifndef PINT_METHODS_AVERAGING_LEVELS_H
#define PINT_METHODS_AVERAGING_LEVELS_H

#include "command/prediction.h"
#include "methods/averaging/setting.h"
#include "methods/averaging/window.h"

/* The count of Rosemeier, Haut and Wingate (2023), in which all steps cost the same. */
void pint_add_serial_steps(pint_prediction *p, const pint_cascade *cascade);

/* Chooses the windows that are not set. With `rehearsed`, they all are, and the count of iterations
 * says more than a warning from the model would. */
void pint_add_levels(pint_prediction *p, pint_averager *averager, pint_cascade *cascade,
                     bool rehearsed);

#endif
