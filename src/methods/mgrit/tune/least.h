/* Lower bounds on the iterations of a candidate, and of all that extend it. */
#ifndef PINT_METHODS_MGRIT_TUNE_LEAST_H
#define PINT_METHODS_MGRIT_TUNE_LEAST_H

#include "methods/mgrit/count/window.h"
#include "methods/mgrit/tune/space.h"

/* The error of a single hierarchy is followed on so many points of level 1. */
enum { PINT_OWN_WIDTH = 4096 };

/* What one thread needs to find them. */
typedef struct pint_prober {
    const pint_space *space;
    void *room;
    double work; /* the work so far */
} pint_prober;

pint_status pint_open_prober(pint_arena *arena, const pint_space *space, pint_prober *prober,
                             pint_error *error);

/* Raises *least, which is a lower bound already, to at most `most` + 1. The errors are followed on
 * at most `width` points. The caller restores the arithmetic, as after pint_flush_tiny. */
pint_status pint_raise_least(pint_prober *prober, const pint_candidate *c, pint_extension below,
                             pint_sample_size size, int width, int most, int *least);

#endif
