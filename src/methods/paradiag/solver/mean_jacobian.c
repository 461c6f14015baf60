/* GMRES on a θ-method whose Jacobian changes, with the mean one in the preconditioner: for L from
 * snapshots, and within Newton's method on Burgers' equation (Gander, Wu and Zhou 2025, 3.68). */
#include "methods/paradiag/solver/gmres.h"
#include "validate/burgers.h"
#include "validate/changing.h"

typedef struct theta_system {
    double theta;
    pint_matrix *l;       /* at this rank's points, from the one before its first */
    pint_factor *leading; /* M − θ·dt·L for the mean */
    pint_timeline source, solution;
} theta_system;

static double step_length(const pint_trial *t, int64_t i) {
    const double *times = t->request->spectrum->changes.times;
    return times ? times[i] - times[i - 1] : t->timing.dt;
}

static void negate(const pint_all_at_once *s, pint_timeline *u) {
    const theta_system *own = s->context;
    const pint_trial *t = s->t;
    pint_exchange(u, NULL);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++) {
        double complex *row = pint_at(&s->d->line, i);
        pint_copy(u->n, pint_at(u, i - 1), t->spare);
        pint_add(u->n, -1, pint_at(u, i), t->spare);
        pint_multiply(&t->system.mass, t->spare, row);
        for (int back = 0; back < 2; back++) {
            pint_multiply(&own->l[i - back - u->first + 1], pint_at(u, i - back), t->spare);
            pint_add(u->n, step_length(t, i) * (back ? 1 - own->theta : own->theta), t->spare, row);
        }
    }
}

static void precondition(const pint_all_at_once *s) {
    const theta_system *own = s->context;
    for (int64_t i = pint_max(s->d->line.first, 1); i < s->d->line.end; i++)
        pint_solve(own->leading, pint_at(&s->d->line, i));
    pint_solve_head_tail(s->d);
}

static pint_status open_system(pint_trial *t, pint_diagonaliser *d, theta_system *own) {
    pint_array forcing;
    pint_step_operator step;
    own->theta = pint_theta_of(t->timing.methods[0]);
    if (isnan(own->theta) || (t->timing.methods[0]->tableau.stages == 1 && own->theta != 1))
        return pint_bad_usage(t->error, "this solver takes backward-euler or trapezoidal");
    PINT_TRY(pint_read_start(t, d, &forcing));
    PINT_TRY(pint_make_steps(t, &t->system, 0, 1, &step));
    PINT_TRY(pint_step_with_forcing(t, &step, forcing, &own->solution, &own->source));
    const pint_timeline *source = &own->source;
    for (int64_t i = pint_max(source->first, 1); forcing.at && i < source->end; i++)
        for (int k = 0; k < t->n; k++)
            pint_at(source, i)[k] = step_length(t, i) * pint_force_at(forcing, i)[k];
    own->l = PINT_NEW(&t->arena, pint_matrix, source->end - source->first + 1);
    return own->l ? pint_diagonaliser_open(t, d, t->timing.steps, NULL) : pint_no_memory(t->error);
}

static pint_status factorise_leading(pint_trial *t, pint_diagonaliser *d, theta_system *own) {
    return pint_factorise_pencil(&d->linearised, 1, own->theta * t->timing.dt, &own->leading,
                                 t->error);
}

static pint_status take_snapshots(pint_trial *t, pint_diagonaliser *d, theta_system *own) {
    PINT_TRY(open_system(t, d, own));
    d->linearised = t->system;
    d->linearised.factors = NULL;
    PINT_TRY(
        pint_operators_at(t, own->source.first - 1, own->source.end, own->l, &d->linearised.l));
    PINT_TRY(
        pint_make_step(&d->linearised, &t->timing, 0, t->timing.dt, &d->linear_step, t->error));
    PINT_TRY(pint_factorise_head_tail(t, d, &d->linear_step));
    return factorise_leading(t, d, own);
}

pint_status pint_solve_changing(pint_trial *t, pint_diagonaliser *d) {
    theta_system own;
    PINT_TRY(pint_agree(take_snapshots(t, d, &own), t->error));
    return pint_observe_gmres(&(pint_all_at_once){t, d, &own, negate, precondition, &own.source},
                              &own.solution);
}

/* The Jacobians and the residual at u. */
static pint_status linearise(pint_trial *t, pint_diagonaliser *d, theta_system *own,
                             pint_timeline *u) {
    pint_exchange(u, NULL);
    PINT_TRY(pint_take_mean_jacobian(t, d, u, 0, t->timing.dt));
    for (int64_t i = pint_max(u->first - 1, 0); i < u->end; i++) {
        pint_system linear;
        PINT_TRY(pint_linearise_burgers(&t->system, pint_at(u, i), &linear, t->error));
        own->l[i - u->first + 1] = linear.l;
    }
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        pint_theta_residual(&t->system, own->theta, t->timing.dt, pint_at(u, i - 1), pint_at(u, i),
                            pint_at(&own->source, i));
    return factorise_leading(t, d, own);
}

static pint_status open_newton(pint_trial *t, pint_diagonaliser *d, theta_system *own,
                               pint_timeline *lines, pint_history *histories) {
    PINT_TRY(open_system(t, d, own));
    for (int k = 0; k < 2; k++) {
        PINT_TRY(pint_timeline_make(&t->arena, t->n, t->timing.steps, 1, &lines[k], t->error));
        PINT_TRY(pint_history_make(t, &histories[k]));
    }
    pint_fill_with(t->initial, &lines[0]);
    return pint_predict_along_run(t, d, t->timing.methods[0]->name,
                                  "In each step of Newton's method, GMRES");
}

pint_status pint_solve_by_newton(pint_trial *t, pint_diagonaliser *d) {
    enum { ITERATE, CHANGE, ERRORS = 0, RESIDUALS };
    theta_system own;
    pint_timeline lines[2];
    pint_history histories[2];
    PINT_TRY(pint_agree(open_newton(t, d, &own, lines, histories), t->error));
    pint_timeline *u = &lines[ITERATE];
    pint_history *errors = &histories[ERRORS];
    pint_record *summary = &t->report->summary;
    const double size = pint_distance(&t->system, &own.solution, NULL, 0, 1, true);
    double most = 0;
    for (double inner = NAN;; most = fmax(most, inner)) {
        pint_history_add(errors, pint_distance(&t->system, u, &own.solution, 1, 1, true), size,
                         (double)t->timing.steps);
        pint_record *row = pint_add_row(t->report);
        pint_put_count(row, "iteration", errors->count - 1);
        pint_put_count(row, "inner_iterations", inner);
        pint_put_number(row, "observed", pint_reduction(errors, errors->count - 1));
        if (pint_is_finished(t, errors))
            break;
        PINT_TRY(pint_agree(linearise(t, d, &own, u), t->error));
        pint_fill_with(NULL, &lines[CHANGE]);
        PINT_TRY(
            pint_solve_by_gmres(&(pint_all_at_once){t, d, &own, negate, precondition, &own.source},
                                &lines[CHANGE], &histories[RESIDUALS]));
        inner = histories[RESIDUALS].count - 1;
        for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
            pint_add(t->n, 1, pint_at(&lines[CHANGE], i), pint_at(u, i));
    }
    pint_put_outcome(t, errors, size, summary);
    const double newton = pint_get_number(summary, "observed_iterations");
    pint_put_count(summary, "newton_iterations", newton);
    pint_put_count(summary, "observed_iterations", isnan(newton) ? NAN : most);
    pint_judge(t, summary, pint_within(most, pint_get_number(summary, "iterations")), false);
    pint_picture_begin(t->report, "Newton's method round GMRES", "Newton iteration",
                       "GMRES iterations", PINT_WHOLE_X);
    pint_picture_rows(t->report, "iteration", "inner_iterations", PINT_OBSERVED);
    pint_picture_level(t->report, "Predicted", pint_get_number(summary, "iterations"));
    pint_note(t->report, "A row is a step of Newton's method, with the error after it. "
                         "observed_iterations is the most that GMRES took in one.");
    return PINT_OK;
}
