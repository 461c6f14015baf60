/* The guess whose error one iteration reduces least. */
#ifndef PINT_VALIDATE_WORST_GUESS_H
#define PINT_VALIDATE_WORST_GUESS_H

#include "command/hierarchy.h"
#include "validate/trial.h"

/* One iteration of a real solver on `line`, whose C-points are `stride` apart. */
typedef struct pint_iteration {
    const pint_hierarchy *hierarchy;
    const pint_timeline *line, *solution;
    int64_t stride;
    void (*run)(void *context);
    void *context;
} pint_iteration;

/* Sets the line to the solution, plus that error at its C-points. Only the choice of the mode comes
 * from the prediction. */
pint_status pint_guess_worst(pint_trial *t, const pint_iteration *iteration,
                             const pint_record *prediction);

#endif
