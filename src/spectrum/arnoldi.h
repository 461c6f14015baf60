/* The step of Arnoldi's method that every projection shares. */
#ifndef PINT_SPECTRUM_ARNOLDI_H
#define PINT_SPECTRUM_ARNOLDI_H

#include "core/array.h"
#include "spectrum/matrix.h"

enum { PINT_MOST_BASIS_VECTORS = 1024 };

/* Adds x to an orthonormal basis in the norm of `mass`, or the plain one if that is NULL or empty.
 * `weighted` is the mass times the basis, and both have room. False if no more than the share
 * `least` of x is new. */
bool pint_extend_basis(const pint_matrix *mass, pint_array *basis, pint_array *weighted,
                       const double complex *x, double least);

#endif
