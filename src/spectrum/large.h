/* What is too large for dense algebra. */
#ifndef PINT_SPECTRUM_LARGE_H
#define PINT_SPECTRUM_LARGE_H

#include "spectrum/spectrum.h"

/* Sets `large` from the spectrum's pencil, and `unbounded` if that spares a useless analysis. */
pint_status pint_measure_pencil(pint_spectrum *spectrum, pint_error *error);

/* The pencil of each level, with Galerkin's matrices where the user gave none. */
typedef struct pint_grid_pencil {
    int order;
    pint_matrix implicit_part, explicit_part, mass; /* the first is all of L without `split` */
    pint_matrix prolong, restriction;               /* to the next level */
} pint_grid_pencil;

pint_status pint_grid_pencils(pint_arena *arena, const pint_spectrum *spectrum, int levels,
                              uint32_t halvings, bool split, pint_grid_pencil *grids,
                              pint_error *error);

/* Whether any of the user's matrices is. */
bool pint_pencil_is_complex(const pint_spectrum *spectrum);

#endif
