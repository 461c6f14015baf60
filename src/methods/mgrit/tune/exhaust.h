/* Branch and bound over the hierarchies of named methods. One is left out, with all that extend it,
 * only by a lower bound on their time. */
#ifndef PINT_METHODS_MGRIT_TUNE_EXHAUST_H
#define PINT_METHODS_MGRIT_TUNE_EXHAUST_H

#include "methods/mgrit/tune/space.h"

/* Whether a search of all is asked for, or may come to an end. */
bool pint_is_exhaustible(const pint_space *space, const pint_ranking *ranking);
/* All, as far as a budget goes. The best of the ranking has been counted on the whole problem. None
 * takes less than *least_time, which may be 0. */
pint_status pint_exhaust(const pint_space *space, pint_ranking *ranking, double *least_time,
                         pint_error *error);

#endif
