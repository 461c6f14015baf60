/* A hierarchy whose coarse steps are all from one family. */
#ifndef PINT_METHODS_MGRIT_FITTED_DESIGN_H
#define PINT_METHODS_MGRIT_FITTED_DESIGN_H

#include "methods/mgrit/fitted/family.h"
#include "methods/mgrit/tune/space.h"

typedef struct pint_fitted_design {
    const pint_step_family *family;
    pint_candidate candidate; /* its time is infinite if there is none */
    pint_fit *fits[PINT_MAX_LEVELS];
    double speedup_alone; /* of the best fit that is accurate by itself; or NaN */
} pint_fitted_design;

enum { PINT_DESIGN_FINALISTS = 4 };

/* The best by a quick count, and the runners-up. Only those that take less than `limit` are sought.
 */
pint_status pint_search_fitted(const pint_space *space, const pint_step_family *family,
                               double limit, pint_fitted_design finalists[PINT_DESIGN_FINALISTS]);

/* Sets the candidate's steps' costs, and returns its time. */
double pint_fitted_time(const pint_space *space, pint_fitted_design *design, double iterations);

pint_status pint_build_fit(const pint_step_family *family, pint_fit *fit);

/* On the family's sample, or by running the cycle on a random error, with L times `stretch`.
 * Infinite above `most`. */
pint_status pint_count_quickly(const pint_space *space, pint_fitted_design *design, double stretch,
                               int most, double *iterations);

/* Sets the candidate's count, factor and time for the whole problem, as `mgrit` or `forecast`
 * gives them. The time is infinite if it does not converge. */
pint_status pint_count_design(const pint_space *space, const pint_forecast_options *solver,
                              pint_fitted_design *design);

#endif
