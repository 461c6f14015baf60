/* What a run costs, in evaluations of N. */
#ifndef PINT_METHODS_AVERAGING_COST_H
#define PINT_METHODS_AVERAGING_COST_H

#include "methods/averaging/setting.h"

/* Along its longest chain. points[level] is of the quadrature; no `processors` means enough. */
double pint_cascade_time(const pint_cascade *cascade, const double *points, int64_t processors);

#endif
