/* An orthonormal basis of long vectors. A complex vector is a real one of twice the length, so all
 * coordinates are real. */
#ifndef PINT_PROJECTION_BASIS_H
#define PINT_PROJECTION_BASIS_H

#include "spectrum/matrix.h"

enum { PINT_PANEL = 12, PINT_MOST_VECTORS = 1008 };

typedef struct pint_basis {
    pint_arena *arena;
    pint_matrix gram; /* the norm is √(x*·gram·x); of order 0 for the 2-norm */
    int order, parts; /* a vector's unknowns, and the numbers in each */
    int count;
    double *panels[PINT_MOST_VECTORS / PINT_PANEL];
    double *work;
} pint_basis;

static inline size_t pint_basis_length(const pint_basis *b) {
    return (size_t)b->order * (size_t)b->parts;
}

static inline double *pint_basis_vector(const pint_basis *b, int k) {
    return b->panels[k / PINT_PANEL] + (size_t)(k % PINT_PANEL) * pint_basis_length(b);
}

pint_status pint_basis_begin(pint_arena *arena, pint_matrix gram, int order, int parts,
                             pint_basis *basis, pint_error *error);

/* Appends the part of x that is new, unless that is rounding or below `least` of x. Overwrites x,
 * and gives its coordinates in along[count + 1] unless that is NULL. */
pint_status pint_basis_extend(pint_basis *basis, double *x, double least, double *along,
                              pint_error *error);

/* Of x on the first `size` vectors. */
void pint_basis_coordinates(const pint_basis *basis, int size, const double *x, double *along);

/* x += weight·Σ along[k]·vector k */
void pint_basis_add(const pint_basis *basis, int size, double weight, const double *along,
                    double *x);

/* `order` unknowns to the numbers of a vector, and back. */
void pint_to_numbers(int order, int parts, const double complex *from, double *to);
void pint_from_numbers(int order, int parts, const double *from, double complex *to);

#endif
