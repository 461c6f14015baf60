/* Stencils and polynomials as `tune` offers them. */
#ifndef PINT_METHODS_MGRIT_FITTED_ADVICE_H
#define PINT_METHODS_MGRIT_FITTED_ADVICE_H

#include "methods/mgrit/fitted/design.h"

/* Tries the families that the space asks for, and puts the best design first in the ranking if it
 * is faster. design->family is NULL if none applied. `solver` may be NULL. */
pint_status pint_add_fitted(pint_prediction *p, const pint_space *space,
                            const pint_forecast_options *solver, const char *prefix,
                            pint_ranking *ranking, pint_fitted_design *design);

/* The keys, the notes, and with a prefix the files. */
pint_status pint_speak_of_fitted(pint_prediction *p, const pint_space *space, const char *prefix,
                                 pint_fitted_design *design);

/* What a solver needs beside its hierarchy. */
const char *pint_fitted_lines(pint_arena *arena, const pint_fitted_design *design,
                              const char *prefix, double dt, bool python);

#endif
