/* Many codes keep their Dirichlet nodes in the solver's vector. A named step resets them. A
 * designed one extrapolates from backward Euler solves, so it multiplies their error by R(−∞). */
#ifndef PINT_METHODS_MGRIT_TUNE_BOUNDARY_NODES_H
#define PINT_METHODS_MGRIT_TUNE_BOUNDARY_NODES_H

#include "methods/mgrit/tune/space.h"

/* Whether a design has to reckon with them. */
bool pint_has_boundary_nodes(const pint_space *space, const pint_candidate *c);

/* A bound on the iterations that their error takes, between whole numbers; 0 if there are none. */
double pint_boundary_iterations(const pint_space *space, const pint_candidate *c);

#endif
