/* Whether a setting is safe on every mode, since round-off excites those that u(0) lacks. */
#ifndef PINT_METHODS_PFASST_ROBUSTNESS_H
#define PINT_METHODS_PFASST_ROBUSTNESS_H

#include "command/prediction.h"
#include <pintbound/pfasst.h>

/* Sets *robust if the iteration converges on every mode of `problem`, and if `iterations` of it
 * magnify no error by more than `most_growth`. */
pint_status pint_sdc_is_robust(const pint_prediction *p, const pint_spectrum *problem,
                               const pint_pfasst_options *options, int iterations,
                               double most_growth, bool *robust);

#endif
