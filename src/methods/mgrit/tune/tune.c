#include "command/answer.h"
#include "command/contest.h"
#include "command/demand.h"
#include "core/names.h"
#include "methods/advection/advection.h"
#include "methods/mgrit/conclusion.h"
#include "methods/mgrit/fitted/advice.h"
#include "methods/mgrit/predict.h"
#include "methods/mgrit/tune/assess.h"
#include "methods/mgrit/tune/by_solver.h"
#include "methods/mgrit/tune/search.h"
#include "methods/mgrit/tune/snippet.h"
#include "methods/mgrit/tune/varying.h"
#include "report/snippet.h"

#include <pintbound/tune.h>

typedef struct tuner {
    pint_prediction *p;
    const pint_tune_options *options;
    const pint_mgrit_solver *solver;     /* or NULL */
    const pint_forecast_options *shared; /* its options */
    bool best_only;
    pint_space space;
    pint_search_result *found;
    pint_fitted_design *fitted;
} tuner;

static double time_on(const tuner *t, const pint_candidate *c, int64_t processors) {
    pint_machine machine = pint_machine_of(&t->space, c);
    if (t->solver)
        return processors == machine.processors
                   ? c->time
                   : pint_time_by_solver(&t->space, t->shared, c, processors, c->iterations, NULL);
    machine.processors = processors;
    return pint_mgrit_time(&c->hierarchy, &machine, pint_cycle_time(&c->hierarchy, &machine),
                           c->iterations);
}

static double sequential_time(const pint_candidate *c) {
    return (double)c->hierarchy.steps[0] * c->steppers->machine.step[0];
}

static double speedup_on(const tuner *t, const pint_candidate *c, int64_t processors) {
    return sequential_time(c) / time_on(t, c, processors);
}

/* A coarse point has its value, its copy and its right-hand side. Four more are for work. */
static double states_on_a_rank(const tuner *t, const pint_candidate *c) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_given_levels *given = &pint_unprojected(t->space.problem)->given;
    double points = ceil((double)(h->steps[0] + 1) / (double)c->steppers->machine.processors);
    double states =
        4 + (t->solver && t->solver->keeps_f_points ? points : ceil(points / (double)h->factor[0]));
    double size = 1;
    for (int l = 1; l < h->levels; l++) {
        points = ceil(points / (double)h->factor[l - 1]);
        size = ldexp(size, c->halvings >> (l - 1) & 1 ? -t->space.problem->model.dim : 0);
        if (l <= given->transfer_count)
            size *= (double)given->prolong[l - 1].width / given->prolong[l - 1].order;
        states += 3 * points * size;
    }
    return states;
}

static pint_answer answer_of(const tuner *t, const pint_candidate *c) {
    pint_answer answer = {
        .subject = "With the best setting MGRIT",
        .factor = c->factor,
        .iterations = c->iterations,
        .exact_after = pint_finite_termination(&c->hierarchy) + (t->solver ? 1 : 0),
        .count_is_estimate = c->ending.typical || c->ending.estimate,
        .bound = true,
        .measure = t->space.equation ? "residual" : NULL,
        .peak = c->halvings || c->fitted || t->space.equation ? NULL : &c->peak,
        .next = "run `pintbound-mpi validate mgrit` with that setting to see what the real solver "
                "does"};
    if (!t->solver)
        pint_take_count(c->count, &answer);
    return answer;
}

static void put_candidate(const tuner *t, const pint_candidate *c, pint_record *record) {
    const pint_machine own = pint_machine_of(&t->space, c);
    const pint_machine *machine = &own;
    const pint_path path = pint_cycle_path(&c->hierarchy, machine);
    pint_put_text(record, "solver",
                  c->hierarchy.levels == 2 && c->hierarchy.relax[0].sweeps == 0 ? "parareal"
                                                                                : "mgrit");
    pint_hierarchy_record(&c->hierarchy, record);
    if (t->options->coarsen_space)
        pint_put_text(record, "coarsen_space", pint_halvings_text(record->arena, c));
    pint_put_text(record, "method", pint_methods_text(record->arena, c));
    const pint_answer answer = answer_of(t, c);
    pint_put_answer(t->p, &answer, record);
    pint_put_number(record, "speedup", speedup_on(t, c, machine->processors));
    pint_put_number(record, "efficiency",
                    speedup_on(t, c, machine->processors) / (double)machine->processors);
    const char *costs = "";
    for (int l = 0; l < c->hierarchy.levels; l++)
        costs = pint_text(record->arena, "%s%s%s", costs, l ? "," : "",
                          pint_rounded(machine->step[l], 10).text);
    pint_put_text(record, "step_costs", costs);
    pint_put_number(record, "time", time_on(t, c, machine->processors));
    pint_put_number(record, "sequential_time", sequential_time(c));
    pint_put_number(record, "states_per_rank", states_on_a_rank(t, c));
    pint_put_number(record, "cycle_cost", path.stepping);
    pint_put_count(record, "cycle_messages", path.messages);
}

/* Replays on many more than the user has would take long. */
static int64_t most_processors(const tuner *t) {
    return t->solver ? pint_min(INT32_MAX, pint_max(1 << 16, 2 * t->options->processors))
                     : INT32_MAX;
}

static double break_even(const tuner *t, const pint_candidate *c) {
    int64_t low = 0;
    int64_t high = pint_min(c->hierarchy.steps[0], most_processors(t));
    for (int64_t trial = 1; trial < high; trial *= 2)
        *(speedup_on(t, c, trial) > 1 ? &high : &low) = trial;
    while (high - low > 1)
        *(speedup_on(t, c, (low + high) / 2) > 1 ? &high : &low) = (low + high) / 2;
    return speedup_on(t, c, high) > 1 ? (double)high : INFINITY;
}

static void draw(const tuner *t, const pint_candidate *best, double even) {
    pint_report *report = t->p->report;
    const int64_t most = pint_max(pint_min(best->hierarchy.steps[0], most_processors(t)),
                                  best->steppers->machine.processors);
    if (!t->p->run.picture)
        return;
    pint_picture_begin(report, "Estimated speed-up of the best setting", "processors",
                       "speed-up over sequential stepping", PINT_LOG_X | PINT_LOG_Y);
    for (int curve = 0; curve < 2; curve++) {
        pint_picture_curve(report, curve ? "Sequential stepping" : "Best setting",
                           curve ? PINT_GUIDE : PINT_SOLID);
        for (int64_t processors = 1; processors <= most; processors *= 2)
            pint_picture_point(report, (double)processors,
                               curve ? 1 : speedup_on(t, best, processors));
    }
    pint_picture_curve(
        report, pint_printf(&report->arena, "Break-even, on %s", pint_rounded(even, 10).text),
        PINT_DOTS);
    pint_picture_point(report, even, 1);
    pint_picture_curve(report, "This machine", PINT_CHOSEN);
    pint_picture_point(report, (double)best->steppers->machine.processors,
                       speedup_on(t, best, best->steppers->machine.processors));
}

static const char *likely_reason(const pint_prediction *p, const pint_candidate *best, bool waves) {
    if (p->spectrum->range_factor > 1)
        return "the matrix is not normal, and the bounds for it are loose";
    if (waves)
        return "the modes oscillate with little damping, so a coarse level gets their phase wrong "
               "and the error stays until it is stepped out";
    if (best->peak.value >= 1)
        return "the coarse levels are unstable or too inaccurate for these modes; try "
               "--coarse-methods backward-euler";
    return "there are too few steps to pay for the iterations";
}

static pint_status offer_stand_ins(const tuner *t, const pint_machine *machine) {
    t->p->spectrum = t->space.problem;
    const pint_status status = pint_offer_stand_ins(t->p, machine);
    t->p->spectrum = t->space.analysed;
    return status;
}

static pint_status explain_no_gain(const tuner *t, const pint_candidate *best, double even) {
    pint_prediction *p = t->p;
    const double complex worst = best->peak.at;
    const pint_spectrum *problem = t->space.problem;
    const bool plain = p->timing.methods[0] && p->timing.methods[0]->form == PINT_RUNGE_KUTTA &&
                       !problem->source.whole && !problem->source.prolong &&
                       !problem->given.coarse_count && !pint_changes(problem);
    pint_extent extent = {0};
    p->spectrum = problem;
    if (p->timing.methods[0] && !pint_changes(problem))
        PINT_TRY(pint_measure_extent(p, &extent));
    p->spectrum = t->space.analysed;
    const bool waves = extent.imaginary || fabs(creal(worst)) < 0.1 * fabs(cimag(worst));
    if (isfinite(even) && even > (double)t->options->processors)
        pint_headline(
            p->report,
            "No setting was shown to beat sequential stepping: %s iterations would cost more "
            "than so few "
            "processors save. This setting breaks even on %s.",
            pint_short(best->iterations), pint_rounded(even, 10).text);
    else
        pint_headline(p->report,
                      "No setting was shown to beat sequential stepping. The likely reason: %s.",
                      likely_reason(p, best, waves));
    if (waves && plain && !t->fitted->family)
        pint_note(p->report, "A fitted stencil can carry a wave: try --coarse-methods design.");
    return plain && !best->fitted ? offer_stand_ins(t, &best->steppers->machine) : PINT_OK;
}

static pint_status add_robustness(const tuner *t, const pint_candidate *best) {
    pint_prediction *p = t->p;
    double counts[2];
    for (int k = 0; k < 2; k++) {
        pint_candidate c = *best;
        const double stretch = k ? 1 / 1.2 : 1.2;
        if (t->solver && !t->space.problem->scaled) {
            PINT_TRY(pint_count_by_solver(&t->space, t->shared, &c, stretch, NULL, p->error));
        } else {
            PINT_TRY(pint_estimate(&t->space, &c, INFINITY, stretch, &(double){0}, p->error));
            PINT_TRY(pint_count_on_sample(&t->space, &c, 0, stretch, &(bool){0}, &(double){0},
                                          p->error));
        }
        counts[k] = isfinite(c.time) ? c.iterations : INFINITY;
        pint_put_count(&p->report->summary, k ? "iterations_narrower" : "iterations_wider",
                       counts[k]);
    }
    pint_note(p->report,
              "If the spectrum is 20%% wider it should take %s, and %s if it is 20%% "
              "narrower.",
              pint_counted(&p->arena, counts[0], "iteration"), pint_short(counts[1]));
    return PINT_OK;
}

static pint_status speak_of_design(const tuner *t, const pint_candidate *best, double speedup) {
    pint_prediction *p = t->p;
    const double named = speedup * best->time / t->found->named_time;
    if (t->fitted->family || best->fitted)
        pint_put_number(&p->report->summary, "named_speedup", named);
    if (best->fitted || (!t->space.designs && t->fitted->family))
        return PINT_OK;
    if (!t->space.designs) {
        if (t->found->design_gain < 0.87 && speedup / t->found->design_gain > 1)
            pint_note(p->report,
                      "A quick trial shows that coarse steppers fitted to this problem would be at "
                      "least %s times as fast again: add --coarse-methods design.",
                      pint_rounded(1 / t->found->design_gain, 2).text);
        return PINT_OK;
    }
    pint_put_number(&p->report->summary, "named_speedup", named);
    if (pint_is_designed(best))
        pint_note(p->report,
                  "With named methods alone the speed-up is %s. --method takes the designed "
                  "steppers by the names shown, and --tableaux writes them to files.",
                  pint_short(named));
    else
        pint_note(p->report, "Designing the coarse steppers gains nothing here.");
    for (int l = 1; l < best->hierarchy.levels; l++)
        if (best->designed[l].stages)
            pint_put_text(&p->report->summary, pint_printf(&p->report->arena, "tableau_%d", l),
                          pint_tableau_text(&p->arena, &best->designed[l]));
    return add_robustness(t, best);
}

/* The bounds are on the worst case, with named methods, so they say nothing of a solver's count, or
 * of designs. */
static void speak_of_search(const tuner *t, double speedup, double time) {
    pint_report *report = t->p->report;
    const pint_search_result *found = t->found;
    const char *among = t->space.doubling ? " whose factors are powers of two" : "";
    const char *named = pint_text(
        &t->p->arena, "%s%s", t->space.designs || t->fitted->family ? " of named methods" : "",
        t->space.fixed_factors ? " with these coarsening factors" : among);
    const double limit = speedup * (time / found->least_time);
    const char *mend =
        t->space.exhaustive
            ? "fix an option to narrow the search"
            : "fix an option to narrow the search, or give it longer with --search exhaustive";
    pint_put_number(&report->summary, "speedup_limit",
                    found->least_time > 0 && !t->solver ? limit : NAN);
    if (found->ranking.cut_short && (t->solver || t->space.designs || t->space.analysed->schedule))
        pint_note(report, "The search stopped at its limit, with the likeliest candidates tried; "
                          "fix an option to narrow it.");
    if (found->ranking.rows_left_out)
        pint_note(report, "The rows stopped at their limit on work, so there are fewer of them.");
    if (t->space.problem->changes.along_trajectory)
        pint_note(report, "Each row got through a rehearsal of the real cycle.");
    if (t->solver || t->space.analysed->schedule)
        return;
    if (found->least_time >= found->named_time)
        pint_note(report, "Bounds show that no other hierarchy%s is faster.", named);
    else if (found->least_time > 0)
        pint_note(report,
                  "The search stopped at its limit. Bounds show that no hierarchy%s has a speed-up "
                  "above %s; %s.",
                  named, pint_short_bound(limit), mend);
    else
        pint_note(report, "There are too many hierarchies to rule out a faster one; %s.", mend);
}

static void add_lines(const tuner *t, const pint_candidate *best) {
    pint_report *report = t->p->report;
    const pint_setting setting = {best, pint_holds_dt(t->space.problem) ? 0 : t->p->timing.t_end,
                                  t->shared, t->space.problem->source.times};
    for (const pint_program *const *program = pint_mgrit_programs; *program; program++) {
        const pint_mgrit_solver *solver = pint_solver_of(*program);
        if (t->solver && t->solver != solver)
            continue;
        const char *fitted =
            best->fitted ? pint_fitted_lines(&report->arena, t->fitted, t->options->steppers,
                                             t->space.dt, solver->language == PINT_PYTHON)
                         : "";
        pint_add_snippet(report, solver->language,
                         pint_text(&report->arena, "%s%s", fitted,
                                   pint_or_empty(solver->snippet(&report->arena, &setting))));
    }
    if ((best->fitted ? t->options->steppers != NULL : t->space.designs) &&
        !t->space.problem->source.step &&
        (t->space.problem->kind != PINT_REGION || t->space.problem->matrix.order))
        pint_add_snippet(report, PINT_SHELL,
                         pint_validate_line(&report->arena, &report->input, report->rows[0]));
}

static pint_status check_solver_options(const tuner *t) {
    const pint_tune_options *o = t->options;
    const char *title = t->solver->program.title;
    if (!t->solver->program.relative && o->tol > 0)
        return pint_bad_usage(
            t->p->error, "%s's tolerance is absolute; give --abs-tol in place of --tol", title);
    if (t->solver->start_drops_guess && pint_is_on(o->skip) && o->guess &&
        !pint_same_name(o->guess, "zero"))
        return pint_bad_usage(
            t->p->error,
            "%s's nested iteration overwrites the guess; add --skip off, or leave out --guess",
            title);
    return PINT_OK;
}

static pint_status rank_by_solver(const tuner *t) {
    pint_error *error = t->p->error;
    pint_ranking *ranking = &t->found->ranking;
    pint_ranking *named = &t->found->named;
    PINT_TRY(pint_rank_by_solver(&t->space, t->shared, ranking, error));
    t->found->named_time = INFINITY;
    if (t->space.designs) {
        PINT_TRY(pint_rank_by_solver(&t->space, t->shared, named, error));
        t->found->named_time = named->count ? named->best[0].time : INFINITY;
        for (int i = 0; i < named->count; i++)
            pint_enter_ranking(&t->space, ranking, PINT_SHORTLIST, &named->best[i]);
    }
    PINT_TRY(pint_confirm(&t->space, ranking, true, error));
    return t->space.equation ? pint_bound_equation_form(&t->space, t->shared, ranking, error)
                             : PINT_OK;
}

static pint_status find_best(tuner *t) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    pint_timing timing = PINT_TIMING_OF(*o);
    if (t->solver)
        PINT_TRY(check_solver_options(t));
    if (t->solver && o->tol == 0)
        timing.tol = o->abs_tol > 0 ? fmin(0.1, o->abs_tol) : t->solver->program.tol;
    t->found = PINT_NEW(&p->arena, pint_search_result, 1);
    const int flags = PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS | (t->solver ? PINT_FOLLOWS_RUN : 0);
    PINT_TRY(t->found ? pint_begin_timing(p, timing, flags) : pint_no_memory(p->error));
    if (t->solver)
        PINT_TRY(pint_project_for_search(p));
    PINT_TRY(pint_read_space(p, t->solver, o, &t->space));
    if (t->space.equation && t->space.analysed->schedule)
        return pint_bad_usage(p->error, "--residual-form equation is for a linear problem with "
                                        "equal steps and a constant L");
    if ((t->space.designs || t->space.stencils || t->space.polynomials) && t->space.equation)
        return pint_bad_usage(p->error, "a designed stepper has no equation for braid_SetResidual; "
                                        "leave out design, or --residual-form");
    t->space.best_only = t->best_only;
    pint_ranking *ranking = &t->found->ranking;
    if (t->space.analysed->schedule) {
        t->found->design_gain = 1;
        PINT_TRY(pint_search_varying(&t->space, t->shared, ranking, p->error));
    } else {
        PINT_TRY(pint_search_hierarchies(&t->space, t->solver, t->found, p->error));
        PINT_TRY(t->solver ? rank_by_solver(t) : pint_prove_best(&t->space, ranking, p->error));
    }
    if (t->solver && !t->space.designs && ranking->count)
        t->found->named_time = ranking->best->time;
    t->fitted = PINT_NEW(&p->arena, pint_fitted_design, 1);
    PINT_TRY(t->fitted ? pint_add_fitted(p, &t->space, t->shared, o->steppers, ranking, t->fitted)
                       : pint_no_memory(p->error));
    if (ranking->count == 0)
        return pint_bad_data(p->error,
                             "no candidate can be run: each meets a pole of its method or a step "
                             "that fails, or %s the "
                             "tolerance; check the sign (--negate)",
                             o->solver ? "does not reach" : "is not shown to reach");
    return PINT_OK;
}

static pint_status tune(tuner *t) {
    pint_prediction *p = t->p;
    PINT_TRY(find_best(t));
    const pint_ranking *ranking = &t->found->ranking;
    for (int i = 0; i < ranking->count; i++)
        put_candidate(t, &ranking->best[i], pint_add_row(p->report));
    const pint_candidate *best = ranking->best;
    const double even = break_even(t, best);
    const double speedup = speedup_on(t, best, t->options->processors);
    put_candidate(t, best, &p->report->summary);
    pint_put_count(&p->report->summary, "break_even", even);
    if (t->solver)
        pint_put_settling(p, &best->ending);
    if (p->report->arena.failed)
        return pint_no_memory(p->error);
    PINT_TRY(offer_stand_ins(t, best->fitted ? &best->steppers->machine : NULL));
    pint_put_count(&p->report->summary, "candidates", (double)ranking->tried);
    const pint_answer answer = answer_of(t, best);
    if (!p->spectrum->schedule)
        PINT_TRY(pint_check_fine_stepper(p, &(pint_fidelity){0}));
    pint_give_answer(p, &answer);
    if (speedup > 1)
        pint_headline(p->report,
                      "The best setting, with coarsening by %s, should be %s times as fast as "
                      "sequential stepping; it breaks even on %s processors.",
                      pint_report_text(p->report, 0, "coarsen"), pint_rounded(speedup, 3).text,
                      pint_rounded(even, 10).text);
    else
        PINT_TRY(explain_no_gain(t, best, even));
    PINT_TRY(speak_of_design(t, best, speedup));
    PINT_TRY(pint_speak_of_fitted(p, &t->space, t->options->steppers, t->fitted));
    pint_note(p->report, "%s",
              t->solver
                  ? "The iterations are those that the solver will print, and the "
                    "speed-ups are estimates."
                  : "The speed-ups are estimates. --solver counts as XBraid or PyMGRIT will.");
    if (t->solver && !pint_is_replayed(&best->hierarchy, t->options->processors))
        pint_note(p->report,
                  "Above 2^21 ranks the times are from the formula, and not from a replay.");
    speak_of_search(t, speedup, best->time);
    add_lines(t, best);
    draw(t, best, even);
    return pint_add_accuracy(p);
}

static pint_status tune_and_close(tuner t) {
    const pint_status status = tune(&t);
    pint_timing_close(&t.space.coarse);
    return status;
}

pint_status pint_tune_mgrit(pint_prediction *p, const void *options) {
    return tune_and_close((tuner){.p = p, .options = options});
}

pint_status pint_tune_for_solver(pint_prediction *p, const pint_program *self,
                                 const pint_tune_options *options,
                                 const pint_forecast_options *shared) {
    return tune_and_close((tuner){p, options, pint_solver_of(self), .shared = shared});
}

pint_status pint_find_best_mgrit(pint_prediction *p, const void *options) {
    return tune_and_close((tuner){.p = p, .options = options, .best_only = true});
}
