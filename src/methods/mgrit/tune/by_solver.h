/* A ranking by the iterations that a real solver will print. */
#ifndef PINT_METHODS_MGRIT_TUNE_BY_SOLVER_H
#define PINT_METHODS_MGRIT_TUNE_BY_SOLVER_H

#include "methods/mgrit/tune/space.h"

pint_status pint_rank_by_solver(const pint_space *space, const pint_forecast_options *options,
                                pint_ranking *ranking, pint_error *error);
/* Sets the iterations and the time from the candidate's forecast. The time is infinite if that does
 * not reach the tolerance, or too late for a finalist beside `rivals`, which may be NULL. */
pint_status pint_count_by_solver(const pint_space *space, const pint_forecast_options *options,
                                 pint_candidate *c, double stretch, const pint_ranking *rivals,
                                 pint_error *error);
/* Sets the factors to those of the residual that the solver prints in the equation form. */
pint_status pint_bound_equation_form(const pint_space *space, const pint_forecast_options *options,
                                     pint_ranking *ranking, pint_error *error);

/* Whether the time comes from the solver's schedule; else from the formula. */
bool pint_is_replayed(const pint_hierarchy *h, int64_t processors);

/* For the iterations as it counts them. *cycle, if wanted, gets the time of one more. */
double pint_time_by_solver(const pint_space *space, const pint_forecast_options *options,
                           const pint_candidate *c, int64_t processors, double iterations,
                           double *cycle);

#endif
