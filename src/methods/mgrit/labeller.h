/* With a range of levels, each mode's line also says which hierarchy it is for. */
#ifndef PINT_METHODS_MGRIT_LABELLER_H
#define PINT_METHODS_MGRIT_LABELLER_H

#include <pintbound/run.h>

typedef struct pint_labeller {
    pint_run run;
    int levels;
} pint_labeller;

/* labeller->run, with `levels` as the first column of the modes. */
pint_run pint_labelling_run(pint_labeller *labeller);

#endif
