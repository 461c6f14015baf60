/* From the unknowns of the blocks back to the user's, in which pySDC measures. */
#ifndef PINT_METHODS_PFASST_RUN_GRID_VALUES_H
#define PINT_METHODS_PFASST_RUN_GRID_VALUES_H

#include "command/inputs.h"

typedef struct pint_grid_values {
    const pint_prediction *p;
    const pint_inputs *inputs;
    int64_t unknowns;
    double complex *values;
} pint_grid_values;

/* Without memory the arena fails. */
pint_grid_values pint_grid_values_for(pint_prediction *p, const pint_inputs *inputs);

/* own[parts][width] */
pint_status pint_largest_grid_value(const pint_grid_values *grid, const double *own,
                                    double *largest);

#endif
