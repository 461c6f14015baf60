/* Local Fourier analysis of space-time multigrid (Gander and Neumüller 2016). θ is the frequency
 * in time and ξ that in space, both per cell. */
#ifndef PINT_METHODS_STMG_FOURIER_H
#define PINT_METHODS_STMG_FOURIER_H

#include "scan/scan.h"

/* The largest |1 − η + η·R·e^(−iθ)| over |θ| ≥ π/2; the context is the damping η. One level. */
pint_analysis pint_smoothing_analysis(const double *damping);

typedef struct pint_space_time {
    const pint_model *model; /* in one dimension */
    double dt, theta;        /* of the θ-method */
    double damping;
    int sweeps;
} pint_space_time;

/* dt times the eigenvalue of the wave ξ on a mesh of the given width. */
double complex pint_space_symbol(const pint_space_time *s, double xi, double width);

/* The same factor over |ξ| ≥ π/2 and all θ. */
double pint_space_smoothing(const pint_space_time *s);

/* The largest spectral radius of the two-grid symbol. */
double pint_two_grid_factor(const pint_space_time *s, bool coarsens_space);

#endif
