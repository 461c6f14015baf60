/* A problem as a solver has it: a step on each level, on vectors of real numbers. A solver's cycle
 * can be run on one, at the cost of the real run. */
#ifndef PINT_REHEARSAL_FLOW_H
#define PINT_REHEARSAL_FLOW_H

#include "core/limits.h"
#include "spectrum/matrix.h"
#include "stepper/method.h"

typedef struct pint_flow {
    int parts;                      /* numbers in an unknown */
    int fields;                     /* in a state, each with its own transfer and norm */
    size_t length[PINT_MAX_LEVELS]; /* numbers in a state */
    /* To the next level; of order 0 if that has the same unknowns. */
    pint_matrix prolong[PINT_MAX_LEVELS], restriction[PINT_MAX_LEVELS];
    uint32_t transfers;               /* a bit for each level that has one */
    pint_matrix gram;                 /* the norm is √(u*·gram·u); of order 0 for the 2-norm */
    double epsilon;                   /* the relative round-off of a step */
    double *initial[PINT_MAX_LEVELS]; /* below level 0, NULL for the restriction of the one above */
    const char *work;                 /* what is counted of a step, in the plural */

    bool composes;                     /* a step of level 0 goes from a C-point to the next */
    const pint_method *const *methods; /* by level, where the steps are ours; or NULL */

    /* Takes u on a level from one point of the finest to another. PINT_FAILED means that the real
     * solver's step would fail too. */
    pint_status (*step)(void *context, int level, int64_t from, int64_t to, double *u,
                        pint_error *error);
    /* In place of the matrices of the transfers; may be NULL. */
    void (*transfer)(void *context, int level, bool prolongs, const double *from, double *to);
    void *context;
} pint_flow;

/* Field by field. */
void pint_flow_restrict(const pint_flow *flow, int level, const double *fine, double *coarse);
void pint_flow_prolong(const pint_flow *flow, int level, const double *coarse, double *fine);

/* Of a state on level 0; work has room for one. */
double pint_flow_norm(const pint_flow *flow, const double *u, double *work);

#endif
