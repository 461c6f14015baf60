/* A stencil and a stepper on u_t + u_x = 0 (Gander and Lunet 2020). θ is the wavenumber times Δx.
 */
#ifndef PINT_METHODS_ADVECTION_SCHEME_H
#define PINT_METHODS_ADVECTION_SCHEME_H

#include "spectrum/stencil.h"
#include "stepper/stability.h"

typedef struct pint_scheme {
    const pint_stencil *stencil;
    const pint_stability *stepper;
    double cfl;
    double diffusion; /* ν·dt/Δx², with centred differences */
} pint_scheme;

/* The symbol is iθ + α·θ^(p+1) + … */
double complex pint_scheme_alpha(const pint_scheme *scheme);

static inline int pint_scheme_order(const pint_scheme *s) {
    return (int)pint_min(s->stencil->order, s->stepper->order);
}

/* Theorem 1: the relative error per cell travelled is this times θ^(order+1). */
double pint_scheme_constant(const pint_scheme *scheme);

/* The exact relative error of a wave after `steps`, (35), accurate however small. */
double pint_scheme_error(const pint_scheme *scheme, double theta, double steps);

/* The CFL number at which the leading errors cancel, or NaN. */
double pint_scheme_synergy(const pint_scheme *scheme);

/* Every CFL number up to this one is stable for every wave; may be 0 or infinite. */
double pint_scheme_stability_limit(const pint_scheme *scheme);

#endif
