/* The residuals of GMRES without restarts on I + D, from a zero guess. It forms no solution. */
#ifndef PINT_METHODS_PARADIAG_KRYLOV_GMRES_H
#define PINT_METHODS_PARADIAG_KRYLOV_GMRES_H

#include "core/arena.h"
#include "core/scalar.h"

typedef struct pint_gmres {
    int64_t length; /* doubles in a vector */
    bool is_complex;
    int most;                                                       /* iterations */
    void (*apply)(const void *context, const double *x, double *y); /* y = Dx */
    /* y = Hx for the inner product's H, and gives √(x*Hx). NULL for H = I. */
    double (*weigh)(const void *context, const double *x, double *y);
    const void *context;

    int count;
    double first, reduction; /* the first residual's norm, and the latest over that */
    double *direction;       /* of the latest residual; kept only in real arithmetic */
    double *basis, *weighed;
    double complex *column, *part, *cosines;
    double *sines;
} pint_gmres;

/* The most iterations that the limits on work and memory allow. */
int pint_gmres_limit(double length);

/* Takes the fields up to `context`. Without memory the arena fails. */
void pint_gmres_open(pint_arena *arena, pint_gmres *g);

/* The first residual is in g->basis. */
void pint_gmres_begin(pint_gmres *g);
void pint_gmres_step(pint_gmres *g);

#endif
