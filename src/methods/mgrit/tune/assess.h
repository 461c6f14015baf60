/* The iterations of a candidate: an estimate for the search, and a count for a finalist. A pole, an
 * overflow or a block that is too large rules out only that candidate, and makes its time infinite.
 */
#ifndef PINT_METHODS_MGRIT_TUNE_ASSESS_H
#define PINT_METHODS_MGRIT_TUNE_ASSESS_H

#include "methods/mgrit/tune/space.h"

/* Sets the estimate, the iterations and the time, on the active modes and one thread; past `most`
 * iterations it gives up. `stretch` multiplies the spectrum. Adds about the cycles of a core that
 * it took to *work. */
pint_status pint_estimate(const pint_space *space, pint_candidate *c, double most, double stretch,
                          double *work, pint_error *error);
/* Whether the estimate is smooth in the coefficients, and quick. */
bool pint_is_quick_to_estimate(const pint_space *space, const pint_candidate *c);
/* About the cycles of a core for its norm. */
double pint_norm_work(const pint_space *space, const pint_candidate *c);

/* Sets the peak and the factor, over all modes. */
pint_status pint_find_peak(const pint_space *space, pint_candidate *c, const pint_run *run,
                           pint_error *error);
/* From the estimate, by tests of the powers; on PINT_ALL it also sets the peak and the factor, and
 * rules out a designed stepper that is unstable. */
pint_status pint_count_iterations(const pint_space *space, pint_candidate *c, pint_sample_size size,
                                  double stretch, const pint_run *run, pint_error *error);
/* Raises c->iterations, a lower bound, past each power up to `most` that misses the tolerance.
 * *decided is false if it stopped at one that is too dear to test. Adds to *work. */
pint_status pint_count_within(const pint_space *space, pint_candidate *c, pint_sample_size size,
                              int most, bool *decided, double *work, pint_error *error);

#endif
