/* What every cost model starts from: processors, and the times of steps and messages. */
#ifndef PINT_COMMAND_MACHINE_H
#define PINT_COMMAND_MACHINE_H

#include "command/timing.h"

typedef struct pint_machine {
    int64_t processors;
    double step[PINT_MAX_LEVELS]; /* the time of one step on each level */
    double message;
} pint_machine;

/* The work of one step, in linear solves (docs/tune.md). */
double pint_method_cost(const pint_method *method);

/* costs[count] from --cost, or else from the methods. */
pint_status pint_parse_costs(const pint_timing *timing, const char *text, pint_arena *arena,
                             int count, double *costs, pint_error *error);

/* factors[PINT_MAX_LEVELS] from --level-cost, which it records. */
pint_status pint_parse_level_costs(const char *text, pint_report *report, double *factors,
                                   pint_error *error);

static inline double pint_tree_depth(const pint_machine *m) {
    return m->processors > 1 ? 64 - __builtin_clzll((uint64_t)m->processors - 1) : 0;
}

#endif
