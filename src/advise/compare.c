/* `compare`: each method's own prediction, put under one cost model (docs/compare.md). */
#include "command/contest.h"
#include "core/names.h"
#include "report/picture.h"
#include "spectrum/tiers.h"

#include <pintbound/compare.h>
#include <string.h>

static void rank_rows(pint_report *report) {
    for (size_t i = 1; i < report->row_count; i++)
        for (size_t k = i; k > 0 && fmax(-1, pint_get_number(report->rows[k], "speedup")) >
                                        fmax(-1, pint_get_number(report->rows[k - 1], "speedup"));
             k--) {
            pint_record *former = report->rows[k];
            report->rows[k] = report->rows[k - 1];
            report->rows[k - 1] = former;
        }
}

static pint_status put_row(pint_contest *c, const char *name, pint_status status) {
    if (c->system && status == PINT_BAD_DATA)
        return pint_bad_data(c->p->error, "%s", c->refusal.message);
    if (status == PINT_OK && !isfinite(c->time))
        status = pint_bad_usage(&c->refusal,
                                "it is not shown to reach --tol here; its own command says more");
    if (status != PINT_OK && status != PINT_BAD_USAGE && status != PINT_BAD_DATA)
        return pint_fail(c->p->error, status, "%s", c->refusal.message);
    const bool applies = status == PINT_OK;
    const pint_report *own = applies ? c->own : NULL;
    pint_record *row = pint_add_row(c->p->report);
    pint_put_text(row, "solver", name);
    pint_put_flag(row, "applies", applies);
    pint_put_count(row, "iterations", applies ? c->iterations : NAN);
    pint_put_number(row, "speedup", applies ? c->sequential / c->time : NAN);
    pint_put_number(row, "factor", pint_report_number(own, c->answer, "factor"));
    pint_put_text(row, "standing", pint_report_text(own, c->answer, "standing"));
    pint_put_text(row, "norm", pint_report_text(own, c->answer, "norm"));
    pint_put_text(row, "parameters", applies ? c->parameters : NULL);
    pint_put_text(row, "reason", applies ? NULL : c->refusal.message);
    return PINT_OK;
}

static pint_status add_row(pint_contest c, const char *name,
                           pint_status (*assess)(pint_contest *)) {
    const pint_status status = put_row(&c, name, assess(&c));
    pint_report_free(c.own);
    return status;
}

static void name_the_best(pint_prediction *p) {
    pint_report *report = p->report;
    const double speedup = pint_report_number(report, 0, "speedup");
    pint_put_text(&report->summary, "solver",
                  speedup > 1 ? pint_report_text(report, 0, "solver") : "sequential");
    pint_put_number(&report->summary, "speedup", speedup > 1 ? speedup : 1);
    pint_answer answer = {.subject = "A method that beats sequential stepping",
                          .factor = NAN,
                          .iterations = NAN,
                          .next =
                              "try more --processors, or `pintbound tune` with --coarse-methods"};
    if (speedup > 1) {
        answer.subject =
            pint_text(&p->arena, "The fastest, %s with a speed-up of %s,",
                      pint_report_text(report, 0, "solver"), pint_rounded(speedup, 3).text);
        answer.factor = pint_report_number(report, 0, "factor");
        answer.iterations = pint_report_number(report, 0, "iterations");
        answer.direct = answer.met = isnan(answer.factor);
        answer.norm = pint_report_text(report, 0, "norm");
        answer.bound =
            strcmp(pint_or_empty(pint_report_text(report, 0, "standing")), "proven") == 0;
    }
    pint_give_answer(p, &answer);
}

static void draw(pint_report *report) {
    int ranked = 0;
    while (!isnan(pint_report_number(report, ranked, "speedup")))
        ranked++;
    pint_picture_begin(report, "The methods that apply, by their estimated speed-up",
                       "speed-up over sequential stepping", "", 0);
    pint_picture_curve(report, "Estimate", PINT_BARS);
    pint_picture_tick(report, 1, "sequential");
    pint_picture_point(report, 1, 0);
    for (int i = 1; i <= ranked; i++) {
        pint_picture_tick(report, 1, pint_or_empty(pint_report_text(report, ranked - i, "solver")));
        pint_picture_point(report, pint_report_number(report, ranked - i, "speedup"), i);
    }
    const double best = pint_get_number(&report->summary, "speedup");
    pint_picture_mark(report, "Fastest", best, best > 1 ? ranked : 0);
}

static pint_status refuse_system(pint_contest *c) {
    return pint_bad_usage(&c->refusal, "its prediction needs a linear problem");
}

static pint_status open_timing(pint_prediction *p, const pint_compare_options *o) {
    if (!o->system && !o->nonlinearity)
        return pint_begin_timing(p, PINT_TIMING_OF(*o), PINT_ALLOW_FORMS);
    if (p->spectrum || o->coarsen_space || o->message_cost != 0)
        return pint_bad_usage(p->error,
                              "--system is the whole problem, and its messages are taken as free; "
                              "leave out the spectrum, --coarsen-space and --message-cost");
    p->timing = PINT_TIMING_OF(*o);
    p->timing.run = &p->run;
    p->timing.method = o->method || o->methods ? o->method : "explicit-midpoint";
    pint_put_text(&p->report->input, "system", o->system);
    return pint_timing_open(&p->timing, NULL, 0, p->report, p->error);
}

/* The contest counts in linear solves of the finest level. */
static pint_status read_costs(const pint_compare_options *options, pint_contest *c) {
    pint_prediction *p = c->p;
    const double solves = c->machine.step[0];
    double step = options->cost;
    if (c->system && (options->level_cost || options->coarse_methods))
        return pint_bad_usage(p->error, "a --system is ranked by averaging alone; leave out %s",
                              options->level_cost ? "--level-cost" : "--coarse-methods");
    PINT_TRY(pint_positive("--cost", &step, solves, p->error));
    PINT_TRY(pint_positive("--message-cost", &c->machine.message, 0.1 * step, p->error));
    PINT_TRY(pint_parse_level_costs(options->level_cost, p->report, c->level_cost, p->error));
    pint_put_number(&p->report->input, "message_cost", c->system ? NAN : c->machine.message);
    c->machine.message *= solves / (step * c->level_cost[0]);
    for (int l = PINT_MAX_LEVELS - 1; l >= 0; l--)
        c->level_cost[l] /= c->level_cost[0];
    c->coarse_methods = options->coarse_methods;
    return PINT_OK;
}

static pint_status predict(pint_prediction *p, const void *given) {
    const pint_compare_options *options = given;
    PINT_TRY(open_timing(p, options));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    if (options->processors < 1 || options->processors > INT32_MAX)
        return pint_bad_usage(p->error, "give --processors, from 1 to %d", INT32_MAX);
    const double cost = pint_method_cost(p->timing.methods[0]);
    pint_contest c = {.p = p,
                      .machine = {options->processors, {cost}, options->message_cost},
                      .steps = (double)p->timing.steps,
                      .dt = p->spectrum && p->spectrum->scaled ? 0 : p->timing.dt,
                      .system = options->system,
                      .nonlinearity = options->nonlinearity,
                      .run = p->quiet,
                      .iterations = 1,
                      .coarsen_space = options->coarsen_space,
                      .answer = PINT_SUMMARY,
                      .sequential = (double)p->timing.steps * cost};
    PINT_TRY(read_costs(options, &c));
    pint_put_count(&p->report->input, "processors", (double)options->processors);
    if (options->coarsen_space) {
        PINT_TRY(pint_parse_halvings(
            &p->arena, p->spectrum,
            pint_same_name(options->coarsen_space, "auto") ? "2" : options->coarsen_space, 2,
            &(uint32_t){0}, p->error));
        pint_put_text(&p->report->input, "coarsen_space", options->coarsen_space);
    }
    if (p->spectrum)
        PINT_TRY(pint_check_fine_stepper(p, &c.fine));
    for (const pint_command *const *method = pint_commands; *method; method++)
        for (const pint_contender *entry = (*method)->advice.contenders; entry && entry->name;
             entry++)
            if (c.system || entry->domain != PINT_FOR_SYSTEMS)
                PINT_TRY(add_row(c, entry->name,
                                 c.system && entry->domain == PINT_FOR_LINEAR ? refuse_system
                                                                              : entry->assess));
    rank_rows(p->report);
    name_the_best(p);
    draw(p->report);
    pint_note(p->report,
              "The speed-ups are estimates, all over sequential stepping with --method. Only "
              "methods that are stable, and about as accurate as that, are ranked.");
    return PINT_OK;
}

#define FIELD(name) offsetof(pint_compare_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_compare_options),
    PINT_METHOD_OPTION(pint_compare_options, "NAME"),
    PINT_SYSTEM_OPTIONS(pint_compare_options),
    {"processors", "P", PINT_OPTION_COUNT, FIELD(processors),
     .help = "Processors in the time direction"},
    {"message-cost", "X", PINT_OPTION_POSITIVE, FIELD(message_cost),
     .help = "Time of one message, in the same unit as --cost", .fallback = "a tenth of a step"},
    {"cost", "X", PINT_OPTION_POSITIVE, FIELD(cost), .help = "Measured time of one step",
     .fallback = "its linear solves"},
    PINT_LEVEL_COST_OPTION(pint_compare_options),
    {"coarse-methods", "LIST", PINT_OPTION_STEPPERS, FIELD(coarse_methods),
     .help = "For MGRIT and Parareal, as in tune"},
    {"coarsen-space", "LIST|auto", PINT_OPTION_TEXT, FIELD(coarsen_space),
     .help = "For the multilevel methods: 1, or 2 to halve the grid of a --model below that level; "
             "auto searches",
     .fallback = "1", .choices = "auto"},
    {0}};

static const pint_key keys[] = {
    {"solver", "Solver", "The method"},
    {"applies", "Ranked", "Whether it is stable and accurate enough here"},
    PINT_SPEEDUP_KEY,
    PINT_ANSWER_KEYS,
    {"parameters", "Parameters", "Its best options"},
    {"reason", "Reason", "Why it is not ranked"},
    {0}};

const pint_command pint_compare_command = {
    .name = "compare",
    .summary = "Rank every method on one problem.",
    .example = "--model heat:n=15 --t-end 1 --steps 512 --processors 32",
    .takes = PINT_MAY_TAKE_SPECTRUM | PINT_TAKES_MATRICES | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_compare_options),
    .keys = keys,
    .emphasis = {.topic = "Parallel-in-time methods by their estimated speed-up",
                 .shown = "solver speedup iterations parameters factor standing",
                 .figure = "speedup",
                 .footnote = "reason"},
    .predict = predict};

pint_status pint_compare(const pint_spectrum *spectrum, const pint_compare_options *options,
                         const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_compare_command, spectrum, options, run, report, error);
}
