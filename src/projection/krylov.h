/* The one way in which a space grows: by operators that are only applied, breadth first from some
 * seeds (Ruhe 1979). They are solves with a matrix, or the user's steps. */
#ifndef PINT_PROJECTION_KRYLOV_H
#define PINT_PROJECTION_KRYLOV_H

#include "projection/basis.h"

typedef struct pint_krylov {
    pint_basis basis;
    int generators;
    /* y = that operator on vector `from` of the basis. Several may be asked for an image again. */
    pint_status (*apply)(void *context, int generator, int from, double *y, pint_error *error);
    void *context;
    double least;  /* the share of an image that counts as new */
    int taken;     /* images so far */
    bool complete; /* the basis spans everything */
    double *image;
    /* With one generator: the coordinates of the image of each vector, and how many there are. */
    double *columns[PINT_MOST_VECTORS];
    int heights[PINT_MOST_VECTORS];
} pint_krylov;

/* The caller sets the operators afterwards. */
pint_status pint_krylov_begin(pint_arena *arena, pint_matrix gram, int order, int parts,
                              pint_krylov *k, pint_error *error);

/* Each column of `seeds` has one or more vectors of the basis's order. */
pint_status pint_krylov_seed(pint_krylov *k, pint_array seeds, pint_error *error);
pint_status pint_krylov_seed_randomly(pint_krylov *k, pint_error *error);

/* The vectors that a projection can use. */
static inline int pint_krylov_size(const pint_krylov *k) {
    return k->generators == 1 ? k->taken : k->basis.count;
}

/* Until that is `wanted`. A space that closes sooner goes on from a random vector, as round-off
 * does in a real run. */
pint_status pint_krylov_grow(pint_krylov *k, int wanted, const pint_run *run, pint_error *error);

/* The projection of the one generator on the first vectors. */
pint_array pint_krylov_matrix(pint_algebra *g, const pint_krylov *k, int size);

#endif
