/* The solvers of `validate paradiag`. The prediction is in t->report, and the system open. */
#ifndef PINT_METHODS_PARADIAG_SOLVER_SOLVER_H
#define PINT_METHODS_PARADIAG_SOLVER_SOLVER_H

#include "methods/paradiag/setting.h"
#include "methods/paradiag/solver/transform.h"
#include "validate/trial.h"

typedef struct pint_paradiag_solver_options {
    pint_solver_options shared;
    const char *jacobian;
} pint_paradiag_solver_options;

typedef struct pint_diagonaliser {
    const pint_paradiag_options *options;
    pint_paradiag_setting setting;
    double alpha;
    bool kronecker;     /* the mean Jacobian is scaled for each point in time */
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

/* d->linearised, from the Jacobian at the mean of u (Gander and Halpern 2017). Collective. */
pint_status pint_linearise_at_mean(pint_trial *t, pint_diagonaliser *d, const pint_timeline *u);

/* The same, and the factors of I − C_α⊗step for its step on a level. */
pint_status pint_take_mean_jacobian(pint_trial *t, pint_diagonaliser *d, const pint_timeline *u,
                                    int level, double dt);

/* Replaces the report's answer by the count of GMRES with the Jacobians of Burgers' equation. */
pint_status pint_predict_along_run(pint_trial *t, const pint_diagonaliser *d, const char *method,
                                   const char *subject);

/* Adds the history's rows and picture, and judges it from iteration `from` on. */
void pint_observe_paradiag(pint_trial *t, const pint_history *errors, const pint_history *judged,
                           int from, bool proven, double solution_size);

pint_status pint_solve_circulant(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_changing(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_by_newton(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_numerov(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_directly(pint_trial *t, pint_diagonaliser *d);
pint_status pint_solve_by_slices(pint_trial *t, pint_diagonaliser *d);

#endif
