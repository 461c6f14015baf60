/* u_t + (u²/2)_x = ν·u_xx, which about u = speed is the advection-diffusion model. */
#ifndef PINT_VALIDATE_BURGERS_H
#define PINT_VALIDATE_BURGERS_H

#include "validate/step.h"

/* Adds the nonlinear term, and sets initial = speed·(1 + sin(2πx/length)/4). */
pint_status pint_become_burgers(pint_system *system, const pint_spectrum *spectrum,
                                double complex *initial, pint_error *error);

/* Gives NaN where the stages do not converge. */
void pint_burgers_step(const pint_step_operator *step, const double complex *from,
                       double complex *to);

/* The linear system whose L is the Jacobian at `state`. */
pint_status pint_linearise_burgers(const pint_system *system, const double complex *state,
                                   pint_system *linear, pint_error *error);

#endif
