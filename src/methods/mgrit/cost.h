/* The critical path of a solver on P processors. docs/tune.md explains the model. */
#ifndef PINT_METHODS_MGRIT_COST_H
#define PINT_METHODS_MGRIT_COST_H

#include "command/hierarchy.h"
#include "command/machine.h"

typedef struct pint_path {
    double stepping, messages; /* a time, and a count */
} pint_path;

/* The share of one level in a cycle, from its steps and those of the next. */
pint_path pint_level_path(const pint_hierarchy *hierarchy, const pint_machine *machine, int level);

/* One cycle. */
pint_path pint_cycle_path(const pint_hierarchy *hierarchy, const pint_machine *machine);

/* The same as a time, with the reduction that tests for convergence. */
double pint_cycle_time(const pint_hierarchy *hierarchy, const pint_machine *machine);

/* Of the whole solve, with the first F-relaxation. */
double pint_mgrit_time(const pint_hierarchy *hierarchy, const pint_machine *machine,
                       double cycle_time, double iterations);

#endif
