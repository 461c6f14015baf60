/* The five solvers of `validate paradiag`. The prediction is in t->report, and the system open. */
#ifndef PINT_METHODS_PARADIAG_SOLVER_SOLVER_H
#define PINT_METHODS_PARADIAG_SOLVER_SOLVER_H

#include "methods/paradiag/setting.h"
#include "methods/paradiag/solver/transform.h"
#include "validate/trial.h"

typedef struct pint_diagonaliser {
    const pint_paradiag_options *options;
    pint_paradiag_setting setting;
    double alpha;
    pint_timeline line; /* right-hand side, and then solution */
    pint_transform transform;
    pint_resolvent *resolvents; /* by point of this rank */
    pint_system linearised;     /* of a nonlinear problem */
    pint_step_operator linear_step;
} pint_diagonaliser;

/* Makes d->line of `order` points, and with a step the factors of I − C_α⊗step. Not collective. */
pint_status pint_diagonaliser_open(pint_trial *t, pint_diagonaliser *d, int64_t order,
                                   const pint_step_operator *step);
pint_status pint_factorise_head_tail(pint_trial *t, const pint_diagonaliser *d,
                                     const pint_step_operator *step);
void pint_solve_head_tail(const pint_diagonaliser *d);

/* Adds the history's rows and picture, and judges it from iteration `from` on. */
void pint_observe_paradiag(pint_trial *t, const pint_history *errors, const pint_history *judged,
                           int from, bool proven, double solution_size);

pint_status pint_solve_circulant(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_numerov(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_directly(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_by_slices(pint_trial *t, pint_diagonaliser *d);

#endif
