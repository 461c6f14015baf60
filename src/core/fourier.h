/* Discrete Fourier sums of any length, by FFTW, as GSL's transform is quadratic in a large prime
 * factor. */
#ifndef PINT_CORE_FOURIER_H
#define PINT_CORE_FOURIER_H

#include "core/arena.h"
#include "core/scalar.h"

typedef struct pint_fourier {
    size_t used;          /* the first so many values and results; the other values are zero */
    double complex *work; /* holds them */
    size_t length;
    struct fftw_plan_s *plan;
} pint_fourier;

pint_status pint_fourier_plan(pint_arena *arena, size_t length, size_t used, pint_fourier *plan,
                              pint_error *error);
/* work_k ← Σ_j work_j·exp(−2πi·jk/length) */
void pint_fourier_apply(const pint_fourier *plan);

#endif
