/* The residuals of ParaDiag's GMRES over the first one, for each kind of question. */
#ifndef PINT_METHODS_PARADIAG_KRYLOV_HISTORY_H
#define PINT_METHODS_PARADIAG_KRYLOV_HISTORY_H

#include "methods/paradiag/krylov/corner.h"

enum { PINT_MOST_RESIDUALS = 1000 };

typedef struct pint_residuals {
    int count;
    bool reached;                       /* else a limit stopped it */
    double values[PINT_MOST_RESIDUALS]; /* from iteration 1 */
} pint_residuals;

/* Each needs a corner that is filled. */
pint_status pint_follow_gmres(const pint_corner *c, pint_residuals *log);

/* Upper bounds for every initial value. */
pint_status pint_bound_gmres(const pint_corner *c, pint_residuals *bounds);

/* With steps that change, and a corner that is measured. Of all windows of `steps`, the log of the
 * slowest; it gives up after `most` iterations. */
pint_status pint_follow_changing_gmres(pint_corner *c, int64_t steps, int most,
                                       pint_residuals *log);

/* Sets the corner's steps, dt and shares to those of a window. */
pint_status pint_average_window(pint_corner *c, int64_t first, int64_t steps);

/* From g's first residual, until --tol or its limit. */
struct pint_gmres;
pint_status pint_run_gmres(pint_prediction *p, struct pint_gmres *g, pint_residuals *log);

pint_status pint_open_gmres(pint_prediction *p, pint_arena *arena, struct pint_gmres *g);

#endif
