/* Steps that are not one Runge-Kutta method on one system. */
#ifndef PINT_VALIDATE_FORMS_H
#define PINT_VALIDATE_FORMS_H

#include "stepper/method.h"
#include "validate/step.h"

/* Each takes `s` with its system, n and dt set. */
pint_status pint_make_imex(const pint_method *method, pint_step_operator *s, pint_error *error);
pint_status pint_make_newmark(const pint_method *method, pint_step_operator *s, pint_error *error);
/* Moves the pair (u(t), u(t + gap)) by s->dt. `halves` are the steps of s->dt − gap and of gap, or
 * NULL for BDF2. */
pint_status pint_make_pair(double gap, const pint_step_operator *halves, pint_step_operator *s,
                           pint_error *error);

/* As pint_respond, for BDF2. */
void pint_respond_in_pair(const pint_step_operator *s, double complex *f);

/* For BDF2 with equal steps: x ← (I − shift·step)⁻¹x. */
pint_status pint_factorise_pair(const pint_step_operator *s, double complex shift,
                                pint_factor **factor, pint_error *error);
void pint_resolve_pair(const pint_step_operator *s, double complex shift, const pint_factor *factor,
                       double complex *x);

#endif
