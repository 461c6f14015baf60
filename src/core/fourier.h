/* Discrete Fourier sums of any length, by FFTW, as GSL's transform is quadratic in a large prime
 * factor. */
#ifndef PINT_CORE_FOURIER_H
#define PINT_CORE_FOURIER_H

#include "core/arena.h"
#include "core/scalar.h"

typedef struct pint_fourier {
    size_t length;
    double *real;           /* [length]: the input; or NULL, if that is complex */
    double complex *values; /* [length]: the complex input */
    double complex *sums;   /* [length]; of a real input, only those up to length/2 */
    struct fftw_plan_s *plan;
} pint_fourier;

/* The input starts as zeros, and is kept. */
pint_status pint_fourier_plan(pint_arena *arena, size_t length, bool is_real, pint_fourier *plan,
                              pint_error *error);
/* sums_k ← Σ_j input_j·exp(−2πi·jk/length) */
void pint_fourier_apply(const pint_fourier *plan);

#endif
