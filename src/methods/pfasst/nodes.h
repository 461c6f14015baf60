/* The collocation matrices of each level, by rows: the method's definition. */
#ifndef PINT_METHODS_PFASST_NODES_H
#define PINT_METHODS_PFASST_NODES_H

#include "methods/pfasst/setting.h"

typedef double pint_node_matrix[PINT_MAX_STAGES][PINT_MAX_STAGES];

typedef struct pint_node_set {
    int count;
    double at[PINT_MAX_STAGES];
    double weights[PINT_MAX_STAGES]; /* of the integral over the step */
    pint_node_matrix q;              /* integrals from the start of the step */
    /* What a sweep solves with in its place; for min-sr-flex the first is that of min-sr-s. */
    pint_node_matrix sweeper, explicit_sweeper;
    bool flexible;
    bool ends_apart; /* in a bound, the end of the step is one more value after the nodes */
    pint_node_matrix to_coarser, from_coarser; /* interpolation between the levels' nodes */
} pint_node_set;

/* levels[setting->levels] */
pint_status pint_find_node_sets(const pint_sdc_setting *setting, pint_node_set *levels,
                                pint_error *error);

static inline int pint_values_in_step(const pint_node_set *set) {
    return set->count + set->ends_apart;
}

/* Q_Δ of sweep k of an iteration, from 1. */
static inline double pint_sweeper_entry(const pint_node_set *set, int k, int i, int j) {
    if (set->flexible && k <= set->count)
        return i == j ? set->at[i] / k : 0;
    return set->sweeper[i][j];
}

#endif
