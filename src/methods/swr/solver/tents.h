#ifndef PINT_METHODS_SWR_SOLVER_TENTS_H
#define PINT_METHODS_SWR_SOLVER_TENTS_H

#include "validate/trial.h"

/* Leapfrog for u_tt = c²·u_xx on nodes left…right: replaces `older` by the next level, but for its
 * two ends. */
void pint_leapfrog(double cfl, int left, int right, const double *now, double *older);

/* Red-black unmapped tent pitching from a state at rest.
 * Puts the pitches taken, and the distance from sequential stepping, in the summary. */
pint_status pint_pitch_tents(pint_trial *t, int cells, int subdomains, double cfl,
                             const double *initial);

#endif
