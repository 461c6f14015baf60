/* GMRES on all steps at once, preconditioned from the left, without restarts. */
#ifndef PINT_METHODS_PARADIAG_SOLVER_GMRES_H
#define PINT_METHODS_PARADIAG_SOLVER_GMRES_H

#include "methods/paradiag/solver/solver.h"
#include "spectrum/run_data.h"

/* K·u = source, where point 0 of u is given. */
typedef struct pint_all_at_once {
    pint_trial *t;
    pint_diagonaliser *d;
    void *context;
    void (*negate)(const struct pint_all_at_once *self, pint_timeline *u); /* d->line = −K·u */
    void (*precondition)(const struct pint_all_at_once *self);             /* d->line */
    const pint_timeline *source;                                           /* may be NULL */
} pint_all_at_once;

/* Improves u until the preconditioned residual has fallen by --tol. */
pint_status pint_solve_by_gmres(const pint_all_at_once *system, pint_timeline *u,
                                pint_history *residuals);

/* From a zero guess, beside the prediction. `solution` is that of sequential stepping. */
pint_status pint_observe_gmres(const pint_all_at_once *system, const pint_timeline *solution);

/* Makes --initial the trial's, and gives --forcing; empty without. Not collective. */
pint_status pint_read_start(pint_trial *t, const pint_diagonaliser *d, pint_array *forcing);

static inline const double complex *pint_force_at(pint_array forcing, int64_t point) {
    return pint_entry(forcing, 0, (int)pint_min(point, forcing.columns - 1));
}

/* Sequential stepping with a forcing, and what each step of this rank adds. Not collective. */
pint_status pint_step_with_forcing(pint_trial *t, const pint_step_operator *step,
                                   pint_array forcing, pint_timeline *solution,
                                   pint_timeline *added);

#endif
