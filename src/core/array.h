/* Dense complex matrices that know their shape. After a failure, every result is empty, and the
 * first failure stays in `status`: check it once after several steps. */
#ifndef PINT_CORE_ARRAY_H
#define PINT_CORE_ARRAY_H

#include "core/dense.h"

typedef struct pint_algebra {
    pint_arena arena; /* holds every result */
    pint_status status;
    pint_error *error;
} pint_algebra;

typedef struct pint_array {
    int rows, columns;
    double complex *at; /* by columns */
} pint_array;

static inline double complex *pint_entry(pint_array a, int row, int column) {
    return a.at + (size_t)column * (size_t)a.rows + (size_t)row;
}

pint_array pint_array_zeros(pint_algebra *g, int rows, int columns);
pint_array pint_array_identity(pint_algebra *g, int order);
pint_array pint_array_copy(pint_algebra *g, pint_array a);
/* A copy that outlives its algebra. Without memory it is empty, and the arena fails. */
pint_array pint_array_keep(pint_arena *arena, pint_array a);
pint_array pint_array_adjoint(pint_algebra *g, pint_array a);

/* A view of `count` columns from `first`. */
pint_array pint_array_columns(pint_array a, int first, int count);

pint_array pint_array_product(pint_algebra *g, pint_array a, pint_array b);

/* left*·a·right */
pint_array pint_array_project(pint_algebra *g, pint_array left, pint_array a, pint_array right);

/* a + weight·b */
pint_array pint_array_sum(pint_algebra *g, pint_array a, double complex weight, pint_array b);

/* a⁻¹b; infinite if a is singular. */
pint_array pint_array_solve(pint_algebra *g, pint_array a, pint_array b);

/* With M = C·C*, replaces `a` by C⁻¹·a·C⁻*, whose 2-norm is the M-norm, and `c` = M by C. */
pint_status pint_absorb_mass(pint_array a, pint_array c, pint_error *error);
void pint_divide_by_roots(pint_array a, pint_array c);

bool pint_array_is_real(pint_array a);

/* Replaces a Hermitian matrix by its eigenvectors, real if it is, and gives the ascending values.
 */
double *pint_array_diagonalise(pint_algebra *g, pint_array a);

/* The largest sum of moduli in a column. */
double pint_array_norm(pint_array a);

/* a = u·diag(values)·v*, with square u and v, real if a is. `rank` counts the values above
 * `noise` and above the rounding of the largest. */
typedef struct pint_svd {
    pint_array u, v;
    double *values;
    int rank;
} pint_svd;

pint_svd pint_array_svd(pint_algebra *g, pint_array a, double noise);

/* a = vectors·form·vectors*. A real matrix has a real form, with a block for each conjugate pair.
 */
typedef struct pint_schur {
    pint_array form, vectors, values;
} pint_schur;

pint_schur pint_array_schur(pint_algebra *g, pint_array a, bool with_vectors);

#endif
