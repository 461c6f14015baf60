/* Steps and their resolvents, with their factors made once. */
#ifndef PINT_VALIDATE_PROPAGATOR_H
#define PINT_VALIDATE_PROPAGATOR_H

#include "command/timing.h"
#include "validate/step.h"

/* The method of `level` with step dt, or that level's given step. A pair moves by twice dt. */
pint_status pint_make_step(pint_system *system, const pint_timing *timing, int level, double dt,
                           pint_step_operator *step, pint_error *error);

/* From point `first` on. */
void pint_take_steps(const pint_step_operator *step, int64_t first, int64_t count,
                     const double complex *from, double complex *to);

/* Replaces a forcing that the step holds constant by what the step adds for it. */
void pint_respond(const pint_step_operator *step, double complex *f);

/* Solves (I − shift·step)x = b. */
typedef struct pint_resolvent {
    const pint_step_operator *step;
    double complex shift;
    pint_factor *factor;
    double complex *turns; /* the left and the right Schur vectors of the stages, by rows */
} pint_resolvent;

pint_status pint_make_resolvent(const pint_step_operator *step, double complex shift,
                                pint_resolvent *resolvent, pint_error *error);
void pint_apply_resolvent(const pint_resolvent *resolvent, double complex *x);

#endif
