/* Far from normal, the products of a full matrix cancel, and its norms lose their digits. Those of
 * its Schur form do not, and an orthonormal basis changes no norm. */
#ifndef PINT_SPECTRUM_TRIANGLE_H
#define PINT_SPECTRUM_TRIANGLE_H

#include "core/array.h"

/* The matrices of one block, in the norm of the problem. */
typedef struct pint_family {
    pint_array *members;
    int count;
    double dt;    /* 0 if they are steps */
    double steps; /* of the run */
    bool may_turn;
} pint_family;

/* Where that helps, replaces each member by Q*·member·Q and returns Q*; else returns nothing. Real
 * stays real. *margin is the relative error that cancellation may still leave in a norm. */
pint_array pint_triangularise(pint_algebra *g, const pint_family *family, double *margin);

#endif
