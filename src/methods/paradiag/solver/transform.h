/* Transforms along time. The ranks swap their shares of time for shares of space, transform, and
 * swap back, so none ever holds the whole. Point 0 takes no part. */
#ifndef PINT_METHODS_PARADIAG_SOLVER_TRANSFORM_H
#define PINT_METHODS_PARADIAG_SOLVER_TRANSFORM_H

#include "validate/timeline.h"

#include <gsl/gsl_fft_complex.h>

typedef struct pint_transform {
    pint_timeline *line;
    int columns; /* this rank's unknowns */
    double complex *packed, *columns_by_time, *work;
    int *counts; /* and displacements, for both directions */
    gsl_fft_complex_wavetable *wavetable;
    gsl_fft_complex_workspace *workspace;
} pint_transform;

/* The caller closes it, after a failure too. */
pint_status pint_transform_open(pint_arena *arena, pint_timeline *line, pint_transform *transform,
                                pint_error *error);
void pint_transform_close(pint_transform *transform);

/* Multiplies along time by a matrix, stored by columns. */
void pint_transform_by(const pint_transform *transform, const double complex *matrix);

/* Into, or back from, the basis in which the α-circulant shift has this value at each point. */
void pint_transform_circulant(const pint_transform *transform, double alpha, bool back);
double complex pint_circulant_shift(double alpha, int64_t order, int64_t point);

#endif
