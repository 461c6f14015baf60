/* A large problem, projected on a small Krylov space. */
#ifndef PINT_SPECTRUM_PROJECTION_H
#define PINT_SPECTRUM_PROJECTION_H

#include "spectrum/spectrum.h"

/* On the space of backward Euler steps of length `step`, which holds the modes that so long a step
 * leaves. small->matrix has order 0 if the factorisation would take long, or is singular. */
pint_status pint_project(pint_arena *arena, const pint_spectrum *s, double step, int most,
                         pint_spectrum *small, pint_error *error);

#endif
