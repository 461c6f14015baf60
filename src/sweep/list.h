/* pint_sweep_maximum for any spectrum but a region. */
#ifndef PINT_SWEEP_LIST_H
#define PINT_SWEEP_LIST_H

#include "sweep/sweep.h"

pint_status pint_list_maximum(const pint_sweep *sweep, pint_peak *peaks, pint_unstable *unstable,
                              pint_error *error);

#endif
