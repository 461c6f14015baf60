/* The solver's own collocation matrices, by rows. */
#ifndef PINT_METHODS_PFASST_SOLVER_RULE_H
#define PINT_METHODS_PFASST_SOLVER_RULE_H

#include "core/limits.h"
#include "methods/pfasst/setting.h"

typedef double pint_rule_matrix[PINT_MAX_STAGES][PINT_MAX_STAGES];

typedef struct pint_rule {
    int count;
    double nodes[PINT_MAX_STAGES];
    pint_rule_matrix q, sweeper, explicit_sweeper;
} pint_rule;

/* For a sweep of an iteration, from 1. Where steps with Gauss nodes follow each other, the end of
 * the step is one more node. */
pint_status pint_make_rule(const pint_sdc_setting *setting, int level, int sweep, pint_rule *rule,
                           pint_error *error);

#endif
