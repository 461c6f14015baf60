/* A BLAS that follows OpenMP needs nothing. One with its own pool of threads has a single count for
 * the whole process, which is lowered while any of our calls or teams is at work. */
#ifndef PINT_CORE_BLAS_THREADS_H
#define PINT_CORE_BLAS_THREADS_H

/* In pairs, with the same count. */
void pint_cap_blas(int threads);
void pint_uncap_blas(int threads);

#endif
