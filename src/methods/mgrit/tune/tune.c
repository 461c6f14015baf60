#include "command/answer.h"
#include "command/contest.h"
#include "core/names.h"
#include "methods/advection/advection.h"
#include "methods/mgrit/predict.h"
#include "methods/mgrit/tune/search.h"
#include "methods/mgrit/tune/settings.h"

#include <pintbound/tune.h>

typedef struct tuner {
    pint_prediction *p;
    const pint_tune_options *options;
    pint_timing coarse; /* owns the coarse methods */
    pint_space space;
} tuner;

static pint_status read_lineups(tuner *t) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    const int own = (int)p->timing.method_count;
    if (o->processors < 1 || o->processors > INT32_MAX)
        return pint_bad_usage(p->error,
                              "give --processors, the number in the time direction, from 1 to %d",
                              INT32_MAX);
    if (o->coarse_methods) {
        PINT_TRY(pint_limit_methods(&p->timing, 1, "only the fine method beside --coarse-methods",
                                    p->error));

        t->coarse = (pint_timing){
            .steps = 1, .dt = 1, .tol = p->timing.tol, .method = o->coarse_methods, .run = &p->run};
        pint_report *discarded = pint_report_new("");
        const pint_status status = discarded
                                       ? pint_timing_open(&t->coarse, NULL, 0, discarded, p->error)
                                       : pint_no_memory(p->error);
        pint_add_remarks(p->report, discarded ? &discarded->warnings : NULL, NULL);
        pint_report_free(discarded);
        PINT_TRY(status);
    }
    pint_timing all = p->timing; /* in the order of --cost */
    const int count = 1 + (int)pint_min((int64_t)t->coarse.method_count, PINT_MAX_LIST - own);
    for (int i = 1; i < count; i++)
        all.methods[own + i - 1] = t->coarse.methods[i - 1];
    double costs[PINT_MAX_LIST];
    double message = o->message_cost;
    PINT_TRY(pint_parse_costs(&all, o->cost, &p->arena, own + count - 1, costs, p->error));
    PINT_TRY(pint_positive("--message-cost", &message, 0.1 * costs[0], p->error));
    pint_lineup *lineups = PINT_NEW(&p->arena, pint_lineup, count);
    const char *given = pint_report_text(p->report, PINT_INPUT, "method");
    if (!lineups || !given)
        return pint_no_memory(p->error);
    for (int i = 0; i < count; i++) {
        lineups[i] = (pint_lineup){
            .machine = {.processors = o->processors, .message = message},
            .text =
                i ? pint_printf(&p->arena, "%s,%s", given, all.methods[own + i - 1]->name) : given};
        for (int l = 0; l < PINT_MAX_LEVELS; l++) {
            const int index = i && l ? own + i - 1 : (int)pint_min(l, own - 1);
            lineups[i].methods[l] = all.methods[index];
            lineups[i].machine.step[l] = costs[index];
        }
    }
    t->space.lineups = lineups;
    t->space.lineup_count = count;
    pint_put_count(&p->report->input, "processors", (double)o->processors);
    pint_put_number(&p->report->input, "message_cost", message);
    return PINT_OK;
}

static int entries_in(const char *list) {
    int count = list != NULL;
    for (; list && *list; list++)
        count += *list == ',';
    return count;
}

static pint_status read_space(tuner *t) {
    static const char *const searches[] = {"pruned", "exhaustive"};
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    pint_space *space = &t->space;
    int search = 0;
    if (o->search)
        PINT_TRY(
            pint_choose("--search", o->search, searches, PINT_COUNT(searches), &search, p->error));
    const int listed = 1 + (int)pint_max(pint_max(1, entries_in(o->coarsen)),
                                         pint_max(entries_in(o->relax), entries_in(o->weight)));
    const pint_hierarchy_text fixed = {.coarsen = o->coarsen,
                                       .levels = o->levels ? o->levels
                                                           : pint_printf(&p->arena, "%d", listed),
                                       .relax = o->relax,
                                       .weight = o->weight,
                                       .cycle = o->cycle};
    *space = (pint_space){.fixed_factors = o->coarsen,
                          .fixed_relaxation = o->relax,
                          .fixed_weights = o->weight,
                          .fixed_cycle = o->cycle,
                          .exhaustive = search,
                          .tol = pint_modal_tolerance(p),
                          .sweep = pint_quiet_sweep(p, NULL, NULL)};
    PINT_TRY(pint_hierarchy_parse(&fixed, p->timing.steps, p->report, &space->fixed,
                                  &space->fewest_levels, p->error));
    space->most_levels = o->levels ? space->fixed.levels : PINT_MAX_LEVELS;
    return read_lineups(t);
}

static double speedup_on(const pint_candidate *c, int64_t processors) {
    pint_machine machine = c->lineup->machine;
    machine.processors = processors;
    return (double)c->hierarchy.steps[0] * machine.step[0] /
           pint_mgrit_time(&c->hierarchy, &machine, pint_cycle_time(&c->hierarchy, &machine, false),
                           c->iterations);
}

static pint_answer answer_of(const pint_prediction *p, const pint_candidate *c) {
    return (pint_answer){.subject = "With the best setting MGRIT",
                         .factor = pint_peak_norm(p, &c->peak),
                         .iterations = c->iterations,
                         .exact_after = pint_finite_termination(&c->hierarchy),
                         .bounded_iterations =
                             pint_iterations_to(pint_modal_tolerance(p), c->peak.value),
                         .bound = true,
                         .peak = &c->peak,
                         .next = "run `pintbound-mpi validate mgrit` with that setting to see what "
                                 "the real solver does"};
}

static void put_candidate(const pint_prediction *p, const pint_candidate *c, pint_record *record) {
    const pint_machine *machine = &c->lineup->machine;
    const pint_path path = pint_cycle_path(&c->hierarchy, machine, false);
    pint_put_text(record, "solver",
                  c->hierarchy.levels == 2 && c->hierarchy.relax[0].sweeps == 0 ? "parareal"
                                                                                : "mgrit");
    pint_hierarchy_record(&c->hierarchy, record);
    pint_put_text(record, "method", c->lineup->text);
    const pint_answer answer = answer_of(p, c);
    pint_put_answer(p, &answer, record);
    pint_put_number(record, "speedup", speedup_on(c, machine->processors));
    pint_put_number(record, "efficiency",
                    speedup_on(c, machine->processors) / (double)machine->processors);
    pint_put_number(record, "cycle_cost", path.stepping);
    pint_put_count(record, "cycle_messages", path.messages);
}

static double break_even(const pint_candidate *c) {
    int64_t low = 0;
    int64_t high = pint_min(c->hierarchy.steps[0], INT32_MAX);
    for (int64_t trial = 1; trial < high; trial *= 2)
        *(speedup_on(c, trial) > 1 ? &high : &low) = trial;
    while (high - low > 1)
        *(speedup_on(c, (low + high) / 2) > 1 ? &high : &low) = (low + high) / 2;
    return speedup_on(c, high) > 1 ? (double)high : INFINITY;
}

static void draw(pint_report *report, const pint_candidate *best, double even) {
    const int64_t most =
        pint_max(pint_min(best->hierarchy.steps[0], INT32_MAX), best->lineup->machine.processors);
    pint_picture_begin(report, "Estimated speed-up of the best setting", "processors",
                       "speed-up over sequential stepping", PINT_LOG_X | PINT_LOG_Y);
    for (int curve = 0; curve < 2; curve++) {
        pint_picture_curve(report, curve ? "sequential" : "best setting",
                           curve ? PINT_DASHED : PINT_SOLID);
        for (int64_t processors = 1; processors <= most; processors *= 2)
            pint_picture_point(report, (double)processors,
                               curve ? 1 : speedup_on(best, processors));
    }
    pint_picture_curve(report,
                       pint_printf(&report->arena, "break-even: %s", pint_rounded(even, 10).text),
                       PINT_DOTS);
    pint_picture_point(report, even, 1);
    pint_picture_curve(report, "this machine", PINT_DOTS);
    pint_picture_point(report, (double)best->lineup->machine.processors,
                       speedup_on(best, best->lineup->machine.processors));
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

static pint_status explain_no_gain(const tuner *t, const pint_candidate *best, double even) {
    pint_prediction *p = t->p;
    const double complex worst = best->peak.at;
    pint_extent extent;
    PINT_TRY(pint_measure_extent(p, &extent));
    const bool waves = extent.imaginary || fabs(creal(worst)) < 0.1 * fabs(cimag(worst));
    if (isfinite(even) && even > (double)t->options->processors)
        pint_note(p->report,
                  "No setting was shown to beat sequential stepping: %s iterations would cost more "
                  "than so few "
                  "processors save. This setting breaks even on %s.",
                  pint_short(best->iterations), pint_rounded(even, 10).text);
    else
        pint_note(p->report,
                  "No setting was shown to beat sequential stepping. The likely reason: %s.",
                  likely_reason(p, best, waves));
    return pint_offer_stand_ins(p, &best->lineup->machine);
}

static pint_status tune(tuner *t) {
    pint_prediction *p = t->p;
    pint_ranking ranking;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*t->options), 0));
    PINT_TRY(read_space(t));
    PINT_TRY(pint_search_hierarchies(&t->space, &ranking, p->error));
    if (ranking.count == 0)
        return pint_bad_data(
            p->error,
            "no candidate can be run: each meets a pole of its method; check the sign (--negate)");
    for (int i = 0; i < ranking.count; i++)
        put_candidate(p, &ranking.best[i], pint_add_row(p->report));
    const pint_candidate *best = ranking.best;
    const double even = break_even(best);
    const double speedup = speedup_on(best, t->options->processors);
    put_candidate(p, best, &p->report->summary);
    pint_put_count(&p->report->summary, "break_even", even);
    PINT_TRY(pint_offer_stand_ins(p, NULL));
    pint_put_count(&p->report->summary, "candidates", (double)ranking.tried);
    const pint_answer answer = answer_of(p, best);
    pint_fidelity fine;
    PINT_TRY(pint_check_fine_stepper(p, &fine));
    pint_give_answer(p, &answer);
    if (speedup > 1)
        pint_note(p->report,
                  "The best setting should be %s times as fast as sequential stepping; it breaks "
                  "even on %s processors.",
                  pint_short(speedup), pint_rounded(even, 10).text);
    else
        PINT_TRY(explain_no_gain(t, best, even));
    pint_note(p->report, "The iterations and speed-ups are estimates.%s",
              ranking.cut_short ? " The search stopped at its limit, with the likeliest candidates "
                                  "tried; fix an option to narrow it."
                                : "");
    const pint_setting setting = {&best->hierarchy, best->lineup->methods,
                                  p->spectrum->scaled ? 0 : p->timing.t_end};
    pint_strings_add(&p->report->arena, &p->report->notes,
                     pint_xbraid_lines(&p->report->arena, &setting));
    pint_strings_add(&p->report->arena, &p->report->notes,
                     pint_pymgrit_lines(&p->report->arena, &setting));
    draw(p->report, best, even);
    return pint_add_accuracy(p);
}

pint_status pint_tune_mgrit(pint_prediction *p, const void *options) {
    tuner t = {.p = p, .options = options};
    const pint_status status = tune(&t);
    pint_timing_close(&t.coarse);
    return status;
}
