/* `plan`: for each total, the split between space and time on which `tune` finds the least time. */
#include "advise/forecast.h"
#include "advise/sheet.h"
#include "advise/step_cost.h"
#include "advise/tune_options.h"
#include "command/machine.h"
#include "core/host.h"
#include "core/names.h"
#include "read/scaling_file.h"
#include "spectrum/large.h"

#include <stdlib.h>

enum { MOST_SPLITS = 256 };

typedef struct planner {
    pint_prediction *p;
    pint_plan_options o;
    pint_scaling scaling;
    pint_measurement lone;
    double unit;       /* what `tune` charges for a fine step, or for a solve of pySDC */
    double sequential; /* the time of the whole run on one processor, in steps of that */
    pint_sheet sheet;
} planner;

static int rising(const void *a, const void *b) {
    const int64_t one = *(const int64_t *)a;
    const int64_t other = *(const int64_t *)b;
    return (one > other) - (one < other);
}

static pint_status read_totals(planner *n) {
    pint_prediction *p = n->p;
    pint_strings list;
    int64_t totals[PINT_MAX_LIST];
    if (!n->o.processors)
        return pint_bad_usage(p->error,
                              "give --processors, the totals to compare, as in 64,256,1024");
    PINT_TRY(pint_parse_list(&p->arena, "--processors", n->o.processors, NULL, &list, p->error));
    for (size_t i = 0; i < list.count; i++)
        PINT_TRY(
            pint_parse_count("--processors", list.items[i], 1, INT32_MAX, &totals[i], p->error));
    qsort(totals, list.count, sizeof *totals, rising);
    n->sheet.totals = PINT_NEW(&p->arena, pint_total, list.count);
    for (size_t i = 0; n->sheet.totals && i < list.count; i++)
        if (i == 0 || totals[i] > totals[i - 1])
            n->sheet.totals[n->sheet.count++].processors = totals[i];
    pint_put_text(&p->report->input, "processors", n->o.processors);
    return n->sheet.totals ? PINT_OK : pint_no_memory(p->error);
}

/* `tune` counts in its own unit, in which a fine step takes `seconds`. */
static pint_status tune_on(const planner *n, int64_t in_time, double seconds,
                           pint_report **report) {
    pint_tune_options o = n->o.tune;
    o.size = sizeof o;
    o.processors = in_time;
    o.message_cost *= n->unit / seconds;
    return pint_tune(n->p->spectrum, &o, &n->p->quiet, report, n->p->error);
}

/* The first tuning also shows any fault of the options. */
static pint_status open_run(planner *n, const char **coarsen) {
    pint_prediction *p = n->p;
    const pint_tune_options *o = &n->o.tune;
    pint_report *report = NULL;
    const bool by_nodes = o->solver && pint_option_is_taken(o->solver, "nodes");
    pint_timing timing = PINT_TIMING_OF(*o);
    timing.tol = 0;
    if (!p->spectrum)
        return pint_bad_usage(p->error, "give the problem: one of " PINT_SOURCES);
    p->timing = timing;
    p->timing.run = &p->run;
    PINT_TRY(
        pint_timing_open(&p->timing, p->spectrum,
                         PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS | (by_nodes ? PINT_NO_METHOD : 0),
                         p->report, p->error));
    n->unit = by_nodes ? 1 : pint_method_cost(p->timing.methods[0]);
    if (o->cost)
        PINT_TRY(pint_parse_real("--cost", pint_split(&p->arena, o->cost, ',').items[0], &n->unit,
                                 p->error));
    const int64_t most = n->sheet.totals[n->sheet.count - 1].processors;
    PINT_TRY(tune_on(n, n->o.measure_cost || o->block_steps ? most : 1, n->unit, &report));
    n->sequential = pint_get_number(&report->summary, "sequential_time") / n->unit;
    n->sheet.sequential_states =
        by_nodes ? pint_get_number(&report->summary, "states_per_rank") : 2;
    *coarsen = pint_text(&p->arena, "%s",
                         pint_or_empty(pint_report_text(report, PINT_SUMMARY, "coarsen")));
    pint_put_number(&p->report->input, "tol", pint_get_number(&report->input, "tol"));
    pint_report_free(report);
    return isnan(n->sequential)
               ? pint_bad_data(p->error, "no sequential run converges, so there is "
                                         "nothing to plan against; take more --steps")
               : PINT_OK;
}

static pint_status read_costs(planner *n, const char **source) {
    pint_prediction *p = n->p;
    pint_plan_options *o = &n->o;
    pint_strings warnings = {0};
    n->lone.processors = 1;
    n->scaling = (pint_scaling){&n->lone, 1};
    if ((o->space_scaling || o->tune.cost) + (o->log != NULL) + (o->measure_cost != 0) != 1)
        return pint_bad_usage(p->error,
                              "the seconds of a step come from one source: give --cost or "
                              "--space-scaling, or else the --log of a pilot run");
    if (o->pilot_processors && !o->log)
        return pint_bad_usage(p->error, "--pilot-processors goes with --log; leave it out");
    if (o->measure_cost &&
        (!p->spectrum || !p->spectrum->given.function_count || o->tune.level_cost))
        return pint_bad_usage(p->error,
                              "--measure-cost times a --step on each level; give one, and "
                              "no --level-cost");
    if (o->log)
        return pint_cost_from_log(p, o, &n->lone.seconds, source);
    if (!o->space_scaling)
        return PINT_OK;
    PINT_TRY(pint_read_scaling(&p->arena, o->space_scaling,
                               p->spectrum ? &p->spectrum->source : NULL, &p->run, &n->scaling,
                               &warnings, p->error));
    pint_add_remarks(p->report, &warnings, NULL);
    pint_put_text(&p->report->input, "space_scaling", o->space_scaling);
    if ((double)n->sheet.totals->processors < n->scaling.rows->processors)
        return pint_bad_usage(p->error,
                              "--space-scaling starts at %d processors, so nothing is known of "
                              "%d; leave that total out",
                              (int)n->scaling.rows->processors, (int)n->sheet.totals->processors);
    return PINT_OK;
}

/* Those that were measured, and the total's divisors between them. */
static size_t list_splits(const planner *n, int64_t total, int64_t *in_space) {
    size_t count = 0;
    for (size_t i = 0; i < n->scaling.count && count < MOST_SPLITS / 2; i++)
        if (n->scaling.rows[i].processors <= (double)total)
            in_space[count++] = (int64_t)n->scaling.rows[i].processors;
    for (int64_t d = 1; d * d <= total && count + 2 <= MOST_SPLITS; d++)
        for (int k = 0; total % d == 0 && k < 2; k++) {
            const int64_t own = k ? total / d : d;
            if (isfinite(pint_seconds_on(&n->scaling, (double)own)))
                in_space[count++] = own;
        }
    qsort(in_space, count, sizeof *in_space, rising);
    return count;
}

static pint_status try_split(const planner *n, int64_t in_space, pint_total *t) {
    const double step = pint_seconds_on(&n->scaling, (double)in_space);
    pint_split_of_total own = {in_space, .in_time = t->processors / in_space};
    /* No run beats a perfect speed-up, nor one on more processors at slower steps. */
    if (own.in_time < pint_max(2, n->o.tune.block_steps) ||
        n->sequential * step / (double)own.in_time >= t->best.seconds)
        return PINT_OK;
    PINT_TRY(tune_on(n, own.in_time, step, &own.tuned));
    own.seconds = pint_get_number(&own.tuned->summary, "time") * step / n->unit;
    const bool gains = own.seconds < t->best.seconds * (1 - 1e-9);
    pint_report_free(gains ? t->best.tuned : own.tuned);
    t->best = gains ? own : t->best;
    return PINT_OK;
}

static pint_status plan_total(const planner *n, pint_total *t) {
    int64_t in_space[MOST_SPLITS];
    const size_t count = list_splits(n, t->processors, in_space);
    t->alone.seconds = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double seconds = n->sequential * pint_seconds_on(&n->scaling, (double)in_space[i]);
        if (seconds < t->alone.seconds)
            t->alone = (pint_split_of_total){in_space[i], 1, .seconds = seconds};
    }
    t->best = t->alone;
    for (size_t i = 0; i < count && in_space[i] <= t->alone.in_space; i++)
        if (i == 0 || in_space[i] > in_space[i - 1])
            PINT_TRY(try_split(n, in_space[i], t));
    return PINT_OK;
}

static double state_bytes_of(const planner *n) {
    const pint_spectrum *s = n->p->spectrum;
    const bool on_grid = s->source.model || s->pencil.matrix.order || pint_holds_steps(s);
    bool is_complex = s->pencil.matrix.order ? pint_pencil_is_complex(s) : !on_grid && s->im;
    double unknowns = s->kind == PINT_REGION || s->kind == PINT_BOX ? NAN : (double)s->count;
    if (s->pencil.matrix.order)
        unknowns = (double)((int64_t)s->pencil.matrix.order << pint_is_second_order(s));
    is_complex |= s->given.function_count && s->given.functions->is_complex;
    return n->o.state_bytes > 0 ? n->o.state_bytes
                                : ldexp(unknowns, 3 + is_complex + pint_is_paired(&n->p->timing));
}

static const char *assumptions(const planner *n, const char *source) {
    pint_arena *arena = &n->p->arena;
    const pint_tune_options *o = &n->o.tune;
    const char *unit =
        o->solver && pint_option_is_taken(o->solver, "nodes") ? "solve" : "fine step";
    return pint_text(
        arena, "%s%s, and %s for a message",
        n->o.space_scaling
            ? "the measured scaling of one step in space"
            : pint_text(arena, "%s s for a %s, %s", pint_short(n->lone.seconds), unit, source),
        o->level_cost ? pint_text(arena, ", times %s on the levels", o->level_cost) : "",
        o->message_cost > 0 ? pint_text(arena, "%s s", pint_short(o->message_cost))
                            : "a tenth of a step");
}

static pint_status make_plan(planner *n) {
    pint_prediction *p = n->p;
    const pint_program *program = NULL;
    const char *source = "as measured";
    const char *coarsen = NULL;
    if (n->o.tune.processors || n->o.tune.steppers)
        return pint_bad_usage(p->error, "plan has its own `processors`, and writes no `steppers`");
    PINT_TRY(read_totals(n));
    PINT_TRY(read_costs(n, &source));
    if (n->o.tune.solver)
        PINT_TRY(pint_choose_program(n->o.tune.solver, &program, p->error));
    PINT_TRY(open_run(n, &coarsen));
    if (n->o.measure_cost)
        PINT_TRY(pint_measure_cost(p, &n->o, coarsen, &n->lone.seconds));
    else if (!n->o.log)
        n->lone.seconds = n->unit;
    pint_put_text(&p->report->input, "solver", program ? program->name : NULL);
    pint_put_text(&p->report->input, "level_cost", n->o.tune.level_cost);
    pint_put_number(&p->report->input, "cost", n->o.space_scaling ? NAN : n->lone.seconds);
    pint_put_number(&p->report->input, "message_cost",
                    n->o.tune.message_cost > 0 ? n->o.tune.message_cost : NAN);
    for (size_t i = 0; i < n->sheet.count; i++) {
        PINT_TRY(pint_report_progress(&p->run, (double)i / (double)n->sheet.count, p->error));
        PINT_TRY(plan_total(n, &n->sheet.totals[i]));
    }
    n->sheet.state_bytes = state_bytes_of(n);
    n->sheet.solver = program ? program->title : NULL;
    n->sheet.costs = assumptions(n, source);
    pint_write_sheet(p, &n->sheet);
    return PINT_OK;
}

static pint_status predict(pint_prediction *p, const void *given) {
    planner n = {p, .o = *(const pint_plan_options *)given};
    const pint_status status = make_plan(&n);
    for (size_t i = 0; i < n.sheet.count; i++)
        pint_report_free(n.sheet.totals[i].best.tuned);
    return status;
}

#define OWN(name) offsetof(pint_plan_options, name)

static const pint_option own_options[] = {
    {"processors", "LIST", PINT_OPTION_TEXT, OWN(processors),
     .help = "The totals to compare, in space and time together"},
    {"space-scaling", "FILE", PINT_OPTION_FILES, OWN(space_scaling),
     .help = "Two columns: processors in space, and the seconds of one fine step on them",
     .fallback = "one processor"},
    {"log", "FILE", PINT_OPTION_FILES, OWN(log), .no_table = true,
     .help = "A pilot run, whose wall time gives the cost of a step"},
    {"pilot-processors", "P", PINT_OPTION_COUNT, OWN(pilot_processors),
     .help = "The ranks in time of that run", .fallback = "as it states, or else 1"},
    {"measure-cost", NULL, PINT_OPTION_FLAG, OWN(measure_cost), .in_memory = true,
     .help = "Time --step on each level, for the costs"},
    {"state-bytes", "N", PINT_OPTION_POSITIVE, OWN(state_bytes),
     .help = "The size of one state vector", .fallback = "from the problem"},
    PINT_TUNE_OPTIONS(pint_plan_options, tune.),
    {0}};

static const pint_key keys[] = {
    {"processors", "Cores", "The total"},
    {"in_space", "In space", "The processors that share one state"},
    {"in_time", "In time", "Those in the time direction; 1 where space alone is fastest"},
    PINT_SETTING_KEYS,
    {"iterations", "Iterations", "As tune counts them"},
    {"seconds", "Seconds", "The wall time"},
    {"wall_time", "Wall time", "The same in hours and minutes"},
    {"core_hours", "Core-hours", "The total times the wall time"},
    {"sequential_seconds", "Space alone", "The best time in space alone, on at most as many"},
    {"speedup", "Speed-up", "Over that"},
    {"bytes_per_rank", "Bytes", "Of the state vectors that the fullest rank holds"},
    {"memory", "Memory per rank", "The same with a unit"},
    {"standing", "Standing", "Always an estimate"},
    {"pays_from", "Pays from", "The least total on which parallelism in time gains"},
    {"saturates_at", "Saturates at", "The total after which a doubling saves less than a tenth"},
    {0}};

const pint_command pint_plan_command = {
    .name = "plan",
    .summary = "Estimate wall time, core-hours and memory for an allocation.",
    .example = "--model heat:n=15 --t-end 1 --steps 1024 --cost 2 --processors 16,64",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_MATRICES | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_plan_options),
    .keys = keys,
    .emphasis = {.topic = "Estimated time and cost of a run",
                 .shown = "processors in_space in_time wall_time core_hours speedup memory coarsen "
                          "nodes iterations",
                 .figure = "seconds"},
    .predict = predict};

pint_status pint_plan(const pint_spectrum *spectrum, const pint_plan_options *options,
                      const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_plan_command, spectrum, options, run, report, error);
}
