/* Coarse steppers that are fitted to the problem. */
#ifndef PINT_METHODS_MGRIT_TUNE_DESIGN_H
#define PINT_METHODS_MGRIT_TUNE_DESIGN_H

#include "methods/mgrit/tune/space.h"

/* Sets c->rate, the recursive bound in the maximum norm on the small sample. First it fits each
 * designed level from `first` on, in turn, to make that small. Adds the work to *work.
 */
void pint_fit_levels(const pint_space *space, pint_candidate *c, int first, double *work);
/* Moves all its coefficients together, to lower the iterations on the spectrum and on one 20% wider
 * and narrower. Leaves it estimated. */
pint_status pint_polish(const pint_space *space, pint_candidate *c, double *work,
                        pint_error *error);
/* The time of a quick design on this hierarchy, unpolished: a hint of what a search would gain. */
pint_status pint_try_design(const pint_space *space, const pint_candidate *named, double *time,
                            pint_error *error);

#endif
