/* The time of one block of steps, with a processor for each. docs/pysdc.md explains the model. */
#ifndef PINT_METHODS_PFASST_COST_H
#define PINT_METHODS_PFASST_COST_H

#include "methods/pfasst/setting.h"

typedef struct pint_block_cost {
    int64_t steps;
    double solve[PINT_SDC_LEVELS], message;
    bool burns_in;
    bool over_nodes; /* each node of level 0 has a processor too */
} pint_block_cost;

/* Without its exchange. */
double pint_sweep_time(const pint_sdc_setting *setting, const pint_block_cost *cost, int level);

double pint_block_time(const pint_sdc_setting *setting, pint_block_cost cost, double iterations);

#endif
