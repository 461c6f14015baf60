/* One-step methods and BDF2 with an α-circulant preconditioner. */
#include "methods/paradiag/solver/gmres.h"

static void find_residual(const pint_diagonaliser *d, const pint_step_operator *step,
                          pint_timeline *u) {
    pint_exchange(u, NULL);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++) {
        step->step(step, pint_at(u, i - 1), pint_at(&d->line, i));
        pint_add(u->n, -1, pint_at(u, i), pint_at(&d->line, i));
    }
}

static void negate(const pint_all_at_once *s, pint_timeline *u) {
    find_residual(s->d, s->context, u);
}

static void precondition(const pint_all_at_once *s) { pint_solve_head_tail(s->d); }

static pint_status open_gmres(pint_trial *t, pint_diagonaliser *d, pint_step_operator *step,
                              pint_timeline *solution, pint_timeline *added) {
    pint_array forcing;
    PINT_TRY(pint_read_start(t, d, &forcing));
    PINT_TRY(pint_make_step(&t->system, &t->timing, 0, t->timing.dt, step, t->error));
    PINT_TRY(pint_step_with_forcing(t, step, forcing, solution, added));
    return pint_diagonaliser_open(t, d, solution->steps, step);
}

static pint_status solve_by_gmres(pint_trial *t, pint_diagonaliser *d) {
    pint_step_operator step;
    pint_timeline solution;
    pint_timeline added;
    PINT_TRY(pint_agree(open_gmres(t, d, &step, &solution, &added), t->error));
    return pint_observe_gmres(&(pint_all_at_once){t, d, &step, negate, precondition, &added},
                              &solution);
}

static void solve_for_increment(pint_trial *t, const pint_diagonaliser *d,
                                const pint_step_operator *step, pint_timeline *u) {
    find_residual(d, step, u);
    pint_solve_head_tail(d);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        pint_add(t->n, 1, pint_at(&d->line, i), pint_at(u, i));
}

/* The run from u(0) + α·(its new end − its old end). */
static void solve_for_iterate(pint_trial *t, const pint_diagonaliser *d,
                              const pint_step_operator *step, pint_timeline *u) {
    pint_broadcast_point(u, u->steps, t->spare);
    for (int k = 0; k < t->n; k++)
        t->spare[k] = t->initial[k] - d->alpha * t->spare[k];
    step->step(step, t->spare, t->spare);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        for (int k = 0; k < t->n; k++)
            pint_at(&d->line, i)[k] = i == 1 ? t->spare[k] : 0;
    pint_solve_head_tail(d);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        pint_copy(t->n, pint_at(&d->line, i), pint_at(u, i));
}

pint_status pint_solve_circulant(pint_trial *t, pint_diagonaliser *d) {
    if (d->setting.gmres)
        return solve_by_gmres(t, d);
    const int n = t->system.n;
    const int64_t steps = t->timing.steps;
    /* The form that suffers from round-off is run only when it is asked for. */
    const bool on_iterate = d->options->form && !d->setting.increment;
    if (on_iterate && t->options->burgers)
        return pint_bad_usage(t->error, "--burgers is solved for the increment; leave out --form");
    pint_step_operator step;
    pint_timeline u;
    pint_timeline solution;
    pint_history errors;
    pint_history at_end; /* the whole iteration acts through the last point */
    PINT_TRY(pint_make_step(&t->system, &t->timing, 0, t->timing.dt, &step, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, n, steps, 1, &u, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, n, steps, 1, &solution, t->error));
    PINT_TRY(pint_history_make(t, &errors));
    PINT_TRY(pint_history_make(t, &at_end));
    PINT_TRY(pint_agree(pint_diagonaliser_open(t, d, steps, &step), t->error));
    pint_step_through(t, &step, 1, &solution);
    pint_fill_randomly(t, &u);
    if (t->options->burgers)
        pint_fill_with(t->initial, &u);
    const double size = pint_distance(&t->system, &solution, NULL, 0, 1, true);
    for (;;) {
        const double error = pint_distance(&t->system, &u, &solution, 1, 1, true);
        pint_history_add(&errors, error, size, (double)steps);
        pint_history_add(&at_end, pint_distance(&t->system, &u, &solution, steps, 1, true),
                         size + error, (double)steps);
        if (pint_is_finished(t, &errors))
            break;
        if (t->options->burgers)
            PINT_TRY(pint_agree(pint_take_mean_jacobian(t, d, &u, 0, t->timing.dt), t->error));
        (on_iterate ? solve_for_iterate : solve_for_increment)(t, d, &step, &u);
    }
    if (on_iterate)
        at_end.noise = fmax(at_end.noise, size * pint_get_number(&t->report->summary, "roundoff"));
    pint_observe_paradiag(t, &errors, &at_end, 0, true, size);
    pint_note(t->report,
              "The summary's observed is the worst ratio of successive errors at the last point; a "
              "row's is the largest error over time, over the initial one.");
    return PINT_OK;
}
