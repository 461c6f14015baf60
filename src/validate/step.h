/* One time step on a vector. */
#ifndef PINT_VALIDATE_STEP_H
#define PINT_VALIDATE_STEP_H

#include "stepper/tableau.h"
#include "validate/system.h"

typedef struct pint_step_operator {
    /* `to` may be `from`. */
    void (*step)(const struct pint_step_operator *self, const double complex *from,
                 double complex *to);
    pint_system *system;
    int n;            /* values in a state: those of the system, or twice as many for a pair */
    const void *form; /* what a step of forms.h keeps */
    const pint_tableau *tableau;
    double dt;
    pint_factor *stages;
    double complex *entries; /* of a diagonal or dense step */
    double complex *work;
    const struct pint_step_operator *each; /* if the steps differ: that to point i is each[i − 1] */
} pint_step_operator;

static inline const pint_step_operator *pint_step_to(const pint_step_operator *s, int64_t i) {
    return s->each ? &s->each[i - 1] : s;
}

/* From point i − 1 to point i. */
static inline void pint_take_step(const pint_step_operator *s, int64_t i,
                                  const double complex *from, double complex *to) {
    pint_step_to(s, i)->step(pint_step_to(s, i), from, to);
}

#endif
