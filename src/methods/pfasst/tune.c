/* `tune --solver pysdc`: each candidate is counted by its forecast. */
#include <pintbound/tune.h>

#include "command/demand.h"
#include "command/values.h"
#include "core/names.h"
#include "core/number_text.h"
#include "methods/pfasst/cost.h"
#include "methods/pfasst/description.h"
#include "methods/pfasst/predict.h"
#include "methods/pfasst/robustness.h"
#include "report/picture.h"
#include "report/snippet.h"
#include "scan/representatives.h"
#include "spectrum/operator.h"
#include "spectrum/tiers.h"

#include <string.h>

enum {
    FINALISTS = 8,
    LARGE_SAMPLE_MODES = 200,
    MOST_BLOCK_STEPS = 1024,
    MOST_SWEEPS = 4,
    MOST_ITERATIONS = 100
};

typedef struct candidate {
    pint_pysdc_run run;
    double iterations, factor, time;
} candidate;

typedef struct shortlist {
    candidate best[FINALISTS];
    int count;
} shortlist;

typedef struct tuner {
    pint_prediction *p;
    const pint_program *program;
    const pint_tune_options *options;
    pint_sdc_setting fixed;
    pint_block_cost cost;
    const pint_spectrum *screen; /* a few modes, or the problem itself */
    pint_spectrum eigenvalues;   /* of the problem, also where it is not normal */
    double tol, screen_tol;      /* absolute */
    shortlist serial, parallel;
    int64_t tried;
} tuner;

static const char *nodes_of(pint_arena *arena, const pint_sdc_setting *s) {
    return s->levels == 2 ? pint_text(arena, "%d,%d", s->nodes[0], s->nodes[1])
                          : pint_text(arena, "%d", s->nodes[0]);
}

static double time_of(const tuner *t, const pint_pysdc_run *run, double iterations) {
    pint_block_cost cost = t->cost;
    cost.steps = run->steps;
    cost.burns_in = strcmp(run->predict, "none") != 0;
    if (run->halved)
        cost.coarse_solve = ldexp(cost.solve, -t->p->spectrum->model.dim);
    return (double)pint_ceil_div(t->p->timing.steps, run->steps) *
           pint_block_time(&run->setting, cost, fmax(1, iterations));
}

static pint_status forecast_of(const tuner *t, const pint_spectrum *problem,
                               const pint_pysdc_run *run, int64_t most, pint_ending *end) {
    pint_prediction *p = t->p;
    pint_arena scratch = {0};
    const pint_sdc_setting *s = &run->setting;
    const bool real = problem == p->spectrum;
    const pint_forecast_options options = {sizeof options,
                                           run->steps,
                                           problem->scaled ? 0 : p->timing.dt,
                                           .abs_tol = real ? t->tol : t->screen_tol,
                                           .max_iterations = most,
                                           .solver = t->program->name,
                                           .initial = real ? t->options->initial : NULL,
                                           .forcing = real ? t->options->forcing : NULL,
                                           .coarsen_space = run->halved ? "2" : NULL,
                                           .variant = pint_sdc_variant_names[s->variant],
                                           .nodes = nodes_of(&scratch, s),
                                           .quadrature = s->lobatto ? "lobatto" : "radau",
                                           .sweeper = pint_sweeper_names[s->sweeper],
                                           .predict = run->predict,
                                           .sweeps = s->sweeps};
    return pint_leave(&scratch,
                      pint_forecast_ending(t->program, problem, &options, (pint_log_forecast){0},
                                           &p->quiet, end, p->error));
}

static pint_status is_robust(const tuner *t, const pint_spectrum *problem,
                             const pint_pysdc_run *run, const pint_ending *end, bool *robust) {
    pint_arena scratch = {0};
    const pint_sdc_setting *s = &run->setting;
    const pint_pfasst_options options = {sizeof options,
                                         run->steps,
                                         problem->scaled ? 0 : t->p->timing.dt,
                                         .coarsen_space = run->halved ? "2" : NULL,
                                         .variant = pint_sdc_variant_names[s->variant],
                                         .nodes = nodes_of(&scratch, s),
                                         .quadrature = s->lobatto ? "lobatto" : "radau",
                                         .sweeper = pint_sweeper_names[s->sweeper],
                                         .sweeps = s->sweeps};
    const bool real = problem == t->p->spectrum;
    return pint_leave(&scratch,
                      pint_sdc_is_robust(t->p, real ? &t->eigenvalues : problem, &options,
                                         (int)end->iterations, fmax(1, end->room), robust));
}

/* It stops once it could not enter the list. A setting that is refused, or does not converge on
 * every mode, is left out. */
static pint_status assess(tuner *t, const pint_spectrum *problem, pint_pysdc_run run,
                          shortlist *list) {
    const double limit = list->count == FINALISTS ? list->best[FINALISTS - 1].time : INFINITY;
    int most = MOST_ITERATIONS;
    while (most > 0 && time_of(t, &run, most) >= limit)
        most--;
    if (most == 0)
        return PINT_OK;
    pint_ending end;
    pint_status status = forecast_of(t, problem, &run, most, &end);
    bool robust = false;
    t->tried++;
    if (status == PINT_OK && isfinite(end.iterations))
        status = is_robust(t, problem, &run, &end, &robust);
    if (!robust)
        return status == PINT_BAD_USAGE || status == PINT_BAD_DATA ? PINT_OK : status;
    const candidate c = {run, end.iterations, end.factor, time_of(t, &run, end.iterations)};
    int place = list->count < FINALISTS ? list->count++ : FINALISTS - 1;
    for (; place > 0 && c.time < list->best[place - 1].time; place--)
        list->best[place] = list->best[place - 1];
    list->best[place] = c;
    return PINT_OK;
}

static bool allows(const char *given, const char *name) {
    return !given || pint_same_name(given, name);
}

static pint_status try_sweeps(tuner *t, pint_pysdc_run run) {
    static const char *const predictors[] = {"burnin", "none", "fine-only"};
    const pint_tune_options *o = t->options;
    pint_sdc_setting *s = &run.setting;
    const int most_sweeps =
        s->variant == PINT_GAUSS_SEIDEL || (run.steps == 1 && s->levels == 1) ? 1 : MOST_SWEEPS;
    for (int k = 0; k < PINT_SWEEPERS * most_sweeps * 3; k++) {
        s->sweeper = (pint_sweeper)((PINT_LU + k / 3 / most_sweeps) % PINT_SWEEPERS);
        s->sweeps =
            o->sweeps && s->variant != PINT_GAUSS_SEIDEL ? (int)o->sweeps : 1 + k / 3 % most_sweeps;
        run.predict = predictors[k % 3];
        const bool predicts = s->levels == 2 ? allows(o->predict, run.predict) : k % 3 == 1;
        if (predicts && allows(o->sweeper, pint_sweeper_names[s->sweeper]) &&
            !(o->sweeps && k / 3 % most_sweeps))
            PINT_TRY(assess(t, run.halved ? t->p->spectrum : t->screen, run,
                            run.steps == 1 && s->levels == 1 ? &t->serial : &t->parallel));
    }
    return PINT_OK;
}

static pint_status try_variants(tuner *t, int64_t steps) {
    const pint_tune_options *o = t->options;
    const bool two_given = o->nodes && strchr(o->nodes, ',');
    const bool own_grids =
        t->p->spectrum->given.transfer_count || t->p->spectrum->given.coarse_count;
    pint_pysdc_run run = {t->fixed, steps, "none", false};
    pint_sdc_setting *s = &run.setting;
    const bool always_halved = o->coarsen_space && *o->coarsen_space == '2';
    for (int halved = always_halved || (o->coarsen_space && allows(o->coarsen_space, "auto"));
         halved >= always_halved && allows(o->variant, "pfasst"); halved--)
        for (int coarse = t->fixed.nodes[0] - !(halved || own_grids || two_given);
             coarse > s->lobatto; coarse--) {
            *s = (pint_sdc_setting){PINT_PFASST, 2, {s->nodes[0], coarse}, .lobatto = s->lobatto};
            run.halved = halved;
            if (!two_given || coarse == t->fixed.nodes[1])
                PINT_TRY(try_sweeps(t, run));
        }
    run.halved = false;
    s->levels = 1;
    for (s->variant = PINT_JACOBI; s->variant <= (steps > 1 ? PINT_GAUSS_SEIDEL : PINT_JACOBI);
         s->variant++)
        if (steps == 1 || (!two_given && allows(o->variant, pint_sdc_variant_names[s->variant])))
            PINT_TRY(try_sweeps(t, run));
    return PINT_OK;
}

/* The fewest nodes whose order is that of --method. */
static pint_status read_setting(tuner *t) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    const bool by_method = o->method || o->methods;
    if (by_method && o->nodes)
        return pint_bad_usage(p->error, "--nodes and --method both set the accuracy; give one");
    if (o->processors < 1 || o->processors > INT32_MAX)
        return pint_bad_usage(p->error,
                              "give --processors, the number in the time direction, from 1 to %d",
                              INT32_MAX);
    pint_timing timing = PINT_TIMING_OF(*o);
    timing.tol = 0;
    PINT_TRY(pint_begin_timing(p, timing, by_method ? 0 : PINT_NO_METHOD | PINT_FOLLOWS_RUN));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    const bool lobatto = o->quadrature && pint_same_name(o->quadrature, "lobatto");
    const char *nodes =
        by_method ? pint_text(&p->arena, "%d", (p->timing.methods[0]->order + 2 + lobatto) / 2)
                  : o->nodes;
    const pint_pfasst_options fixed = {
        .nodes = nodes,
        .quadrature = o->quadrature,
        .sweeper = o->sweeper,
        .sweeps = o->sweeps,
        .variant =
            nodes && !strchr(nodes, ',') && allows(o->variant, "pfasst") ? NULL : o->variant};
    pint_report *discarded = pint_report_new("");
    const pint_status status = discarded ? pint_sdc_parse(&fixed, discarded, &t->fixed, p->error)
                                         : pint_no_memory(p->error);
    pint_report_free(discarded);
    PINT_TRY(status);
    t->cost = (pint_block_cost){.solve = 1, .message = o->message_cost};
    if (o->cost)
        PINT_TRY(pint_parse_real("--cost", o->cost, &t->cost.solve, p->error));
    PINT_TRY(pint_positive("--cost", &t->cost.solve, 1, p->error));
    t->cost.coarse_solve = t->cost.solve;
    PINT_TRY(pint_positive("--message-cost", &t->cost.message, 0.1 * t->cost.solve, p->error));
    pint_put_count(&p->report->input, "processors", (double)o->processors);
    pint_put_number(&p->report->input, "message_cost", t->cost.message);
    return PINT_OK;
}

/* The residual of u(0) at every node; this also shows any fault of the options. */
static pint_status first_residual(const tuner *t, const pint_spectrum *problem, double *residual) {
    pint_pysdc_run run = {t->fixed, 1, t->options->predict ? t->options->predict : "none", false};
    run.setting.variant = PINT_JACOBI;
    run.setting.levels = 1;
    pint_ending end;
    const pint_status status = forecast_of(t, problem, &run, 1, &end);
    *residual = end.first;
    return status;
}

static pint_status choose_screen(tuner *t, pint_spectrum *sample) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    double first = 0;
    if (o->tol > 0 && o->abs_tol > 0)
        return pint_bad_usage(p->error, "a solver has one tolerance; give --tol or --abs-tol");
    t->screen = p->spectrum;
    PINT_TRY(first_residual(t, p->spectrum, &first));
    t->tol = o->tol > 0 ? o->tol * first : o->abs_tol;
    PINT_TRY(pint_positive("--abs-tol", &t->tol, 1e-10, p->error));
    p->timing.tol = t->tol;
    pint_put_number(&p->report->input, "tol", o->tol > 0 ? o->tol : NAN);
    pint_put_number(&p->report->input, "abs_tol", t->tol);
    const pint_spectrum *s = p->spectrum;
    if (s->count <= LARGE_SAMPLE_MODES || s->range_factor > 1 || s->given.transfer_count ||
        s->given.coarse_count || first == 0)
        return PINT_OK;
    const pint_scan scan = pint_quiet_scan(p, NULL, NULL);
    PINT_TRY(pint_pick_representatives(&p->arena, &scan, LARGE_SAMPLE_MODES / 4, sample, p->error));
    sample->scaled = s->scaled;
    t->screen = sample;
    PINT_TRY(first_residual(t, sample, &t->screen_tol));
    t->screen_tol *= t->tol / first;
    return PINT_OK;
}

static pint_status confirm(tuner *t, shortlist *list) {
    const shortlist screened = *list;
    list->count = 0;
    for (int i = 0; i < screened.count; i++)
        PINT_TRY(assess(t, t->p->spectrum, screened.best[i].run, list));
    return PINT_OK;
}

static pint_answer answer_of(const candidate *c) {
    return (pint_answer){.subject = "With the best setting pySDC",
                         .factor = c->factor,
                         .iterations = c->iterations,
                         .long_run = true,
                         .norm = "maximum",
                         .measure = "residual"};
}

static void put_candidate(const tuner *t, const candidate *c, double sequential,
                          pint_record *record) {
    const pint_sdc_setting *s = &c->run.setting;
    pint_put_text(record, "solver", t->program->name);
    pint_put_text(record, "variant", pint_sdc_variant_names[s->variant]);
    pint_put_text(record, "nodes", nodes_of(record->arena, s));
    pint_put_text(record, "sweeper", pint_sweeper_names[s->sweeper]);
    pint_put_count(record, "sweeps", s->sweeps);
    pint_put_text(record, "predict", c->run.predict);
    pint_put_count(record, "block_steps", (double)c->run.steps);
    if (t->options->coarsen_space)
        pint_put_text(record, "coarsen_space", c->run.halved ? "2" : "1");
    const pint_answer answer = answer_of(c);
    pint_put_answer(t->p, &answer, record);
    pint_put_number(record, "speedup", sequential / c->time);
    pint_put_number(record, "efficiency", sequential / c->time / (double)c->run.steps);
}

static pint_status conclude(const tuner *t) {
    pint_prediction *p = t->p;
    const shortlist *list = t->parallel.count ? &t->parallel : &t->serial;
    if (list->count == 0)
        return pint_bad_data(p->error,
                             "no setting converges on every mode and reaches the tolerance in %d "
                             "iterations; take more "
                             "--steps, raise --abs-tol, or check the sign (--negate)",
                             MOST_ITERATIONS);
    const double sequential = t->serial.count ? t->serial.best[0].time : NAN;
    const bool free =
        !t->options->variant && !(t->options->nodes && strchr(t->options->nodes, ','));
    const candidate *best = free && sequential <= list->best[0].time ? t->serial.best : list->best;
    if (best != list->best)
        put_candidate(t, best, sequential, pint_add_row(p->report));
    for (int i = 0; i < list->count; i++)
        put_candidate(t, &list->best[i], sequential, pint_add_row(p->report));
    put_candidate(t, best, sequential, &p->report->summary);
    pint_put_count(&p->report->summary, "candidates", (double)t->tried);
    const pint_answer answer = answer_of(best);
    pint_give_answer(p, &answer);
    pint_headline(p->report,
                  "In blocks of %d step(s) the best setting %s. The iterations are those of the "
                  "first block, and the speed-ups are estimates.",
                  (int)best->run.steps,
                  t->serial.count
                      ? pint_text(&p->arena, "should be %s times as fast as the best plain SDC",
                                  pint_short(sequential / best->time))
                      : "should converge, where plain SDC with these options does not");
    pint_add_snippet(
        p->report, PINT_PYTHON,
        pint_pysdc_description(&p->arena, &best->run, p->spectrum, p->timing.dt, t->tol));
    pint_picture_begin(p->report, "The best settings for pySDC", "steps in a block",
                       "speed-up over plain SDC", PINT_LOG_X);
    pint_picture_rows(p->report, "block_steps", "speedup", PINT_DOTS);
    pint_picture_curve(p->report, "Chosen", PINT_CHOSEN);
    pint_picture_point(p->report, (double)best->run.steps, sequential / best->time);
    return PINT_OK;
}

pint_status pint_tune_pysdc(pint_prediction *p, const pint_program *self,
                            const pint_tune_options *options, const pint_forecast_options *shared) {
    (void)shared; /* the search sets each of them */
    tuner t = {.p = p, .program = self, .options = options};
    pint_spectrum sample;
    if (p->spectrum && pint_changes(p->spectrum))
        return pint_bad_usage(p->error, "pySDC is tuned only for a linear problem with equal steps "
                                        "and constant coefficients");
    PINT_TRY(read_setting(&t));
    PINT_TRY(pint_project_for_search(p));
    if (t.options->coarsen_space)
        PINT_TRY(pint_parse_halvings(
            &p->arena, p->spectrum,
            allows(t.options->coarsen_space, "auto") ? "2" : t.options->coarsen_space, 2,
            &(uint32_t){0}, p->error));
    PINT_TRY(choose_screen(&t, &sample));
    PINT_TRY(pint_recall_eigenvalues(&p->arena, p->spectrum, &p->quiet, &t.eigenvalues, p->error));
    t.eigenvalues.has_rival = false;
    const int64_t widest =
        pint_min(pint_min(t.options->processors, p->timing.steps), MOST_BLOCK_STEPS);
    /* Short blocks are cheap to count, and then cut the long ones short. */
    for (int64_t steps = 1; steps < 2 * widest; steps *= 2)
        PINT_TRY(try_variants(&t, pint_min(steps, widest)));
    if (t.screen != p->spectrum) {
        PINT_TRY(confirm(&t, &t.serial));
        PINT_TRY(confirm(&t, &t.parallel));
    }
    return conclude(&t);
}
