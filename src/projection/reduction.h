/* From the user's unknowns to those of a small problem, and back. */
#ifndef PINT_PROJECTION_REDUCTION_H
#define PINT_PROJECTION_REDUCTION_H

#include "projection/basis.h"
#include "spectrum/run_data.h"

typedef struct pint_reduction {
    const pint_basis *basis; /* NULL if nothing is left out */
    int size;
    pint_array turn; /* which follows the coordinates; may be empty */
    double reach;    /* no unknown of the user's is above this times the 2-norm of the small ones */
} pint_reduction;

/* Each field of each column on its own. */
pint_array pint_reduce(pint_algebra *g, const pint_reduction *reduction, pint_array vectors);

/* All but the forcing. */
void pint_reduce_data(pint_algebra *g, const pint_reduction *reduction, pint_run_data *data);

/* Sets `reach`. */
void pint_measure_reach(pint_reduction *reduction);

/* The largest modulus among the user's unknowns, for a small vector and an orthogonal turn. */
double pint_largest_expanded(const pint_reduction *reduction, int fields,
                             const double complex *small);

/* vectors ≈ basis·weights, with few columns in the basis. */
typedef struct pint_low_rank {
    pint_array basis, weights;
    double left_out; /* of a column, over the largest */
} pint_low_rank;

/* Of the last `order` rows, with real weights. */
pint_low_rank pint_compress(pint_algebra *g, pint_array vectors, int order, int parts);

#endif
