/* A power of the propagator on modes, as analyses for the sweep. */
#ifndef PINT_METHODS_MGRIT_POWER_ANALYSIS_H
#define PINT_METHODS_MGRIT_POWER_ANALYSIS_H

#include "methods/mgrit/depths.h"
#include "sweep/sweep.h"

typedef struct pint_power_job {
    pint_analysis analysis;
    pint_depths single, factor,
        whole; /* the first power, one that divides this, and this; each may have no circuit */
    pint_lanczos_aim lanczos; /* no steps for none */
    double guess, per_octave;
    double limit; /* for a norm by Riccati's test, the least that is of interest */
} pint_power_job;

/* Its figure is the norm: by Riccati's test on `whole`, or else by Lanczos's method. */
void pint_ask_for_norm(pint_power_job *job);
/* Its figure is 0 for a mode whose norm is at most job->limit, and 1 for the first that is not
 * shown to be. Lanczos's method looks for such a mode; without `whole` it also passes the others.
 */
void pint_ask_for_decision(pint_power_job *job);

#endif
