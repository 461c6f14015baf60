#ifndef PINT_STEPPER_METHOD_H
#define PINT_STEPPER_METHOD_H

#include "core/arena.h"
#include "stepper/stability.h"

#include <pintbound/method.h>
#include <pintbound/run.h>

typedef enum pint_form { PINT_RUNGE_KUTTA, PINT_IMEX, PINT_BDF2, PINT_NEWMARK } pint_form;

struct pint_method {
    pint_arena arena; /* holds the method itself too */
    const char *name;
    bool from_user; /* not from the catalogue, so reports state the order found */
    int order;
    pint_form form;
    /* Of an IMEX pair, the implicit half. BDF2 and Newmark have the trapezoidal rule here, which is
     * as accurate; nothing steps with it. */
    pint_tableau tableau;
    pint_stability stability;
    pint_tableau explicit_half;
    double beta, gamma; /* Newmark's */
};

/* As pint_method_open; the name may also be that of an array of `run`, with the rows of A and then
 * b. */
pint_status pint_method_find(const char *name, const pint_run *run, pint_method **method,
                             pint_error *error);

/* θ if the stability function is that of a θ-method, else NaN. */
double pint_theta_of(const pint_method *method);

#endif
