/* The coarsening factors that should give a system the shortest time. */
#ifndef PINT_METHODS_AVERAGING_CHOICE_H
#define PINT_METHODS_AVERAGING_CHOICE_H

#include "methods/averaging/planner.h"

/* *coarsen is as the option takes it.  */
pint_status pint_choose_coarsening(pint_planner *planner, const char **coarsen);

#endif
