/* The iterations of a candidate: an estimate for the search, and a count for a finalist. A pole, an
 * overflow or a block that is too large rules out only that candidate, and makes its time infinite.
 */
#ifndef PINT_METHODS_MGRIT_TUNE_ASSESS_H
#define PINT_METHODS_MGRIT_TUNE_ASSESS_H

#include "methods/mgrit/tune/space.h"

/* Sets the estimate, the iterations and the time, on the small sample and one thread; past `most`
 * iterations it gives up. `stretch` multiplies the spectrum. Adds the work that
 * it took to *work. */
pint_status pint_estimate(const pint_space *space, pint_candidate *c, double most, double stretch,
                          double *work, pint_error *error);
/* Whether the estimate is smooth in the coefficients, and quick. */
bool pint_is_quick_to_estimate(const pint_space *space, const pint_candidate *c);
/* The work for its norm. */
double pint_norm_work(const pint_space *space, const pint_candidate *c);

/* Sets the peak and the factor, over all modes. */
pint_status pint_find_peak(const pint_space *space, pint_candidate *c, const pint_run *run,
                           pint_error *error);
/* The count of `mgrit`, with the peak and the factor; without `proves`, its proof is left out. It
 * rules out a designed stepper that is unstable. */
pint_status pint_count_on_all(const pint_space *space, pint_candidate *c, bool proves,
                              pint_error *error);
/* Raises c->iterations to the count on the large sample, or past `most` unless that is 0. *decided
 * is false if the limit on work stopped it before. Adds to *work. */
pint_status pint_count_on_sample(const pint_space *space, pint_candidate *c, double most,
                                 double stretch, bool *decided, double *work, pint_error *error);
/* The same on all blocks, without the factor, which is dearer. */
pint_status pint_raise_on_all(const pint_space *space, pint_candidate *c, pint_error *error);

#endif
