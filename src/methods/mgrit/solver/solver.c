/* `validate mgrit` */
#include "methods/mgrit/solver/multigrid.h"
#include "validate/changing.h"
#include "validate/worst_guess.h"
#include <pintbound/mgrit.h>

typedef struct mgrit_run {
    pint_multigrid mg;
    pint_timeline solution;
    pint_history errors, residuals;
    pint_clock cycle; /* of the first */
    double solution_size;
} mgrit_run;

static pint_status set_up(pint_trial *t, const pint_hierarchy *h, mgrit_run *run) {
    int64_t span = 1;
    for (int l = 0; l < h->levels; span *= h->factor[l++]) {
        pint_grid_level *level = &run->mg.level[l];
        level->grid = t->grids[l];
        PINT_TRY(pint_make_steps(t, level->grid.system, l, span, &level->step));
        const int n = level->step.n;
        PINT_TRY(pint_timeline_make(&t->arena, n, h->steps[0], span, &level->u, t->error));
        PINT_TRY(pint_timeline_make(&t->arena, n, h->steps[0], l ? span : h->factor[0],
                                    &level->forcing, t->error));
    }
    run->mg.spare = t->spare;
    PINT_TRY(pint_timeline_make(&t->arena, t->n, h->steps[0], 1, &run->solution, t->error));
    pint_step_through(t, &run->mg.level[0].step, 1, &run->solution);
    PINT_TRY(pint_history_make(t, &run->errors));
    return pint_history_make(t, &run->residuals);
}

static void cycle_once(void *mg) {
    pint_relax_f_points(mg, 0);
    pint_multigrid_cycle(mg);
}

static pint_status guess(pint_trial *t, const pint_record *row, mgrit_run *run) {
    const pint_hierarchy *h = run->mg.hierarchy;
    const pint_timeline *u = &run->mg.level[0].u;
    const pint_timeline *c_points = &run->mg.level[0].forcing;
    pint_fill_randomly(t, u);
    if (t->guess == PINT_WORST_GUESS)
        return pint_guess_worst(
            t, &(pint_iteration){h, u, &run->solution, h->factor[0], cycle_once, &run->mg}, row);
    if (t->guess == PINT_RANDOM_GUESS)
        return PINT_OK;
    pint_step_operator coarse = run->mg.level[1].step;
    if (coarse.each && t->grids->prolong.order)
        return pint_bad_usage(t->error, "--guess coarse needs equal steps, or one grid");
    PINT_TRY(pint_lift_step(t->grids, &coarse, t->error));
    pint_step_through(t, &coarse, 1, c_points);
    for (int64_t i = c_points->first; i < c_points->end; i++)
        pint_copy(u->n, pint_at(c_points, i), pint_at(u, i * h->factor[0]));

    return PINT_OK;
}

static void iterate(pint_trial *t, mgrit_run *run) {
    pint_multigrid *mg = &run->mg;
    const pint_hierarchy *h = mg->hierarchy;
    run->errors = (pint_history){.norms = run->errors.norms};
    run->residuals = (pint_history){.norms = run->residuals.norms};
    run->solution_size = pint_distance(&t->system, &run->solution, NULL, 0, h->factor[0], false);
    pint_relax_f_points(mg, 0);
    for (;;) {
        pint_multigrid_residual(mg);
        pint_history_add(
            &run->errors,
            pint_distance(&t->system, &mg->level[0].u, &run->solution, 1, h->factor[0], false),
            run->solution_size, (double)h->steps[0]);
        pint_history_add(
            &run->residuals, pint_distance(&t->system, &mg->level[0].forcing, NULL, 1, 1, false),
            run->solution_size + run->errors.norms[run->errors.count - 1], (double)h->steps[0]);
        if (pint_is_finished(t, &run->errors))
            return;
        mg->clock = (pint_clock){0};
        pint_multigrid_cycle(mg);
        run->cycle = (pint_clock){pint_largest(mg->clock.steps), pint_largest(mg->clock.messages)};
    }
}

static double error_bound(const pint_trial *t, const pint_record *row) {
    return t->options->claim > 0 ? t->options->claim : pint_get_number(row, "exact");
}

static void observe(pint_trial *t, const mgrit_run *run, pint_record *row) {
    static const char *const also_proven[] = {"inequality", "all_points", "tight_upper"};
    pint_put_number(row, "observed", pint_worst_ratio(&run->residuals, 0));
    pint_put_number(row, "observed_error", pint_worst_ratio(&run->errors, 0));
    pint_put_outcome(t, &run->errors, run->solution_size, row);
    pint_put_count(row, "cycle_steps", run->cycle.steps);
    pint_put_count(row, "cycle_messages", run->cycle.messages);
    pint_outcome outcome =
        pint_both(pint_obeys(&run->errors, 0, error_bound(t, row)),
                  pint_obeys(&run->residuals, 0, pint_get_number(row, "residual")));
    for (size_t i = 0; i < PINT_COUNT(also_proven); i++)
        outcome =
            pint_both(outcome, pint_obeys(&run->errors, 0, pint_get_number(row, also_proven[i])));
    pint_judge(t, row, outcome, true);
    const double estimate = pint_get_number(row, "approximation");
    if (!isnan(estimate) && t->modes_bound && !t->options->burgers)
        pint_put_flag(row, "estimate_exceeded",
                      pint_both(pint_obeys(&run->errors, 0, estimate),
                                pint_obeys(&run->residuals, 0, estimate)) == PINT_BROKEN);
}

// clang-format off
#define HISTORY_KEYS \
    {"iteration", "Iteration", "The iteration that the row is for"}, \
    {"error", "Observed error", "After this iteration, over the first"}, \
    {"error_bound", "Error bound", "On that"}, \
    {"residual_bound", "Residual bound", "On the residual after this iteration, over the first"}
// clang-format on

static void add_history_rows(pint_trial *t, const mgrit_run *run, const pint_record *of) {
    for (int k = 0; k < run->errors.count; k++) {
        pint_record *row = pint_add_row(t->report);
        pint_put_count(row, "levels", run->mg.hierarchy->levels);
        pint_put_count(row, "iteration", k);
        pint_put_number(row, "error", pint_reduction(&run->errors, k));
        pint_put_number(row, "error_bound", pow(error_bound(t, of), k));
        pint_put_number(row, "residual", pint_reduction(&run->residuals, k));
        pint_put_number(row, "residual_bound", pow(pint_get_number(of, "residual"), k));
    }
}

static void draw(pint_trial *t, const mgrit_run *run, const pint_record *row, bool range) {
    if (range) {
        pint_picture_rows(t->report, "levels", "observed_error", PINT_OBSERVED);
        pint_picture_rows(t->report, "levels", "observed", PINT_OBSERVED);
        return;
    }
    pint_picture_begin(t->report, "MGRIT: history under its bounds", "iteration",
                       "norm over the initial norm", PINT_LOG_Y | PINT_WHOLE_X);
    pint_draw_history(t->report, "error", &run->errors, error_bound(t, row));
    pint_draw_history(t->report, "residual", &run->residuals, pint_get_number(row, "residual"));
}

/* In these rows `residual` is the run's own, and no bound. */
static void show_history(pint_report *report, size_t hierarchies) {
    static const pint_key keys[] = {
        PINT_OUTCOME_KEYS,
        HISTORY_KEYS,
        {"residual", "Observed residual", "After this iteration, over the first"},
        {0}};
    report->rows += hierarchies;
    report->row_count -= hierarchies;
    report->legend.keys[0] = keys;
    report->legend.emphasis.upper = "error_bound residual_bound";
}

static pint_status solve(pint_trial *t) {
    pint_mgrit_options options = *(const pint_mgrit_options *)t->request->options;
    options.bound = pint_printf(&t->arena, "%s,exact,residual,typical",
                                options.bound ? options.bound : "inequality,approximation");
    PINT_TRY(options.bound ? pint_trial_predict(t, &options) : pint_no_memory(t->error));
    pint_hierarchy h;
    mgrit_run run = {.mg.hierarchy = &h};
    int fewest = 0;
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, PINT_TIMING_OF(options),
                              PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS, false));
    PINT_TRY(pint_hierarchy_parse(PINT_HIERARCHY_OF(options), pint_finest_steps(&t->timing),
                                  t->report, &h, &fewest, t->error));
    PINT_TRY(pint_trial_open_grids(t, t->request->spectrum, h.levels, options.coarsen_space));
    PINT_TRY(set_up(t, &h, &run));
    const size_t hierarchies = t->report->row_count;
    for (size_t r = 0; r < hierarchies; r++) {
        pint_record *row = t->report->rows[r];
        h.levels = fewest + (int)r;
        PINT_TRY(pint_agree(guess(t, row, &run), t->error));
        iterate(t, &run);
        observe(t, &run, row);
        if (t->options->history)
            add_history_rows(t, &run, row);
    }
    draw(t, &run, t->report->rows[hierarchies - 1], hierarchies > 1);
    if (t->options->history)
        show_history(t->report, hierarchies);
    pint_note(t->report, "observed (residual) and observed_error are the worst ratios of "
                         "successive norms at C-points, above round-off.");
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {
    PINT_SOLVER_OPTIONS("random|coarse|worst"),
    {"history", NULL, PINT_OPTION_FLAG, PINT_SOLVER_FIELD(history), .help = "A row per iteration"},
    {0}};

static const pint_key keys[] = {
    {"observed", "Observed residual ratio", "The worst ratio of successive residuals"},
    PINT_OUTCOME_KEYS,
    {"observed_error", "Observed error ratio", "The worst ratio of successive errors"},
    {"cycle_steps", "Cycle steps", "The longest chain of steps in one cycle"},
    {"cycle_messages", "Cycle messages", "The longest chain of messages in one cycle"},
    HISTORY_KEYS,
    {0}};

const pint_command pint_mgrit_solver = {
    .name = "mgrit",
    .summary = "Run MGRIT beside its bounds.",
    .example = "--model heat:n=31 --t-end 1 --steps 1024 --levels 2..4",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "levels iteration error error_bound residual_bound exact observed_error "
                          "iterations observed_iterations holds residual observed inequality "
                          "approximation coarsen relax cycle standing norm",
                 .upper = "exact inequality residual all_points tight_upper recursion power_# "
                          "error_bound residual_bound"}};
