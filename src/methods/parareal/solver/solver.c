/* `validate parareal` (Lions, Maday and Turinici 2001) */
#include "validate/slices.h"
#include "validate/worst_guess.h"
#include <pintbound/parareal.h>

static void correct(pint_slices *s) {
    pint_receive_before(&s->u, NULL);
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++) {
        pint_take_step(&s->coarse, i, pint_at(&s->u, i - 1), pint_at(&s->u, i));
        pint_add(s->u.n, 1, pint_at(&s->jump, i), pint_at(&s->u, i));
    }
    pint_send_last(&s->u, NULL);
    pint_timeline_settle(&s->u);
}

typedef struct run {
    pint_trial *t;
    pint_slices *s;
} run;

static void iterate(void *context) {
    const run *r = context;
    pint_find_jumps(r->t, r->s);
    correct(r->s);
}

static void observe(pint_trial *t, const pint_slices *s) {
    const pint_history *errors = &s->errors;
    pint_record *summary = &t->report->summary;
    pint_judge_rows(t, errors, "exact");
    pint_put_number(summary, "observed", pint_worst_ratio(errors, 0));
    pint_put_outcome(t, errors, s->solution_size, summary);
    pint_judge(t, summary, pint_obeys(errors, 0, pint_get_number(summary, "linear")), true);
    pint_picture_begin(t->report, "Parareal: history under its bounds", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);

    pint_picture_rows(t->report, "iteration", "exact", PINT_SOLID);
    pint_picture_rows(t->report, "iteration", "linear", PINT_DASHED);
    pint_picture_rows(t->report, "iteration", "superlinear", PINT_DASHED);
    pint_picture_rows(t->report, "iteration", "observed", PINT_OBSERVED);
    pint_picture_level(t->report, "Tolerance", t->timing.tol);
    pint_note(t->report, "A row's observed is the error over the initial error, in the 2-norm over "
                         "space and slices; the summary's is the worst ratio of two in turn.");
}

static pint_status solve(pint_trial *t) {
    const pint_parareal_options *options = t->request->options;
    pint_slices s;
    PINT_TRY(pint_trial_predict(t, options));
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, PINT_TIMING_OF(*options),
                              PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS, false));
    PINT_TRY(pint_trial_open_grids(t, t->request->spectrum, 2, options->coarsen_space));
    PINT_TRY(pint_slices_open(t, options->coarsen, &s));
    const pint_hierarchy as_mgrit = {.levels = 2,
                                     .steps = {pint_finest_steps(&t->timing), s.count},
                                     .factor = {s.per_slice},
                                     .relax = {{.weight = 1}}};
    PINT_TRY(pint_agree(t->guess == PINT_WORST_GUESS
                            ? pint_guess_worst(t,
                                               &(pint_iteration){&as_mgrit, &s.u, &s.solution, 1,
                                                                 iterate, &(run){t, &s}},
                                               &t->report->summary)
                            : PINT_OK,
                        t->error));
    for (pint_slices_measure(t, &s, false); !pint_is_finished(t, &s.errors);
         pint_slices_measure(t, &s, false))
        iterate(&(run){t, &s});
    observe(t, &s);
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {PINT_SOLVER_OPTIONS("random|coarse|worst"), {0}};

static const pint_key keys[] = {PINT_TRIAL_KEYS, {0}};

const pint_command pint_parareal_solver = {
    .name = "parareal",
    .summary = "Run Parareal beside its bounds.",
    .example = "--model heat:n=31 --t-end 1 --steps 1024 --coarsen 32",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "iteration exact observed factor iterations observed_iterations holds "
                          "superlinear linear standing norm"}};
