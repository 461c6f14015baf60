/* The initial value, forcing and guess of a real run, in the unknowns of the blocks. */
#ifndef PINT_COMMAND_INPUTS_H
#define PINT_COMMAND_INPUTS_H

#include "command/prediction.h"
#include "spectrum/blocks.h"
#include "spectrum/run_data.h"

/* Vectors of `width` numbers each. Complex ones on real blocks have a second part. */
typedef struct pint_vectors_of {
    int count;
    double *part[2]; /* NULL for zero */
    double largest;  /* of the user's values */
} pint_vectors_of;

typedef struct pint_inputs {
    int64_t width;
    int parts;
    pint_vectors_of initial;  /* one, or the two of a pair */
    pint_vectors_of forcing;  /* none, one, or one for each point in time */
    pint_vectors_of *offsets; /* by level, what the user's own stepper adds; or NULL */
    pint_vectors_of guess;    /* its mean; none if it is the initial value */
    double *spread;           /* the standard deviation of a random guess; or NULL */
    pint_vectors_of probes;   /* on a projection, in place of that: vectors of random signs */
    bool random;              /* the guess is */
    bool steady;              /* the initial value is a constant, which the problem leaves alone */
} pint_inputs;

/* Once p->spectrum has been split. */
pint_status pint_read_inputs(pint_prediction *p, pint_run_request run, pint_inputs *inputs);

/* Where each mode's run is a multiple of its initial value, one can stand for all that equal it, in
 * sums of squares. If so, it is given their combined size, and *folded is set. */
pint_status pint_fold_inputs(pint_prediction *p, pint_inputs *inputs, bool *folded);

#endif
