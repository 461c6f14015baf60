/* The solver's own collocation matrices, by rows. */
#ifndef PINT_METHODS_PFASST_SOLVER_RULE_H
#define PINT_METHODS_PFASST_SOLVER_RULE_H

#include "core/limits.h"
#include "methods/pfasst/setting.h"

typedef double pint_rule_matrix[PINT_MAX_STAGES][PINT_MAX_STAGES];

typedef struct pint_rule {
    int count;
    double nodes[PINT_MAX_STAGES];
    pint_rule_matrix q, sweeper;
} pint_rule;

pint_status pint_make_rule(const pint_sdc_setting *setting, int count, pint_rule *rule,
                           pint_error *error);

#endif
