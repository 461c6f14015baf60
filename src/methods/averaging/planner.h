/* The window and the iterations of each level, for a problem that can be rehearsed. */
#ifndef PINT_METHODS_AVERAGING_PLANNER_H
#define PINT_METHODS_AVERAGING_PLANNER_H

#include "command/prediction.h"
#include "methods/averaging/combinations.h"
#include "methods/averaging/rehearsal.h"
#include "methods/averaging/setting.h"
#include "methods/averaging/window.h"

typedef struct pint_planner {
    pint_prediction *p;
    const pint_averaging_options *options;
    pint_oscillator problem;
    pint_combinations combinations; /* of the user's system */
    pint_frequencies set;
    pint_averager averager;
    pint_stage stage;
    double budget; /* evaluations of N for the rehearsals of one setting */
} pint_planner;

/* Opens the problem, follows its solution once, and finds its frequencies. p->timing is open. */
pint_status pint_planner_open(pint_prediction *p, const pint_averaging_options *options,
                              pint_planner *planner);

typedef struct pint_level_plan {
    double window;
    double iterations; /* infinite if no rehearsal reached the tolerance */
    double estimate;   /* the same, between whole numbers */
    double rate;       /* the mean fall of the error in an iteration */
    int64_t rehearsed; /* steps */
} pint_level_plan;

/* The first two take the window that the model likes best. The last two rehearse the whole run,
 * unless that would take long. */
typedef enum pint_effort { PINT_FIRST_STEPS, PINT_WHOLE_RUN, PINT_BEST_WINDOW } pint_effort;

/* A level's iterations bring it to --tol if it is the coarsest, and else far enough that its slices
 * together stay within that. It gives up past `most`. */
pint_status pint_plan_level(pint_planner *planner, const pint_cascade *cascade, int level,
                            double most, pint_effort effort, pint_level_plan *plan);

#endif
