/* A cheap run of two-level Parareal with averaging, from which the real one is estimated.
 *
 * The rate depends on how the coarse step differs from the true flow, and hardly on the fine step.
 * So the longest Runge–Kutta steps that follow the fastest frequency stand in for that. */
#ifndef PINT_METHODS_AVERAGING_REHEARSAL_H
#define PINT_METHODS_AVERAGING_REHEARSAL_H

#include "methods/averaging/problem.h"
#include "stepper/tableau.h"

typedef struct pint_stage {
    const pint_oscillator *problem;
    const pint_run *run;
    double substep;     /* the longest that stands in for the fine steps */
    double size;        /* of the solution, at its largest */
    double evaluations; /* of N, so far */
    pint_error *error;
} pint_stage;

/* Steps through `time`, and sets stage->size and the root-mean-square amplitudes of the modes.
 * *reached is less than `time` if the solution blows up. */
pint_status pint_survey(pint_stage *stage, double time, double *amplitudes, double *reached);

enum { PINT_MOST_REHEARSED = 40 };

typedef struct pint_rehearsal {
    const pint_tableau *method;
    double step, window;
    int points; /* of the quadrature */
    int64_t steps;
    double tol;    /* iterates are followed until one stays well below this */
    int most;      /* or up to this iteration */
    bool thorough; /* go on although that one is above `tol` */

    /* The largest relative error of each iterate: over the run, and over its first half. */
    int followed;
    double errors[PINT_MOST_REHEARSED + 1], halfway[PINT_MOST_REHEARSED + 1];
    bool failed; /* an iterate blew up, or `most` were too few */
} pint_rehearsal;

pint_status pint_rehearse(pint_stage *stage, pint_rehearsal *rehearsal);

/* The evaluations of N for one step of one iterate. */
double pint_rehearsal_cost(const pint_stage *stage, const pint_rehearsal *rehearsal);

#endif
