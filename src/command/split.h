/* The choice between modes and blocks, for a command that can take both. */
#ifndef PINT_COMMAND_SPLIT_H
#define PINT_COMMAND_SPLIT_H

#include "command/prediction.h"
#include "spectrum/blocks.h"
#include "spectrum/run_data.h"

typedef struct pint_split_request {
    int levels;
    const char *coarsen_space;
    int affordable;      /* the order of a block that takes seconds */
    bool always;         /* blocks are wanted even where modes would do, and can express vectors */
    bool euclidean;      /* a mass does not set the norm */
    unsigned more_forms; /* a bit for the form of each method beside those of p->timing */

    /* For the user's stepper, which is sampled on these levels. */
    const int64_t *factors;
    const pint_run_request *run;          /* that is followed; or NULL */
    const struct pint_question *question; /* that it puts to a projection; or NULL */
    bool only_run;                        /* and no worst case is wanted of a projection */
    bool searches;                        /* the hierarchy is not known yet */
} pint_split_request;

/* Makes p->spectrum one of PINT_BLOCKS if the problem or a method needs that, or if a matrix that
 * is not normal is small enough to be taken whole. */
pint_status pint_split_problem(pint_prediction *p, pint_split_request request);

#endif
