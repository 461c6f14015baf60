/* `tune --solver pysdc`: each candidate is counted by its forecast. */
#include <pintbound/tune.h>

#include "command/demand.h"
#include "command/values.h"
#include "core/host.h"
#include "core/names.h"
#include "core/number_text.h"
#include "core/random.h"
#include "methods/pfasst/cost.h"
#include "methods/pfasst/description.h"
#include "methods/pfasst/predict.h"
#include "methods/pfasst/robustness.h"
#include "methods/pfasst/schedule.h"
#include "read/memory.h"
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
    MOST_DENSE = 48,        /* coupled unknowns whose every mode is bounded */
    MOST_FOLLOWED = 1 << 21 /* unknowns times steps, for a finalist's whole run */
};
static const char *const PREDICTORS[] = {"none", "fine-only", "burnin"};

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
    const pint_forecast_options *shared;
    pint_pysdc_run fixed;
    double solve, message, level_cost[PINT_MAX_LEVELS];
    const pint_spectrum *screen; /* a few modes, or the problem itself */
    pint_spectrum eigenvalues;   /* of the problem, also where it is not normal */
    double screen_tol;           /* absolute */
    bool confirming, every_block;
    int *iterations; /* of each step, in the last forecast */
    shortlist serial, parallel;
    int64_t tried;
} tuner;

static const char *nodes_of(pint_arena *arena, const pint_sdc_setting *s) {
    const char *list = "";
    for (int l = 0; l < s->levels; l++)
        list = pint_text(arena, "%s%s%d", list, l ? "," : "", s->level[l].nodes);
    return list;
}

/* The user's list, for as many levels as there are; or the one that was chosen. */
static const char *given_or(pint_arena *arena, const char *given, int levels, const char *chosen) {
    const char *end = given;
    for (int l = 0; end && l < levels; l++)
        end = strchr(end + (l > 0), ',');
    if (end)
        return pint_text(arena, "%.*s", (int)(end - given), given);
    return given ? given : chosen;
}

static pint_forecast_options options_of(const tuner *t, pint_arena *arena,
                                        const pint_pysdc_run *run) {
    const pint_sdc_setting *s = &run->setting;
    pint_forecast_options o = *t->shared;
    o.method = NULL;
    o.t_end = o.tol = 0;
    o.dt = t->p->spectrum->scaled ? 0 : run->dt;
    o.abs_tol = run->tol;
    o.block_steps = s->block_steps;
    o.variant = pint_sdc_variant_names[s->variant];
    o.nodes = nodes_of(arena, s);
    o.sweeper = given_or(arena, o.sweeper, s->levels,
                         pint_sweeper_names[s->level->sweeper % PINT_SWEEPERS]);
    o.explicit_sweeper = given_or(arena, o.explicit_sweeper, s->levels, NULL);
    o.sweeps_by_level =
        given_or(arena, o.sweeps_by_level, s->levels, pint_text(arena, "%d", s->level->sweeps));
    o.predict = PREDICTORS[run->control.predictor];
    if (!run->halved)
        o.coarsen_space = o.interpolation_order = o.restriction_order = NULL;
    else if (pint_same_name(o.coarsen_space, "auto"))
        o.coarsen_space = "2";
    return o;
}

/* sizes[levels], over that of the finest. */
static void find_sizes(const tuner *t, const pint_pysdc_run *run, double *sizes) {
    const pint_spectrum *s = t->p->spectrum;
    sizes[0] = 1;
    for (int l = 1; l < run->setting.levels; l++) {
        double share = run->halved ? ldexp(1, -s->model.dim) : 1;
        if (l <= s->given.transfer_count)
            share = (double)s->given.prolong[l - 1].width / s->given.prolong[l - 1].order;
        sizes[l] = share * sizes[l - 1];
    }
}

static pint_block_cost cost_of(const tuner *t, const pint_pysdc_run *run) {
    pint_block_cost cost = {run->setting.block_steps,
                            {0},
                            t->message,
                            run->control.predictor != PINT_NO_PREDICTOR,
                            run->over_nodes};
    find_sizes(t, run, cost.solve);
    for (int l = 0; l < run->setting.levels; l++)
        cost.solve[l] *= t->solve * t->level_cost[l];
    return cost;
}

static bool follows_all(const tuner *t) { return t->confirming && t->every_block; }

/* Of the whole run, from t->iterations. */
static double time_of(const tuner *t, const pint_pysdc_run *run) {
    const int64_t all = t->p->timing.steps;
    const int64_t known = follows_all(t) ? all : run->setting.block_steps;
    return (double)pint_ceil_div(all, known) * pint_replay_pysdc(&run->setting, run->control,
                                                                 cost_of(t, run), t->iterations,
                                                                 known, false);
}

/* The last step of a block makes at least these sweeps. */
static double least_time(const tuner *t, const pint_pysdc_run *run, double iterations) {
    const pint_block_cost cost = cost_of(t, run);
    const double blocks =
        follows_all(t) ? 1 : (double)pint_ceil_div(t->p->timing.steps, cost.steps);
    const int sweeps = run->setting.variant == PINT_GAUSS_SEIDEL ? 1 : run->setting.level->sweeps;
    const double coarse = pint_sweep_time(&run->setting, &cost, run->setting.levels - 1);
    return blocks * (iterations * (sweeps * pint_sweep_time(&run->setting, &cost, 0) +
                                   (run->setting.levels > 1 ? coarse : 0)) +
                     (run->setting.variant == PINT_JACOBI ? 0 : (double)(cost.steps - 1) * coarse));
}

/* The user's functions are kept for the finalists. */
static pint_status forecast_of(const tuner *t, const pint_spectrum *problem,
                               const pint_pysdc_run *run, int64_t most, pint_ending *end) {
    pint_prediction *p = t->p;
    pint_arena scratch = {0};
    pint_forecast_options o = options_of(t, &scratch, run);
    o.max_iterations = most;
    o.problem = t->confirming ? o.problem : NULL;
    if (problem != p->spectrum)
        o.initial = NULL;
    if (problem != p->spectrum || o.problem)
        o.forcing = NULL;
    o.abs_tol = problem == p->spectrum ? o.abs_tol : t->screen_tol;
    const pint_log_forecast how = {.first_block = !follows_all(t),
                                   .kept_iterations = t->iterations};
    return pint_leave(&scratch, pint_forecast_ending(t->program, o.problem ? NULL : problem, &o,
                                                     how, &p->quiet, end, p->error));
}

static int64_t unknowns_of(const pint_spectrum *s) {
    return s->pencil.matrix.order ? (int64_t)s->pencil.matrix.order << pint_is_second_order(s)
                                  : s->count;
}

/* Too many coupled unknowns for a bound, so noise in all of them must die down. */
static pint_status damps_noise(const tuner *t, pint_arena *arena, pint_forecast_options o,
                               bool *robust) {
    pint_prediction *p = t->p;
    const int64_t n = unknowns_of(pint_unprojected(p->spectrum));
    double *values = PINT_NEW(arena, double, n);
    for (int64_t i = 0; values && i < n; i++)
        values[i] = pint_random(0, i);
    const pint_data noise = {sizeof noise, "noise in every mode", (size_t)n, 1, .real = values};
    pint_run run = p->quiet;
    pint_ending end;
    PINT_TRY(values ? pint_add_data(arena, &run, &noise, p->error) : pint_no_memory(p->error));
    o.initial = noise.name;
    o.forcing = o.problem = o.sweeper_guess = o.residual_type = NULL;
    o.abs_tol = 0;
    o.tol = 1e-6;
    o.max_iterations = 0;
    PINT_TRY(pint_forecast_ending(t->program, p->spectrum, &o,
                                  (pint_log_forecast){.first_block = true}, &run, &end, p->error));
    *robust = isfinite(end.iterations);
    return PINT_OK;
}

static pint_status is_robust(const tuner *t, const pint_spectrum *problem,
                             const pint_pysdc_run *run, const pint_ending *end, bool *robust) {
    pint_arena scratch = {0};
    const pint_spectrum *s = t->p->spectrum;
    const pint_forecast_options o = options_of(t, &scratch, run);
    pint_pfasst_options options = PINT_SDC_PART_OF(o);
    options.dt = o.dt;
    const bool on_grids =
        run->setting.levels > 1 && (s->given.transfer_count || s->given.coarse_count);
    const bool coupled = on_grids || s->explicit_part.order ||
                         (run->halved && s->model.boundary != PINT_PERIODIC &&
                          (s->matrix.order || !pint_is_linear_transfer(run->setting.orders)));
    if (problem == s && !coupled && !s->given.transfer_count && !s->given.coarse_count)
        problem = &t->eigenvalues;
    const bool large = problem == s && unknowns_of(s) > MOST_DENSE;
    return pint_leave(&scratch,
                      large ? damps_noise(t, &scratch, o, robust)
                            : pint_sdc_is_robust(t->p, problem, &options, (int)end->iterations,
                                                 fmax(1, end->room), robust));
}

/* It stops once it could not enter the list. A setting that is refused, or does not converge on
 * every mode, is left out. */
static pint_status assess(tuner *t, const pint_spectrum *problem, pint_pysdc_run run,
                          shortlist *list) {
    const double limit = list->count == FINALISTS ? list->best[FINALISTS - 1].time : INFINITY;
    int64_t most = run.max_iterations;
    while (most > 0 && least_time(t, &run, (double)most) >= limit)
        most--;
    if (most == 0)
        return PINT_OK;
    pint_ending end;
    pint_status status = forecast_of(t, problem, &run, most, &end);
    bool robust = false;
    t->tried++;
    const double time = status == PINT_OK && isfinite(end.iterations) ? time_of(t, &run) : INFINITY;
    if (time < limit)
        status = is_robust(t, problem, &run, &end, &robust);
    if (!robust)
        return status == PINT_BAD_USAGE || status == PINT_BAD_DATA ? PINT_OK : status;
    const candidate c = {run, end.iterations, end.factor, time};
    int place = list->count < FINALISTS ? list->count++ : FINALISTS - 1;
    for (; place > 0 && c.time < list->best[place - 1].time; place--)
        list->best[place] = list->best[place - 1];
    list->best[place] = c;
    return PINT_OK;
}

static bool allows(const char *given, const char *name) {
    return !given || pint_same_name(given, name);
}

static bool is_diagonal(const pint_sdc_setting *s) {
    const pint_sweeper own = s->level->sweeper;
    return (own == PINT_MIN_SR_S || own == PINT_MIN_SR_NS || own == PINT_MIN_SR_FLEX) &&
           (!s->imex || s->level->explicit_sweeper == PINT_PICARD);
}

/* pySDC shares out the nodes only on one level. */
static pint_status try_predictors(tuner *t, pint_pysdc_run run) {
    static const pint_sdc_predictor order[] = {PINT_BURN_IN, PINT_NO_PREDICTOR, PINT_FINE_ONLY};
    const pint_sdc_setting *s = &run.setting;
    const pint_spectrum *problem = run.halved ? t->p->spectrum : t->screen;
    if (s->levels == 1) {
        run.control.predictor = PINT_NO_PREDICTOR;
        if (s->block_steps == 1 && s->level->sweeps == t->fixed.setting.level->sweeps)
            PINT_TRY(assess(t, problem, run, &t->serial));
        run.over_nodes =
            is_diagonal(s) && s->block_steps * s->level->nodes <= t->options->processors;
        const bool wanted = allows(t->options->variant, pint_sdc_variant_names[s->variant]) &&
                            !(t->options->nodes && strchr(t->options->nodes, ',')) &&
                            (!t->options->block_steps || t->options->block_steps == s->block_steps);
        return wanted && (s->block_steps > 1 || run.over_nodes)
                   ? assess(t, problem, run, &t->parallel)
                   : PINT_OK;
    }
    for (size_t k = 0; k < (t->options->predict ? 1 : PINT_COUNT(order)); k++) {
        run.control.predictor = t->options->predict ? t->fixed.control.predictor : order[k];
        PINT_TRY(assess(t, problem, run, &t->parallel));
    }
    return PINT_OK;
}

/* With one sweep, min-sr-flex is only backward Euler to each node. */
static pint_status try_sweeps(tuner *t, pint_pysdc_run run) {
    static const pint_sweeper sweepers[] = {PINT_LU, PINT_MIN_SR_S, PINT_MIN_SR_NS, PINT_IE,
                                            PINT_MIN_SR_FLEX};
    const pint_tune_options *o = t->options;
    pint_sdc_setting *s = &run.setting;
    const bool free = !o->sweeps && !o->sweeps_by_level && s->variant != PINT_GAUSS_SEIDEL;
    for (size_t i = 0; i < (o->sweeper ? 1 : PINT_COUNT(sweepers)); i++)
        for (int sweeps = 1; sweeps <= (free ? MOST_SWEEPS : 1); sweeps++) {
            for (int l = 0; !o->sweeper && l < s->levels; l++)
                s->level[l].sweeper = sweepers[i];
            s->level->sweeps = free ? sweeps : s->level->sweeps;
            if (o->sweeper || sweepers[i] != PINT_MIN_SR_FLEX ||
                (s->levels == 1 && s->level->sweeps == s->level->nodes))
                PINT_TRY(try_predictors(t, run));
        }
    return PINT_OK;
}

/* All coarse levels get the same nodes. Without a coarser grid there is one, with fewer. */
static pint_status try_levels(tuner *t, pint_pysdc_run run) {
    const pint_given_levels *given = &t->p->spectrum->given;
    pint_sdc_setting *s = &run.setting;
    s->variant = PINT_PFASST;
    if (t->options->nodes && strchr(t->options->nodes, ','))
        return try_sweeps(t, run);
    const int grids = 1 + (int)pint_max(given->transfer_count, given->coarse_count);
    for (s->levels = 2; s->levels <= pint_min(pint_max(2, grids), PINT_SDC_LEVELS); s->levels++)
        for (int coarse = s->level->nodes - !(run.halved || grids > 1);
             coarse > (s->quadrature == PINT_LOBATTO); coarse--) {
            for (int l = 1; l < s->levels; l++)
                s->level[l].nodes = coarse;
            PINT_TRY(try_sweeps(t, run));
        }
    return PINT_OK;
}

static pint_status try_variants(tuner *t, int64_t steps) {
    const pint_tune_options *o = t->options;
    pint_pysdc_run run = t->fixed;
    pint_sdc_setting *s = &run.setting;
    s->block_steps = steps;
    const bool always_halved = o->coarsen_space && strchr(o->coarsen_space, '2');
    for (int halved = always_halved || (o->coarsen_space && allows(o->coarsen_space, "auto"));
         halved >= always_halved && allows(o->variant, "pfasst") &&
         (!o->block_steps || steps == pint_min(o->block_steps, o->steps));
         halved--) {
        run.halved = halved;
        PINT_TRY(try_levels(t, run));
    }
    run.halved = false;
    s->levels = 1;
    for (s->variant = PINT_JACOBI; s->variant <= (steps > 1 ? PINT_GAUSS_SEIDEL : PINT_JACOBI);
         s->variant++)
        PINT_TRY(try_sweeps(t, run));
    return PINT_OK;
}

/* Lists are checked against the deepest hierarchy that the search may try. */
static pint_status parse_fixed(tuner *t, const char *nodes) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    pint_pfasst_options fixed = PINT_SDC_PART_OF(*o);
    const pint_given_levels *given = &p->spectrum->given;
    const bool listed = strchr(nodes, ',');
    fixed.nodes = nodes;
    fixed.block_steps = 1;
    for (int l = 0; !listed && allows(o->variant, "pfasst") &&
                    l < pint_max(1, pint_max(given->transfer_count, given->coarse_count));
         l++)
        fixed.nodes = pint_text(&p->arena, "%s,%s", fixed.nodes, nodes);
    fixed.coarsen_space = o->coarsen_space && strchr(fixed.nodes, ',') ? "2" : NULL;
    pint_report *discarded = pint_report_new("");
    pint_status status = discarded ? pint_sdc_parse(&fixed, p->spectrum, &p->run, discarded,
                                                    &t->fixed.setting, p->error)
                                   : pint_no_memory(p->error);
    if (status == PINT_OK)
        status = pint_parse_control(t->shared, 2, discarded, &t->fixed.control, p->error);
    pint_report_free(discarded);
    for (int l = 0; l < PINT_SDC_LEVELS; l++)
        t->fixed.setting.level[l].matrix = NULL;
    return status;
}

/* With --method, the fewest nodes that have its order. */
static pint_status read_setting(tuner *t) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    const bool by_method = o->method || o->methods;
    if (by_method && o->nodes)
        return pint_bad_usage(p->error, "--nodes and --method both set the accuracy; give one");
    if (o->processors < pint_max(1, o->block_steps) || o->processors > INT32_MAX)
        return pint_bad_usage(
            p->error, "give --processors, the number in the time direction, from %.0f to %d",
            fmax(1, (double)o->block_steps), INT32_MAX);
    pint_timing timing = PINT_TIMING_OF(*o);
    timing.tol = 0;
    PINT_TRY(pint_begin_timing(
        p, timing, by_method ? 0 : PINT_NO_METHOD | PINT_FOLLOWS_RUN | PINT_ALLOW_FORMS));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    const char *nodes = o->nodes ? o->nodes : "3";
    if (by_method) {
        const int lost = 1 + (o->quadrature && allows(o->quadrature, "lobatto")) -
                         (o->quadrature && allows(o->quadrature, "gauss"));
        nodes = pint_text(&p->arena, "%d", (p->timing.methods[0]->order + 1 + lost) / 2);
    }
    PINT_TRY(parse_fixed(t, nodes));
    t->fixed.dt = p->timing.dt;
    t->fixed.max_iterations = o->max_iterations ? o->max_iterations : 100;
    t->message = o->message_cost;
    if (o->cost)
        PINT_TRY(pint_parse_real("--cost", o->cost, &t->solve, p->error));
    PINT_TRY(pint_positive("--cost", &t->solve, 1, p->error));
    PINT_TRY(pint_positive("--message-cost", &t->message, 0.1 * t->solve, p->error));
    PINT_TRY(pint_parse_level_costs(o->level_cost, p->report, t->level_cost, p->error));
    pint_put_count(&p->report->input, "processors", (double)o->processors);
    pint_put_number(&p->report->input, "message_cost", t->message);
    return PINT_OK;
}

/* The residual of u(0) at every node; this also shows any fault of the options. */
static pint_status first_residual(const tuner *t, const pint_spectrum *problem, double *residual) {
    pint_pysdc_run run = t->fixed;
    run.setting.variant = PINT_JACOBI;
    run.setting.levels = 1;
    run.setting.block_steps = 1;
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
    t->fixed.tol = o->tol > 0 ? o->tol * first : o->abs_tol;
    PINT_TRY(pint_positive("--abs-tol", &t->fixed.tol, 1e-10, p->error));
    p->timing.tol = t->fixed.tol;
    pint_put_number(&p->report->input, "tol", o->tol > 0 ? o->tol : NAN);
    pint_put_number(&p->report->input, "abs_tol", t->fixed.tol);
    const pint_spectrum *s = p->spectrum;
    /* A large matrix is screened by its modes, as if all of it were implicit. */
    const bool large = pint_unprojected(s)->large;
    if ((!large && (s->count <= LARGE_SAMPLE_MODES || s->range_factor > 1)) ||
        s->given.transfer_count || s->given.coarse_count || first == 0 ||
        (s->source.explicit_part && !large) || (t->fixed.setting.imex && s->source.model))
        return PINT_OK;
    pint_scan scan = pint_quiet_scan(p, NULL, NULL);
    scan.spectrum = large ? &t->eigenvalues : s;
    PINT_TRY(pint_pick_representatives(&p->arena, &scan, LARGE_SAMPLE_MODES / 4, sample, p->error));
    sample->scaled = s->scaled;
    t->screen = sample;
    PINT_TRY(first_residual(t, sample, &t->screen_tol));
    t->screen_tol *= t->fixed.tol / first;
    return PINT_OK;
}

static pint_status confirm(tuner *t, shortlist *list) {
    const shortlist screened = *list;
    list->count = 0;
    t->confirming = true;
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
    const pint_forecast_options o = options_of(t, record->arena, &c->run);
    const int over_nodes = c->run.over_nodes ? s->level->nodes : 1;
    pint_put_text(record, "solver", t->program->name);
    pint_put_text(record, "variant", o.variant);
    pint_put_text(record, "nodes", o.nodes);
    pint_put_text(record, "sweeper", o.sweeper);
    if (strchr(o.sweeps_by_level, ','))
        pint_put_text(record, "sweeps", o.sweeps_by_level);
    else
        pint_put_count(record, "sweeps", s->level->sweeps);
    pint_put_text(record, "predict", o.predict);
    pint_put_count(record, "block_steps", (double)s->block_steps);
    pint_put_count(record, "node_processors", over_nodes);
    if (t->options->coarsen_space)
        pint_put_text(record, "coarsen_space", c->run.halved ? o.coarsen_space : "1");
    const pint_answer answer = answer_of(c);
    pint_put_answer(t->p, &answer, record);
    pint_put_number(record, "speedup", sequential / c->time);
    double sizes[PINT_SDC_LEVELS];
    find_sizes(t, &c->run, sizes);
    pint_put_number(record, "time", c->time);
    pint_put_number(record, "sequential_time", sequential);
    pint_put_number(record, "states_per_rank", pint_pysdc_states(s, sizes));
    pint_put_number(record, "efficiency",
                    sequential / c->time / (double)s->block_steps / over_nodes);
}

static pint_status conclude(const tuner *t) {
    pint_prediction *p = t->p;
    const pint_tune_options *o = t->options;
    const shortlist *list = t->parallel.count ? &t->parallel : &t->serial;
    if (list->count == 0)
        return pint_bad_data(p->error,
                             "no setting converges on every mode and reaches the tolerance in %d "
                             "iterations; take more "
                             "--steps, raise --abs-tol, or check the sign (--negate)",
                             (int)t->fixed.max_iterations);
    const double sequential = t->serial.count ? t->serial.best[0].time : NAN;
    const bool free = !o->variant && !(o->nodes && strchr(o->nodes, ',')) && o->block_steps <= 1;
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
                  "In blocks of %s the best setting %s. The iterations are %s, and the "
                  "speed-ups are estimates.",
                  pint_counted(&p->arena, (double)best->run.setting.block_steps, "step"),
                  t->serial.count
                      ? pint_text(&p->arena, "should be %s times as fast as the best plain SDC",
                                  pint_short(sequential / best->time))
                      : "should converge, where plain SDC with these options does not",
                  t->every_block ? "the most of any block"
                                 : "those of the first block, as the whole run is too long to "
                                   "follow for each setting");
    pint_add_snippet(p->report, PINT_PYTHON,
                     pint_pysdc_description(&p->arena, &best->run, p->spectrum));
    pint_picture_begin(p->report, "The best settings for pySDC", "steps in a block",
                       "speed-up over plain SDC", PINT_LOG_X);
    pint_picture_rows(p->report, "block_steps", "speedup", PINT_DOTS);
    pint_picture_curve(p->report, "Chosen", PINT_CHOSEN);
    pint_picture_point(p->report, (double)best->run.setting.block_steps, sequential / best->time);
    return PINT_OK;
}

/* Short blocks are cheap to count, and then cut the long ones short. */
static pint_status search(tuner *t) {
    const pint_tune_options *o = t->options;
    const int64_t widest = pint_min(
        o->block_steps ? o->block_steps : pint_min(o->processors, MOST_BLOCK_STEPS), o->steps);
    const int64_t shared = o->processors / t->fixed.setting.level->nodes;
    for (int64_t steps = 1; steps < 2 * widest; steps *= 2) {
        PINT_TRY(
            pint_report_progress(&t->p->quiet, (double)steps / 2 / (double)widest, t->p->error));
        if (shared > steps / 2 && shared < pint_min(steps, widest))
            PINT_TRY(try_variants(t, shared));
        PINT_TRY(try_variants(t, pint_min(steps, widest)));
    }
    return PINT_OK;
}

static pint_status search_and_confirm(tuner *t) {
    t->confirming = false;
    t->serial.count = 0;
    PINT_TRY(search(t));
    PINT_TRY(confirm(t, &t->serial));
    return confirm(t, &t->parallel);
}

pint_status pint_tune_pysdc(pint_prediction *p, const pint_program *self,
                            const pint_tune_options *options, const pint_forecast_options *shared) {
    tuner t = {.p = p, .program = self, .options = options, .shared = shared};
    pint_spectrum sample;
    if (p->spectrum && pint_changes(p->spectrum))
        return pint_bad_usage(p->error, "pySDC is tuned only for a linear problem with equal steps "
                                        "and constant coefficients");
    PINT_TRY(read_setting(&t));
    const pint_spectrum *given = p->spectrum;
    if (!given->given.transfer_count && !given->given.coarse_count && !given->source.explicit_part)
        PINT_TRY(pint_project_for_search(p));
    if (t.options->coarsen_space)
        PINT_TRY(pint_parse_halvings(
            &p->arena, p->spectrum,
            allows(t.options->coarsen_space, "auto") ? "2" : t.options->coarsen_space, 2,
            &(uint32_t){0}, p->error));
    t.every_block = (double)unknowns_of(p->spectrum) * (double)options->steps <= MOST_FOLLOWED;
    t.iterations =
        PINT_NEW(&p->arena, int,
                 t.every_block ? options->steps : pint_min(options->steps, options->processors));
    PINT_TRY(pint_recall_eigenvalues(&p->arena, p->spectrum, &p->quiet, &t.eigenvalues, p->error));
    t.eigenvalues.has_rival = false;
    PINT_TRY(t.iterations ? choose_screen(&t, &sample) : pint_no_memory(p->error));
    PINT_TRY(search_and_confirm(&t));
    /* The modes know nothing of an explicit part, nor of growth that passes. */
    if (t.screen != p->spectrum && pint_unprojected(p->spectrum)->large && !t.parallel.count) {
        t.screen = p->spectrum;
        PINT_TRY(search_and_confirm(&t));
    }
    return conclude(&t);
}
