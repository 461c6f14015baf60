/* Wall time, core-hours and memory for an allocation. docs/plan.md defines each figure. */
#ifndef PINTBOUND_PLAN_H
#define PINTBOUND_PLAN_H

#include "tune.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_plan_options {
    size_t size;
    const char *processors; /* list: the totals, in space and time together */
    const char *space_scaling, *log;
    int64_t pilot_processors;
    double state_bytes;
    int64_t measure_cost; /* non-zero: time the user's stepper */
    /* Its costs are seconds. Its own size, processors and steppers stay zero. */
    pint_tune_options tune;
} pint_plan_options;

/* A row for each total. The caller frees *report. */
PINT_API pint_status pint_plan(const pint_spectrum *spectrum, const pint_plan_options *options,
                               const pint_run *run, pint_report **report, pint_error *error);

#endif
