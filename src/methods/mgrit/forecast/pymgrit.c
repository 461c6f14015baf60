/* PyMGRIT's conventions: its log, the lines that set it up, and its record. */
#include "methods/mgrit/forecast/solver.h"

#include "core/names.h"
#include "core/number_text.h"
#include "methods/mgrit/tune/snippet.h"
#include <inttypes.h>
#include <string.h>

/* Every line of the overview. AT-MGRIT adds `distance`, which is not modelled. */
static const pint_log_label labels[] = {{"time interval", NULL},
                                        {"number of time points", NULL},
                                        {"max dt", NULL},
                                        {"number of levels", NULL},
                                        {"coarsening factors", NULL},
                                        {"relaxation weight", NULL},
                                        {"cf_iter", NULL},
                                        {"nested iteration", NULL},
                                        {"cycle type", NULL},
                                        {"stopping tolerance", NULL},
                                        {"time communicator size", NULL},
                                        {"space communicator size", NULL},
                                        {"convergence criterion", "0"},
                                        {0}};

static bool read_entry(const char *line, pint_log_entry *entry) {
    const char *rest = pint_log_scan_count(pint_log_after(line, "iter "), &entry->number);
    if (!rest || !pint_starts_with(rest, "| conv"))
        return false;
    rest = pint_log_scan_real(pint_log_after(rest, ":"), &entry->value);
    return rest && *rest == '|';
}

/* From a Python list, or one number. */
static const char *list_of(const pint_log_lines *run, const char *text, bool relaxations) {
    const char *list = "";
    double value = 0;
    for (int k = 0; text && k < PINT_MAX_LEVELS &&
                    (text = pint_log_scan_real(text + strspn(text, "[, "), &value));
         k++)
        list = pint_log_appended(
            run, list, relaxations ? pint_log_relaxation(value) : pint_exact_text(value).text);
    return list;
}

static void check_steps(const pint_log_lines *run, const char *interval, const char *longest,
                        double steps) {
    double start = 0;
    double stop = 0;
    double dt = 0;
    if (pint_log_scan_real(pint_log_after(interval, "["), &start) &&
        pint_log_scan_real(pint_log_after(interval, ","), &stop) &&
        pint_log_scan_real(longest, &dt) && dt * steps > (stop - start) * (1 + 1e-6))
        pint_log_name(run, pint_text(run->arena, PINT_UNEQUAL_STEPS " (max dt = %s; give --times)",
                                     pint_short(dt)));
}

static void read_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    const size_t block = pint_log_line_with(run, 0, "Run parameter overview");
    const char *interval = pint_log_stated(run, block, "time interval");
    int64_t points = 0;
    pint_log_set_interval(run, pint_log_after(interval, "["), pint_log_after(interval, ","));
    if (pint_log_scan_count(pint_log_stated(run, block, "number of time points"), &points))
        pint_log_set(log, "steps",
                     pint_text(run->arena, "%s", pint_exact_text((double)points - 1).text));
    pint_log_set(log, "levels", pint_log_stated(run, block, "number of levels"));
    pint_log_set(log, "coarsen",
                 list_of(run, pint_log_stated(run, block, "coarsening factors"), false));
    pint_log_set(log, "relax", list_of(run, pint_log_stated(run, block, "cf_iter"), true));
    pint_log_set(log, "weight", pint_log_stated(run, block, "relaxation weight"));
    pint_log_set(log, "cycle", pint_log_stated(run, block, "cycle type"));
    pint_log_set_tolerance(run, "abs-tol", pint_log_stated(run, block, "stopping tolerance"));
    PINT_LOG_TRANSLATE(run, "skip", pint_log_stated(run, block, "nested iteration"), "True", "on",
                       "False", "off");
    check_steps(run, interval, pint_log_stated(run, block, "max dt"), (double)points - 1);
    pint_log_account(run, block + 1, pint_log_line_with(run, block, "space communicator size") + 2,
                     " : ", labels);
    const size_t end = pint_log_line_with(run, 0, "Solve took");
    log->complete = end < run->lines.count;
    if (log->complete)
        pint_log_scan_real(pint_log_after(run->lines.items[end], "Solve took"), &log->seconds);
    pint_log_scan_count(pint_log_stated(run, block, "time communicator size"), &log->ranks);
    if (log->fixed && log->complete)
        pint_log_set(log, "max-iterations", pint_text(run->arena, "%d", log->end - 1));
}

static const char *designed_steppers(pint_arena *arena, const pint_candidate *c) {
    if (!pint_is_designed(c))
        return "";
    return pint_text(
        arena,
        "gamma, b = %s, %s\ndef designed_step(level, backward_euler, u, dt):  # where gamma[level] "
        "> 0\n"
        "    # Solve i = 1, 2, ... takes its forcing and boundary data at\n    # t + i * "
        "gamma[level] * dt.\n"
        "    v = u\n    for weight in b[level]:\n        w = backward_euler(v, gamma[level] * dt)\n"
        "        u, v = u + (w - v) * (weight / gamma[level]), w\n    return u\n",
        pint_coefficients_text(arena, c, "[]", false),
        pint_coefficients_text(arena, c, "[]", true));
}

static const char *run_settings(pint_arena *arena, const pint_setting *s) {
    const pint_forecast_options *o = s->counted;
    const char *grids = s->candidate->hierarchy.transfers ? ", transfer=my_transfers" : "";
    if (!o)
        return grids;
    return pint_text(arena,
                     "%s, nested_iteration=%s, random_init_guess=%s, tol=%s, "
                     "t_norm=%d, conv_crit=0, max_iter=%d",
                     grids, pint_is_on(o->skip) ? "True" : "False",
                     o->guess && pint_same_name(o->guess, "random") ? "True" : "False",
                     pint_exact_text(o->abs_tol > 0 ? o->abs_tol : pint_pymgrit.program.tol).text,
                     pint_temporal_norm_number(o->temporal_norm),
                     (int)fmax(100, 2 * s->candidate->iterations));
}

/* PyMGRIT has an argument only for a random guess. */
static const char *guess_lines(pint_arena *arena, const pint_setting *s) {
    const char *guess = s->counted ? s->counted->guess : NULL;
    if (!guess || pint_same_name(guess, "zero") || pint_same_name(guess, "random"))
        return "";
    return pint_text(
        arena, "for i in numpy.flatnonzero(solver.t[0] > t[0]):  # the guess\n%s",
        pint_same_name(guess, "initial")
            ? "    solver.u[0][i] = problem[0].vector_t_start.clone()\n"
            : pint_text(arena,
                        "    u = solver.u[0][i]\n    u.unpack(numpy.zeros_like(u.pack()) + %s)\n",
                        pint_plain_name(arena, guess)));
}

static const char *time_grid(pint_arena *arena, const pint_setting *s) {
    if (s->times)
        return pint_text(arena, "my_times  # the points of %s", pint_plain_name(arena, s->times));
    return pint_text(arena, "numpy.linspace(t_start, %s, %" PRId64 ")", pint_end_of_run(arena, s),
                     s->candidate->hierarchy.steps[0] + 1);
}

static const char *snippet(pint_arena *arena, const pint_setting *s) {
    const pint_hierarchy *h = &s->candidate->hierarchy;
    if (pint_has_cf_relaxation(h) || isnan(pint_common_weight(h)))
        return "PyMGRIT cannot run this setting: it has no CF relaxation, and one weight for all "
               "levels. --solver pymgrit searches what it can.";
    const char *text = pint_printf(
        arena,
        "# PyMGRIT. MyApplication must step with the method that it is given.\n%st = "
        "%s\nmethods = [%s]\nspans = [1",
        designed_steppers(arena, s->candidate), time_grid(arena, s), pint_quoted_methods(arena, s));
    int64_t span = 1;
    for (int l = 0; l + 1 < h->levels; l++) {
        span *= h->factor[l];
        PINT_APPEND(text, ", %" PRId64, span);
    }
    PINT_APPEND(text, "%s",
                "]\nproblem = [MyApplication(method=m, t_interval=t[::s]) for m, s in zip(methods, "
                "spans)]\nsolver = Mgrit(problem, cf_iter=[");
    for (int l = 0; l + 1 < h->levels; l++)
        PINT_APPEND(text, "%s%d", l ? ", " : "", h->relax[l].sweeps);
    return PINT_APPEND(text, "], weight_c=%s, cycle_type='%s'%s)\n%s",
                       pint_exact_text(pint_common_weight(h)).text, h->f_cycle ? "F" : "V",
                       run_settings(arena, s), guess_lines(arena, s));
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the levels
static void visit(pint_replay *r, int l, bool f_cycle, bool relaxed) {
    const double *cost = r->machine->step;
    if (l + 1 == r->h->levels || !relaxed)
        pint_replay_sweep(r, l, false, true);
    if (l + 1 == r->h->levels)
        return;
    for (int k = 0; k < r->h->relax[l].sweeps; k++) {
        pint_replay_c_points(r, l, cost[l]);
        pint_replay_sweep(r, l, false, true);
    }
    pint_replay_c_points(r, l, 0);
    pint_replay_coarse_side(r, l + 1, cost[l] + cost[l + 1], true);
    visit(r, l + 1, f_cycle, false);
    pint_replay_sweep(r, l, false, true);
    if (l && f_cycle)
        visit(r, l, false, true);
}

/* The residuals are gathered, and their norm is broadcast. */
static void schedule(pint_replay *r, bool skips, int iterations) {
    pint_replay_sum(r, 2); /* the barriers at both ends */
    for (int l = r->h->levels - 1; skips && l > 0; l--)
        visit(r, l, false, false);
    for (int k = 0; k < iterations; k++) {
        visit(r, 0, r->h->f_cycle, k > 0);
        pint_replay_c_points(r, 0, r->machine->step[0]);
        pint_replay_sum(r, 2);
    }
}

const pint_mgrit_solver pint_pymgrit = {
    {"pymgrit", "PyMGRIT", PINT_RUN_OPTIONS, 1e-7, .first_number = 1, .causes = pint_mgrit_causes,
     .forecast = pint_forecast_mgrit, .tunes = PINT_RUN_OPTIONS "coarse-methods steppers search ",
     .tune = pint_tune_for_solver, .count_steps = pint_count_mgrit_steps,
     .log = {"pymgrit", " - Start setup", read_entry, .settings = read_settings}},
    .one_weight = true,
    .needs_f_points = true,
    .start_cycles = true,
    .start_drops_guess = true,
    .after_cycle = true,
    .schedule = schedule,
    .keeps_f_points = true,
    .language = PINT_PYTHON,
    .snippet = snippet};
