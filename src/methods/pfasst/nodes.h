/* The collocation matrices of two-level PFASST, by rows: the method's definition. */
#ifndef PINT_METHODS_PFASST_NODES_H
#define PINT_METHODS_PFASST_NODES_H

#include "command/timing.h"

#include <pintbound/pfasst.h>

typedef double pint_node_matrix[PINT_MAX_STAGES][PINT_MAX_STAGES];

typedef struct pint_collocation {
    int fine, coarse; /* numbers of nodes; the last of each is the end of the step */
    pint_node_matrix q_fine, q_coarse; /* integrals from the start of the step */
    pint_node_matrix q_euler;          /* the same by backward Euler from node to node */
    pint_node_matrix restriction, prolongation;
} pint_collocation;

pint_status pint_collocation_parse(const pint_pfasst_options *options, pint_report *report,
                                   pint_collocation *c, pint_error *error);

#endif
