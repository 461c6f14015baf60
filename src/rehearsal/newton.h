/* A Runge-Kutta step of a polynomial system, with Newton's method for the implicit stages. */
#ifndef PINT_REHEARSAL_NEWTON_H
#define PINT_REHEARSAL_NEWTON_H

#include "read/system_file.h"
#include "spectrum/matrix.h"
#include "stepper/tableau.h"

typedef struct pint_newton {
    const pint_written_system *system;
    const pint_matrix *linear;
    pint_arena *arena;
    int room; /* the stages that `jacobian` can hold */
    double complex *values, *rates, *change, *derivative, *jacobian;
    int *pivots;
} pint_newton;

pint_status pint_newton_open(pint_newton *newton, pint_error *error);

/* PINT_FAILED, without a message, if Newton's method does not converge. */
pint_status pint_newton_step(pint_newton *newton, const pint_tableau *tableau, double h,
                             double complex *u, pint_error *error);

#endif
