/* `validate stmg`: the two-grid cycle for r1·u_i = r2·u_(i−1), with r1 = I − θ·dt·L.
 * On Burgers' equation it is the full approximation scheme (Gander, Wu and Zhou 2025, 4.44). */
#include "validate/burgers.h"
#include "validate/trial.h"
#include <pintbound/stmg.h>

typedef struct stmg_run {
    double theta, damping;
    int sweeps;
    bool coarsens_space, periodic;
    pint_system coarse;
    pint_factor *r1, *coarse_r1;
    pint_timeline u, solution, residual, correction;
    pint_timeline restricted; /* u on the coarse grid; zero for a linear problem */
    double complex *after;    /* the next rank's first point */
} stmg_run;

/* Replaces r by the e with e − weight·(f(about + e) − f(about)) = r, by Newton's method with the
 * factors of the linear problem. `work` is three vectors. */
static void solve_about(const pint_system *s, const pint_factor *r1, double weight,
                        const double complex *about, double complex *work, double complex *r) {
    enum { MOST_NEWTON_STEPS = 50 };
    double complex *right = work;
    double complex *state = right + s->n;
    double complex *change = state + s->n;
    pint_copy(s->n, r, right);
    pint_solve(r1, r);
    if (!s->convection.order)
        return;
    pint_add_rate(s, -weight, about, right);
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        for (int k = 0; k < s->n; k++) {
            state[k] = about[k] + r[k];
            change[k] = right[k] - r[k];
        }
        pint_add_rate(s, weight, state, change);
        pint_solve(r1, change);
        pint_add(s->n, 1, change, r);
        if (!(pint_distance_squared(s, change, NULL) >
              1e-30 * pint_distance_squared(s, state, NULL)))
            break;
    }
}

static void find_residuals(pint_trial *t, stmg_run *run) {
    pint_exchange(&run->u, NULL);
    for (int64_t i = pint_max(run->u.first, 1); i < run->u.end; i++)
        pint_theta_residual(&t->system, run->theta, t->timing.dt, pint_at(&run->u, i - 1),
                            pint_at(&run->u, i), pint_at(&run->residual, i));
}

static void smooth(pint_trial *t, stmg_run *run) {
    for (int sweep = 0; sweep < run->sweeps; sweep++) {
        find_residuals(t, run);
        for (int64_t i = pint_max(run->u.first, 1); i < run->u.end; i++) {
            solve_about(&t->system, run->r1, run->theta * t->timing.dt, pint_at(&run->u, i),
                        t->spare, pint_at(&run->residual, i));
            pint_add(run->u.n, run->damping, pint_at(&run->residual, i), pint_at(&run->u, i));
        }
    }
}

/* fine += weight·P·coarse, or coarse += weight·R·fine with full weighting. */
static void transfer(const stmg_run *run, bool up, double weight, double complex *coarse,
                     double complex *fine) {
    const int n = run->u.n;
    const int reach = run->coarsens_space;
    for (int k = 0; k < run->coarse.n; k++)
        for (int offset = -reach; offset <= reach; offset++) {
            const int at = (reach ? 2 * k + 1 + offset : k) % n;
            if (up)
                fine[at] += weight * (offset ? 0.5 : 1) * coarse[k];
            else
                coarse[k] += weight * (offset ? 0.5 : 1) / (1 + reach) * fine[at];
        }
}

/* e_i = r2·e_(i−1), for the coarse equation about the restricted u. */
static void carry_over(const stmg_run *run, double weight, int64_t i, double complex *spare) {
    const int n = run->coarse.n;
    const double complex *about = pint_at(&run->restricted, i - 1);
    double complex *e = pint_at(&run->correction, i);
    pint_copy(n, e - n, e);
    pint_copy(n, e - n, spare);
    pint_add(n, 1, about, spare);
    pint_add_rate(&run->coarse, weight, spare, e);
    pint_add_rate(&run->coarse, -weight, about, e);
}

static void correct(pint_trial *t, stmg_run *run) {
    pint_timeline *r = &run->residual;
    pint_timeline *e = &run->correction;
    double complex *after = run->after;
    const double dt = 2 * t->timing.dt;
    find_residuals(t, run);
    pint_exchange(r, NULL);
    pint_fetch_after(r, after);
    pint_fill_with(NULL, &run->restricted);
    for (int64_t i = e->first; t->options->burgers && i < e->end; i++)
        transfer(run, false, 1, pint_at(&run->restricted, i), pint_at(&run->u, 2 * i));
    pint_exchange(&run->restricted, NULL);
    pint_receive_before(e, NULL);
    for (int64_t i = pint_max(e->first, 1); i < e->end; i++) {
        carry_over(run, (1 - run->theta) * dt, i, t->spare);
        for (int64_t j = 2 * i - 1; j <= pint_min(2 * i + 1, r->steps); j++)
            transfer(run, false, j % 2 ? 0.5 : 1, pint_at(e, i),
                     j < r->end ? pint_at(r, j) : after);
        solve_about(&run->coarse, run->coarse_r1, run->theta * dt, pint_at(&run->restricted, i),
                    t->spare, pint_at(e, i));
    }
    pint_send_last(e, NULL);
    pint_timeline_settle(e);
    for (int64_t i = r->first; i < r->end; i++) {
        pint_add(r->n, -1, pint_at(r, i), pint_at(r, i));
        if (i % 2 == 0)
            transfer(run, true, 1, pint_at(e, i / 2), pint_at(r, i));
    }
    pint_exchange(r, NULL);
    pint_fetch_after(r, after);
    for (int64_t i = pint_max(r->first, 1); i < r->end; i++)
        for (int64_t j = i - i % 2; j <= pint_min(i + i % 2, r->steps); j += 2)
            pint_add(r->n, i % 2 ? 0.5 : 1, j < r->end ? pint_at(r, j) : after,
                     pint_at(&run->u, i));
}

static pint_status set_up(pint_trial *t, const pint_stmg_options *options, stmg_run *run) {
    const pint_record *summary = &t->report->summary;
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, PINT_TIMING_OF(*options), 0, false));
    pint_spectrum coarse = {.source.model = "", .model = t->request->spectrum->model};
    *run = (stmg_run){.theta = pint_theta_of(t->timing.methods[0]),
                      .damping = pint_get_number(summary, "damping"),
                      .sweeps = (int)pint_get_number(&t->report->input, "sweeps"),
                      .coarsens_space = pint_get_number(summary, "coarsen_space") == 1,
                      .periodic = coarse.model.boundary == PINT_PERIODIC};
    if (isnan(pint_get_number(summary, "factor")) || coarse.model.boundary == PINT_NEUMANN ||
        t->timing.steps < 2 ||
        (run->coarsens_space && (coarse.model.n < 3 || coarse.model.n % 2 == run->periodic)))
        return pint_bad_usage(
            t->error, "the solver needs two steps or more of a theta-method on a model in one "
                      "dimension: periodic with an even n, or Dirichlet with an odd one");
    if (run->coarsens_space) {
        coarse.model.points = coarse.model.n /= 2;
        coarse.model.width *= 2;
    }
    PINT_TRY(pint_system_open(&t->arena, &coarse, false, t->report, &run->coarse, t->error));
    if (t->options->burgers)
        PINT_TRY(pint_become_burgers(&run->coarse, &coarse, t->spare, t->error));
    run->after = PINT_NEW(&t->arena, double complex, t->n);
    PINT_TRY(pint_factorise_pencil(&t->system, 1, run->theta * t->timing.dt, &run->r1, t->error));
    PINT_TRY(pint_factorise_pencil(&run->coarse, 1, 2 * run->theta * t->timing.dt, &run->coarse_r1,
                                   t->error));
    pint_timeline *const lines[] = {&run->u, &run->solution, &run->residual};
    for (size_t i = 0; i < PINT_COUNT(lines); i++)
        PINT_TRY(
            pint_timeline_make(&t->arena, t->system.n, t->timing.steps, 1, lines[i], t->error));
    pint_step_operator step;
    PINT_TRY(pint_make_step(&t->system, &t->timing, 0, t->timing.dt, &step, t->error));
    pint_step_through(t, &step, 1, &run->solution);
    pint_fill_randomly(t, &run->u);
    if (t->options->burgers)
        pint_fill_with(t->initial, &run->u);
    PINT_TRY(pint_timeline_make(&t->arena, run->coarse.n, t->timing.steps, 2, &run->restricted,
                                t->error));
    return pint_timeline_make(&t->arena, run->coarse.n, t->timing.steps, 2, &run->correction,
                              t->error);
}

static pint_status iterate(pint_trial *t, stmg_run *run) {
    pint_history errors;
    PINT_TRY(pint_trial_predict(t, t->request->options));
    PINT_TRY(pint_history_make(t, &errors));
    PINT_TRY(pint_agree(set_up(t, t->request->options, run), t->error));
    const double size = pint_distance(&t->system, &run->solution, NULL, 0, 1, false);
    for (;;) {
        pint_history_add(&errors, pint_distance(&t->system, &run->u, &run->solution, 1, 1, false),
                         size, (double)t->timing.steps);
        if (pint_is_finished(t, &errors))
            break;
        smooth(t, run);
        correct(t, run);
        smooth(t, run);
    }
    pint_record *summary = &t->report->summary;
    pint_put_number(summary, "observed", pint_late_ratio(&errors));
    pint_put_outcome(t, &errors, size, summary);
    pint_judge(t, summary,
               pint_within(pint_late_ratio(&errors), pint_get_number(summary, "factor")), false);
    pint_picture_begin(t->report, "Space-time multigrid: history", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    pint_draw_history(t->report, "error", &errors, pint_get_number(summary, "factor"));
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    stmg_run run = {0};
    const pint_status status = iterate(t, &run);
    pint_system_close(&run.coarse);
    return status;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {
    PINT_SEED_OPTION, PINT_LIMIT_OPTION, PINT_BURGERS_OPTION, {0}};

static const pint_key keys[] = {PINT_TRIAL_KEYS, {0}};

const pint_command pint_stmg_solver = {
    .name = "stmg",
    .summary = "Run the space-time two-grid cycle beside its Fourier analysis.",
    .example = "--model heat:n=31 --t-end 1 --steps 256",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "factor observed cycle_iterations iterations observed_iterations damping "
                          "holds estimate_exceeded"}};
