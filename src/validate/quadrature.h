/* The solvers' own interpolation and quadrature, from GSL: the predictions build theirs apart. */
#ifndef PINT_VALIDATE_QUADRATURE_H
#define PINT_VALIDATE_QUADRATURE_H

#include "core/status.h"

/* nodes[count] with so many at the ends of [0, 1]: those of Gauss, Radau or Lobatto. */
pint_status pint_solver_nodes(int ends, int count, double *nodes, pint_error *error);

/* The polynomial that is 1 at nodes[index] and 0 at the others, and its integral. */
double pint_cardinal(const double *nodes, int count, int index, double x);
double pint_cardinal_integral(const double *nodes, int count, int index, double from, double to);

#endif
