/* `validate paradiag` */
#include "methods/paradiag/solver/solver.h"
#include "core/names.h"
#include "validate/burgers.h"

#include <pintbound/paradiag.h>

pint_status pint_diagonaliser_open(pint_trial *t, pint_diagonaliser *d, int64_t order,
                                   const pint_step_operator *step) {
    PINT_TRY(pint_timeline_make(&t->arena, t->n, order, 1, &d->line, t->error));
    PINT_TRY(pint_transform_open(&t->arena, &d->line, &d->transform, t->error));
    d->resolvents = PINT_NEW(&t->arena, pint_resolvent, d->line.end - d->line.first);
    if (!d->resolvents)
        return pint_no_memory(t->error);
    return step ? pint_factorise_head_tail(t, d, step) : PINT_OK;
}

pint_status pint_factorise_head_tail(pint_trial *t, const pint_diagonaliser *d,
                                     const pint_step_operator *step) {
    for (int64_t i = pint_max(d->line.first, 1); i < d->line.end; i++)
        PINT_TRY(pint_make_resolvent(step, pint_circulant_shift(d->alpha, d->line.steps, i),
                                     &d->resolvents[i - d->line.first], t->error));
    return PINT_OK;
}

void pint_solve_head_tail(const pint_diagonaliser *d) {
    pint_transform_circulant(&d->transform, d->alpha, false);
    for (int64_t i = pint_max(d->line.first, 1); i < d->line.end; i++)
        pint_apply_resolvent(&d->resolvents[i - d->line.first], pint_at(&d->line, i));
    pint_transform_circulant(&d->transform, d->alpha, true);
}

pint_status pint_linearise_at_mean(pint_trial *t, pint_diagonaliser *d, const pint_timeline *u) {
    double complex *mean = t->spare;
    for (int k = 0; k < u->n; k++)
        mean[k] = 0;
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        pint_add(u->n, 1 / (double)u->steps, pint_at(u, i), mean);
    MPI_Allreduce(MPI_IN_PLACE, mean, u->n, MPI_C_DOUBLE_COMPLEX, MPI_SUM, MPI_COMM_WORLD);
    pint_system_close(&d->linearised);
    return pint_linearise_burgers(&t->system, mean, &d->linearised, t->error);
}

pint_status pint_take_mean_jacobian(pint_trial *t, pint_diagonaliser *d, const pint_timeline *u,
                                    int level, double dt) {
    PINT_TRY(pint_linearise_at_mean(t, d, u));
    PINT_TRY(pint_make_step(&d->linearised, &t->timing, level, dt, &d->linear_step, t->error));
    return pint_factorise_head_tail(t, d, &d->linear_step);
}

void pint_observe_paradiag(pint_trial *t, const pint_history *errors, const pint_history *judged,
                           int from, bool proven, double solution_size) {
    pint_record *summary = &t->report->summary;
    const double factor =
        t->options->claim > 0 ? t->options->claim : pint_get_number(summary, "factor");
    /* The transform's round-off is relative to the correction, so it adds to the factor. */
    const double roundoff = 100 * pint_get_number(summary, "roundoff") * (1 + factor);
    pint_put_number(summary, "observed", pint_worst_ratio(judged, from));
    pint_put_outcome(t, errors, solution_size, summary);
    pint_judge(t, summary, pint_obeys(judged, from, factor + roundoff), proven);
    for (int k = 0; k < errors->count; k++) {
        pint_record *row = pint_add_row(t->report);
        pint_put_count(row, "iteration", k);
        pint_put_number(row, "observed", pint_reduction(errors, k));
    }
    pint_picture_begin(t->report, "ParaDiag: history beside its factor", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    pint_draw_history(t->report, "error", judged, factor);
}

static bool is_direct(const pint_diagonaliser *d) {
    return d->setting.variant == PINT_GEOMETRIC || d->setting.variant == PINT_BVM;
}

static pint_status check_options(const pint_trial *t, pint_diagonaliser *d) {
    static const char *const jacobians[] = {"mean", "kronecker"};
    const pint_paradiag_solver_options *own = t->request->solver_options;
    const bool burgers = own->shared.burgers;
    const bool corrects = d->setting.variant == PINT_CORRECTION;
    int jacobian = 0;
    if (own->jacobian)
        PINT_TRY(pint_choose("--jacobian", own->jacobian, jacobians, PINT_COUNT(jacobians),
                             &jacobian, t->error));
    d->kronecker = jacobian;
    if (own->jacobian && !(burgers && is_direct(d)))
        return pint_bad_usage(t->error,
                              "--jacobian is for --burgers with --variant bvm or geometric");
    if (burgers && (d->setting.numerov || d->options->initial))
        return pint_bad_usage(t->error, "--burgers takes a one-step method, and no --initial");
    if (d->setting.gmres && own->shared.guess)
        return pint_bad_usage(t->error, "GMRES starts from zero; leave out --guess");
    if (t->guess != PINT_RANDOM_GUESS && !burgers && (!corrects || t->guess == PINT_WORST_GUESS))
        return pint_bad_usage(t->error, "--guess: this variant takes only random%s",
                              corrects ? " or coarse" : "");
    if (is_direct(d) && !burgers && (own->shared.guess || own->shared.max_iterations))
        return pint_bad_usage(
            t->error, "a direct variant does not iterate; leave out --guess and --max-iterations");
    return PINT_OK;
}

static pint_status solve_variant(pint_trial *t, pint_diagonaliser *d) {
    PINT_TRY(pint_trial_predict(t, d->options));
    PINT_TRY(pint_paradiag_parse(d->options, t->report, &d->setting, t->error));
    PINT_TRY(check_options(t, d));
    const pint_variant variant = d->setting.variant;
    pint_timing timing = PINT_TIMING_OF(*d->options);
    timing.method = d->setting.numerov ? NULL : timing.method;
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, timing,
                              d->setting.numerov || variant == PINT_BVM
                                  ? PINT_NO_METHOD
                                  : PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS,
                              d->setting.numerov));
    d->alpha = pint_get_number(&t->report->summary, "alpha");
    if (pint_changes(t->request->spectrum))
        return pint_solve_changing(t, d);
    if (d->setting.gmres && t->options->burgers)
        return pint_solve_by_newton(t, d);
    if (variant == PINT_CIRCULANT)
        return (d->setting.numerov ? pint_solve_numerov : pint_solve_circulant)(t, d);
    return (is_direct(d) ? pint_solve_directly : pint_solve_by_slices)(t, d);
}

static pint_status solve(pint_trial *t) {
    pint_diagonaliser d = {.options = t->request->options};
    const pint_status status = solve_variant(t, &d);
    pint_transform_close(&d.transform);
    pint_system_close(&d.linearised);
    return status;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {PINT_SOLVER_OPTIONS("random|coarse"),
                                      {"jacobian", "mean|kronecker", PINT_OPTION_TEXT,
                                       offsetof(pint_paradiag_solver_options, jacobian),
                                       .help = "--burgers with a direct variant: one Jacobian for "
                                               "all times, or the nearest Kronecker product",
                                       .fallback = "mean", .choices = "mean kronecker"},
                                      {0}};

static const pint_key keys[] = {
    PINT_TRIAL_KEYS,
    {"inner_iterations", "GMRES iterations", "In this step of Newton's method"},
    {"newton_iterations", "Newton iterations", "Until the error had fallen by --tol"},
    {"discretisation_error", "Discretisation error", "Of the scheme, without round-off"},
    {0}};

const pint_command pint_paradiag_solver = {
    .name = "paradiag",
    .summary = "Run a ParaDiag variant beside its prediction.",
    .example = "--model wave:n=31 --t-end 2 --steps 128 --method trapezoidal --alpha 0.05",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT | PINT_TAKES_MATRICES |
             PINT_TAKES_CHANGES,
    .options = options,
    .options_size = sizeof(pint_paradiag_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "iteration residual residual_bound observed inner_iterations "
                          "newton_iterations alpha factor iterations observed_iterations holds "
                          "roundoff truncation discretisation_error standing norm"}};
