/* The user's own stepper, and its linear part. */
#ifndef PINT_SPECTRUM_USER_STEP_H
#define PINT_SPECTRUM_USER_STEP_H

#include "spectrum/spectrum.h"

/* Reads source.step and source.about. */
pint_status pint_open_user_steps(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

/* What the steps of all levels share. */
typedef struct pint_step_caller {
    pint_arena *arena;
    const pint_given_levels *given;
    const pint_run *run;
    double done; /* the fraction that `run` is told */
    int64_t calls;
    double noise; /* the largest departure from linearity, beside the vector */
    bool nonlinear,
        unsteady; /* why it was refused: it is not linear, or too much changes in time */
    pint_error *error;
} pint_step_caller;

/* A step of one length is f(u) = Φu + offset. */
typedef struct pint_user_step {
    const pint_data *function;
    int level, order;
    double dt;
    double amplitude;              /* of the vectors on which Φ is measured */
    double complex *offset;        /* at t = 0 */
    double complex *probe, *image; /* a vector x, and Φx */
    double complex *scratch;
    double *argument;
} pint_user_step;

/* Finds the offset, and refuses a step that is not linear. */
pint_status pint_user_step_begin(pint_step_caller *caller, int level, double dt,
                                 pint_user_step *step);

/* Refuses a step that has another Φ at time t, where it has this offset. */
pint_status pint_user_step_test_time(pint_step_caller *caller, const pint_user_step *step, double t,
                                     const double complex *offset);

/* Takes so many steps from `start`, and refuses a step that is not linear at the states it meets.
 */
pint_status pint_user_step_test_run(pint_step_caller *caller, const pint_user_step *step,
                                    const double complex *start, int64_t steps);

/* y = Φx. */
pint_status pint_user_step_apply(pint_step_caller *caller, const pint_user_step *step,
                                 const double complex *x, double complex *y);

pint_status pint_user_step_offset(pint_step_caller *caller, const pint_user_step *step, double t,
                                  double complex *offset);

#endif
