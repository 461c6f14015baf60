/* The collocation matrices of each level, by rows: the method's definition. */
#ifndef PINT_METHODS_PFASST_NODES_H
#define PINT_METHODS_PFASST_NODES_H

#include "core/limits.h"
#include "methods/pfasst/setting.h"

typedef double pint_node_matrix[PINT_MAX_STAGES][PINT_MAX_STAGES];

typedef struct pint_node_set {
    int count; /* the last node is the end of the step */
    double at[PINT_MAX_STAGES];
    pint_node_matrix q;        /* integrals from the start of the step */
    pint_node_matrix sweeper;  /* what a sweep solves with in its place */
    pint_node_matrix to_other; /* interpolation to the nodes of the other level */
} pint_node_set;

/* levels[setting->levels] */
pint_status pint_find_node_sets(const pint_sdc_setting *setting, pint_node_set *levels,
                                pint_error *error);

#endif
