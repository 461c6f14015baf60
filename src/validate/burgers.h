/* u_t + (u²/2)_x = ν·u_xx, which about u = speed is the advection-diffusion model. */
#ifndef PINT_VALIDATE_BURGERS_H
#define PINT_VALIDATE_BURGERS_H

#include "validate/step.h"

/* Adds the nonlinear term, and sets initial = speed·(1 + sin(2πx/length)/4). */
pint_status pint_become_burgers(pint_system *system, const pint_spectrum *spectrum,
                                double complex *initial, pint_error *error);

/* to += weight·f(u), where f(u) = Lu if the system is linear. */
void pint_add_rate(const pint_system *system, double weight, const double complex *u,
                   double complex *to);

/* What `now` misses of a step of the θ-method from `before`, without a mass. */
void pint_theta_residual(const pint_system *system, double theta, double dt,
                         const double complex *before, const double complex *now,
                         double complex *to);

/* Gives NaN where the stages do not converge. */
void pint_burgers_step(const pint_step_operator *step, const double complex *from,
                       double complex *to);

/* The linear system whose L is the Jacobian at `state`. */
pint_status pint_linearise_burgers(const pint_system *system, const double complex *state,
                                   pint_system *linear, pint_error *error);

#endif
