/* The levels of multi-level Parareal, each the fine solver of the next. */
#ifndef PINT_METHODS_AVERAGING_SETTING_H
#define PINT_METHODS_AVERAGING_SETTING_H

#include "command/timing.h"

#include <pintbound/averaging.h>

typedef struct pint_cascade {
    int levels;
    int64_t run[PINT_MAX_LEVELS]; /* steps in one of the next level; on the coarsest, in all */
    int64_t iterations[PINT_MAX_LEVELS];
    double step[PINT_MAX_LEVELS];
    double window[PINT_MAX_LEVELS]; /* 0 if not given */
    const pint_method *methods[PINT_MAX_LEVELS];
} pint_cascade;

/* The caller closes `timing`. */
pint_status pint_cascade_timing(const pint_averaging_options *options, const pint_run *run,
                                pint_timing *timing, pint_report *report, pint_error *error);

pint_status pint_cascade_parse(const pint_averaging_options *options, const pint_timing *timing,
                               pint_report *report, pint_cascade *cascade, pint_error *error);

#endif
