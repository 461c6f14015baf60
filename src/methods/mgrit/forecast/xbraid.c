/* XBraid's conventions: its log, the lines that set it up, and its record. */
#include "methods/mgrit/forecast/solver.h"

#include "core/names.h"
#include "core/number_text.h"
#include "methods/mgrit/tune/snippet.h"
#include <inttypes.h>
#include <string.h>

/* Every line of the closing block, in versions 1 to 3. */
static const pint_log_label labels[] = {{"start time", NULL},
                                        {"stop time", NULL},
                                        {"time steps", NULL},
                                        {"max iterations", NULL},
                                        {"iterations", NULL},
                                        {"residual norm", NULL},
                                        {"stopping tolerance", NULL},
                                        {"use relative tol?", NULL},
                                        {"use fmg?", NULL},
                                        {"max number of levels", NULL},
                                        {"min coarse", NULL},
                                        {"number of levels", NULL},
                                        {"skip down cycle", NULL},
                                        {"coarsening factor", NULL},
                                        {"num F-C relaxations", NULL},
                                        {"storage", NULL},
                                        {"access_level", NULL},
                                        {"print_level", NULL},
                                        {"Global res 2-norm", NULL},
                                        {"finalFCRelax", NULL},
                                        {"tracking timings", NULL},
                                        {"wall time", NULL},
                                        {"resid_compute", "1"},
                                        {"use seq soln?", "0"},
                                        {"periodic", "0"},
                                        {"relax_only_cg", "0"},
                                        {"number of refinements", "0"},
                                        {"V-cycles / FMG level", "1"},
                                        {"number fmg cycles", "-1"},
                                        {0}};

static bool read_entry(const char *line, pint_log_entry *entry) {
    const char *rest = pint_log_after(line, "Braid:");
    if (!rest || !pint_starts_with(rest, "|| r_"))
        return false;
    rest = pint_log_after(pint_log_scan_count(rest + strlen("|| r_"), &entry->number), "||");
    if (rest && pint_starts_with(rest, "not available")) {
        entry->value = NAN;
        return true;
    }
    rest = pint_log_scan_real(pint_log_after(rest, "="), &entry->value);
    return rest && *rest == ',';
}

/* Rows of level, points, factor, sweeps and, since version 3, the weight; a rank's tag may lead. */
static void read_levels(const pint_log_lines *run, size_t heading, int64_t levels) {
    const char *lists[3] = {"", "", ""};
    int64_t level = 0;
    for (size_t at = heading + 1;
         at < run->lines.count && level + 1 < levels && level < PINT_MAX_LEVELS; at++) {
        const char *line = run->lines.items[at];
        const char *rest =
            pint_skip_blanks(line[strcspn(line, ":]")] ? strpbrk(line, ":]") + 1 : line);
        rest = strchr(rest, ':') ? pint_log_after(rest, ":") : rest;
        double row[5] = {-1, 0, 0, 0, 1};
        for (int k = 0; k < 5 && rest && (*rest || k < 4); k++)
            rest = pint_log_scan_real(rest, &row[k]);
        if (!rest || *rest || row[0] != (double)level)
            continue;
        lists[0] = pint_log_appended(run, lists[0], pint_exact_text(row[2]).text);
        lists[1] = pint_log_appended(run, lists[1], pint_log_relaxation(row[3]));
        lists[2] = pint_log_appended(run, lists[2], pint_exact_text(row[4]).text);
        if (row[4] != 1) /* it has two decimals */
            run->log->weight_slack = 0.005;
        level++;
    }
    for (int k = 0; level + 1 == levels && k < 3; k++)
        pint_log_set(run->log, (const char *[]){"coarsen", "relax", "weight"}[k], lists[k]);
}

static void read_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    const size_t opening = pint_log_line_with(run, 0, "Begin simulation,");
    const size_t first = pint_log_line_with(run, 0, " || r_");
    const size_t block = pint_log_line_with(run, first, "  start time = ");
    int64_t count = 0;
    pint_log_set(log, "steps", pint_log_stated(run, block, "time steps"));
    if (opening < run->lines.count &&
        pint_log_scan_count(pint_log_after(run->lines.items[opening], "simulation,"), &count))
        pint_log_set(log, "steps",
                     pint_text(run->arena, "%s", pint_exact_text((double)count).text));
    pint_log_set_interval(run, pint_log_stated(run, block, "start time"),
                          pint_log_stated(run, block, "stop time"));
    PINT_LOG_TRANSLATE(run, "skip", pint_log_stated(run, block, "skip down cycle"), "1", "on", "0",
                       "off");
    if (pint_log_line_with(run, 0, " || r_0 ||") < run->lines.count)
        pint_log_set(log, "skip", isnan(log->residual[0]) ? "on" : "off");
    PINT_LOG_TRANSLATE(run, "cycle", pint_log_stated(run, block, "use fmg?"), "1", "F", "0", "V");
    const char *relative = pint_log_stated(run, block, "use relative tol?");
    if (relative)
        pint_log_set_tolerance(run, pint_log_is(relative, "1") ? "tol" : "abs-tol",
                               pint_log_stated(run, block, "stopping tolerance"));
    pint_log_set(log, "max-iterations", pint_log_stated(run, block, "max iterations"));
    pint_log_set(log, "min-coarse", pint_log_stated(run, block, "min coarse"));
    pint_log_set(log, "levels", pint_log_stated(run, block, "max number of levels"));
    static const char *const norms[][2] = {
        {"1-norm Temporal", "1"}, {"2-norm Temporal", "2"}, {"Inf-norm Temporal", "inf"}};
    for (size_t k = 0; k < PINT_COUNT(norms); k++)
        if (pint_log_line_with(run, block, norms[k][0]) < run->lines.count)
            pint_log_set(log, "temporal-norm", norms[k][1]);
    if (pint_log_scan_count(pint_log_stated(run, block, "  number of levels"), &count))
        read_levels(run, pint_log_line_with(run, block, "time-pts"), count);
    pint_log_set(log, "coarsen", pint_log_stated(run, block, "coarsening factor"));
    double sweeps = 0;
    if (pint_log_scan_real(pint_log_stated(run, block, "num F-C relaxations"), &sweeps))
        pint_log_set(log, "relax", pint_log_relaxation(sweeps));
    const size_t end = pint_log_line_with(run, block, "  wall time = ");
    const size_t table = pint_log_line_with(run, block, "time-pts");
    pint_log_account(run, block, table < end ? table : end, " = ", labels);
    if (pint_log_line_with(run, 0, " refinement occur") < run->lines.count)
        pint_log_name(run, "a refined grid");
    pint_log_scan_real(pint_log_stated(run, block, "  wall time"), &log->seconds);
    log->complete = block < run->lines.count;
}

static bool is_all_theta(const pint_candidate *c) {
    for (int l = 1; l < c->hierarchy.levels; l++)
        if (c->designed[l].stages > 1)
            return false;
    return true;
}

static const char *designed_steppers(pint_arena *arena, const pint_candidate *c) {
    if (!pint_is_designed(c))
        return "";
    if (is_all_theta(c))
        return pint_text(
            arena,
            "static const double theta[] = %s;\n/* Where theta[level] > 0, my_Step is your "
            "backward Euler step and one more line:\n *     v = backward_euler(u, theta[level] * "
            "dt);\n *     u += (v - u) / theta[level];\n * That solve takes its forcing and "
            "boundary data at t + theta[level] * dt. */\n",
            pint_coefficients_text(arena, c, "{}", false));
    return pint_text(arena,
                     "static const double sdirk_gamma[] = %s, sdirk_b[][3] = %s;\n/* Where "
                     "sdirk_gamma[level] > 0, my_Step sets v = u, and then for each b of that "
                     "level but 0:\n *     w = backward_euler(v, sdirk_gamma[level] * dt);\n *     "
                     "u += b * (w - v) / sdirk_gamma[level];  v = w;\n * Solve i = 1, 2, ... takes "
                     "its forcing and boundary data at\n * t + i * sdirk_gamma[level] * dt. */\n",
                     pint_coefficients_text(arena, c, "{}", false),
                     pint_coefficients_text(arena, c, "{}", true));
}

static const char *run_settings(pint_arena *arena, const pint_setting *s) {
    const pint_forecast_options *o = s->counted;
    const char *grids =
        s->candidate->halvings
            ? pint_text(arena,
                        "/* braid_SetSpatialCoarsen must coarsen by %s below the levels. */\n",
                        pint_halvings_text(arena, s->candidate))
            : "";
    if (!o)
        return grids;
    const bool equation = o->residual_form && pint_same_name(o->residual_form, "equation");
    return pint_text(
        arena,
        "%sbraid_SetSkip(core, %d);\nbraid_Set%sTol(core, %s);\nbraid_SetTemporalNorm(core, %d);\n"
        "braid_SetMaxIter(core, %d);\n/* After t = 0, my_Init must give the guess: %s. %s "
        "braid_SetResidual. */\n",
        grids, pint_is_on(o->skip), o->abs_tol > 0 ? "Abs" : "Rel",
        pint_exact_text(o->abs_tol + o->tol > 0 ? o->abs_tol + o->tol : pint_xbraid.program.tol)
            .text,
        pint_temporal_norm_number(o->temporal_norm), (int)fmax(100, 2 * s->candidate->iterations),
        o->guess ? pint_plain_name(arena, o->guess) : "zero", equation ? "Call" : "Do not call");
}

static const char *snippet(pint_arena *arena, const pint_setting *s) {
    const pint_hierarchy *h = &s->candidate->hierarchy;
    if (pint_has_cf_relaxation(h))
        return "XBraid cannot run this setting: it has no CF relaxation.";
    const char *text = pint_printf(
        arena,
        "/* XBraid. my_Step must use method[level], with the level from braid_StepStatusGetLevel. "
        "*/\nstatic const char *const method[] = {%s};\n/* Give braid_Init tstop = %s and ntime = "
        "%" PRId64 ". */\nbraid_SetMaxLevels(core, %d);\nbraid_SetMinCoarse(core, 1);\n",
        pint_quoted_methods(arena, s), pint_end_of_run(arena, s), h->steps[0], h->levels);
    if (s->times)
        PINT_APPEND(text, "/* Give the points of %s to braid_SetTimeGrid. */\n",
                    pint_plain_name(arena, s->times));
    for (int l = 0; l + 1 < h->levels; l++) {
        PINT_APPEND(text,
                    "braid_SetCFactor(core, %d, %" PRId64 ");\nbraid_SetNRelax(core, %d, %d);\n", l,
                    h->factor[l], l, h->relax[l].sweeps);
        if (pint_is_weighted(&h->relax[l]))
            PINT_APPEND(text, "braid_SetCRelaxWt(core, %d, %s);\n", l,
                        pint_exact_text(h->relax[l].weight).text);
    }
    return PINT_APPEND(text, "%s%s%s", h->f_cycle ? "braid_SetFMG(core);\n" : "",
                       run_settings(arena, s), designed_steppers(arena, s->candidate));
}

static void go_down(pint_replay *r, int from) {
    for (int l = from; l + 1 < r->h->levels; l++) {
        for (int k = 0; k <= r->h->relax[l].sweeps; k++)
            pint_replay_sweep(r, l, true, false);
        pint_replay_coarse_side(r, l + 1, r->machine->step[l + 1], false);
        if (l == 0)
            pint_replay_sum(r, 1);
    }
}

/* Interpolation from a level is a sweep over its F-points. */
static void go_up(pint_replay *r, int to) {
    for (int l = r->h->levels - 1; l > to; l--)
        pint_replay_sweep(r, l, false, false);
}

static void schedule(pint_replay *r, bool skips, int iterations) {
    for (int k = 0; k < iterations; k++) {
        if (k || !skips)
            go_down(r, 0);
        for (int l = r->h->levels - 2; r->h->f_cycle && l > 0; l--) {
            go_up(r, l);
            go_down(r, l);
        }
        go_up(r, 0);
    }
    pint_replay_sweep(r, 0, false, false);
}

const pint_mgrit_solver pint_xbraid = {
    {"xbraid", "XBraid", PINT_RUN_OPTIONS "min-coarse ", 1e-9, .relative = true,
     .start_is_line = true, .causes = pint_mgrit_causes, .forecast = pint_forecast_mgrit,
     .tunes = PINT_RUN_OPTIONS "coarse-methods steppers search ", .tune = pint_tune_for_solver,
     .count_steps = pint_count_mgrit_steps,
     .log = {"xbraid", "Braid: Begin simulation", read_entry, read_settings,
             .unseen = "Richardson extrapolation or steps of unequal length"}},
    .coarsens_itself = true,
    .has_equation_form = true,
    .schedule = schedule,
    .times_start = true,
    .language = PINT_C,
    .snippet = snippet};
