/* `forecast`: its options, and the report. The run itself is followed by the method. */
#include "advise/forecast.h"

#include "command/demand.h"
#include "command/values.h"
#include "core/names.h"
#include "core/number_text.h"
#include "read/memory.h"
#include "report/picture.h"
#include "spectrum/steady.h"

#include <string.h>

const pint_option *pint_forecast_option(const char *name) {
    for (const pint_option *option = pint_forecast_command.options; option->name; option++)
        if (strcmp(option->name, name) == 0)
            return option;
    return NULL;
}

/* Whether the user has settled what this option would. */
static bool is_overridden(const pint_prediction *p, const pint_forecast_options *given,
                          const char *name) {
    if (p->spectrum && p->spectrum->changes.times &&
        (strcmp(name, "steps") == 0 || strcmp(name, "dt") == 0 || strcmp(name, "t-end") == 0))
        return true;
    if (strcmp(name, "dt") == 0 || strcmp(name, "t-end") == 0)
        return given->dt > 0 || given->t_end > 0 || (p->spectrum && pint_holds_dt(p->spectrum));
    if (strcmp(name, "tol") == 0 || strcmp(name, "abs-tol") == 0)
        return given->tol > 0 || given->abs_tol > 0;
    if (strcmp(name, "coarsen-space") == 0 || strstr(name, "-order"))
        return !p->spectrum || !p->spectrum->source.model ||
               pint_option_is_set(pint_forecast_option(name), given) ||
               (given->coarsen_space && !strchr(given->coarsen_space, '2'));
    if (strcmp(name, "sweeps") == 0 && given->sweeps)
        return true;
    if (strcmp(name, "nodes") == 0 || strcmp(name, "variant") == 0)
        return pint_option_is_set(pint_forecast_option(name), given) ||
               (given->nodes && strchr(given->nodes, ','));
    return pint_option_is_set(pint_forecast_option(name), given);
}

/* With --times, unequal steps are modelled, and the log's must be as many. */
static pint_status match_times(pint_prediction *p, pint_log *log) {
    size_t kept = 0;
    for (size_t i = 0; i < log->unmodelled.count; i++)
        if (!pint_starts_with(log->unmodelled.items[i], PINT_UNEQUAL_STEPS))
            log->unmodelled.items[kept++] = log->unmodelled.items[i];
    log->unmodelled.count = kept;
    for (const pint_log_setting *s = log->settings; s < log->settings + log->setting_count; s++) {
        double steps = 0;
        if (strcmp(s->option, "steps") == 0 &&
            pint_parse_real("", s->value, &steps, NULL) == PINT_OK &&
            steps != (double)p->spectrum->changes.steps)
            return pint_bad_data(
                p->error, "%s has %s steps, but --times has %s; give the run's own", log->name,
                s->value, pint_rounded((double)p->spectrum->changes.steps, 16).text);
    }
    return PINT_OK;
}

/* A caller's list of residuals. XBraid's has -1 for a line without one, and PyMGRIT's whole array
 * has zeros around those of the run. */
static pint_status read_residuals(pint_prediction *p, const pint_forecast_options *options,
                                  const pint_data *list, pint_log *log) {
    const pint_program *program = NULL;
    PINT_TRY(pint_choose_program(options->solver, &program, p->error));
    const double *value = list->real;
    size_t count = list->rows * list->columns;
    if (!value || list->imag || list->row_of ||
        pint_min((int64_t)list->rows, (int64_t)list->columns) != 1 || count >= PINT_MAX_ITERATIONS)
        return pint_bad_data(p->error, "%s must be a file, or a list of at most %d real residuals",
                             list->name, PINT_MAX_ITERATIONS - 1);
    for (; count > 1 && !(*value > 0); count--)
        value++;
    while (count > 1 && value[count - 1] == 0)
        count--;
    const bool skips = !(options->skip && pint_same_name(options->skip, "off"));
    const int first =
        program->first_number + program->uncounted + (program->start_is_line && skips);
    *log = (pint_log){list->name,
                      options->solver,
                      PINT_NEW(&p->arena, double, PINT_MAX_ITERATIONS + 1),
                      .end = first + (int)count,
                      .complete = true,
                      .exchanged = true};
    for (int k = 0; log->residual && k <= PINT_MAX_ITERATIONS; k++)
        log->residual[k] = k >= first && k < log->end ? value[k - first] : NAN;
    for (int k = first; log->residual && k < log->end; k++)
        log->residual[k] = isnan(log->residual[k]) ? INFINITY : log->residual[k];
    return log->residual ? PINT_OK : pint_no_memory(p->error);
}

static pint_status adopt_log(pint_prediction *p, pint_log *log, pint_forecast_options *options) {
    const pint_forecast_options given = *options;
    if (given.solver && !pint_same_name(given.solver, log->solver))
        return pint_bad_data(p->error, "%s is a log of %s, not of %.40s; change --solver",
                             log->name, log->solver, given.solver);
    options->solver = log->solver;
    if (p->spectrum && p->spectrum->changes.times)
        PINT_TRY(match_times(p, log));
    const char *taken = "";
    for (const pint_log_setting *s = log->settings; s < log->settings + log->setting_count; s++) {
        pint_error complaint;
        if (is_overridden(p, &given, s->option))
            continue;
        if (pint_option_store(pint_forecast_option(s->option), s->value, options, &complaint) !=
            PINT_OK)
            return pint_bad_data(
                p->error, "%s states a setting that cannot be used (%s); give that option yourself",
                log->name, complaint.message);
        taken = pint_text(&p->arena, "%s --%s %s", taken, s->option, s->value);
    }
    /* A log counts the pairs of BDF2. */
    if (!given.steps && (given.methods && given.method_count
                             ? given.methods[0] && given.methods[0]->form == PINT_BDF2
                             : given.method && pint_starts_with(given.method, "bdf2")))
        options->steps *= 2;
    if (log->fixed && !is_overridden(p, &given, "tol"))
        options->abs_tol = DBL_MIN;
    if (log->coarsens && p->spectrum && !p->spectrum->source.model &&
        !p->spectrum->given.transfer_count)
        pint_strings_add(&p->arena, &log->unmodelled,
                         "a coarser grid that --prolong does not give");
    for (size_t i = 0; i < log->unmodelled.count; i++)
        pint_warn(p->report, "the run had %s, which the forecast does not model",
                  log->unmodelled.items[i]);
    pint_put_text(&p->report->input, "log", given.log);
    pint_put_text(&p->report->input, "from_log", pint_skip_blanks(taken));
    return PINT_OK;
}

pint_status pint_start_from_spike(pint_prediction *p, const char **initial) {
    static const double one = 1;
    static const int64_t first = 0;
    const int64_t unknowns =
        p->spectrum && !*initial ? pint_steady_unknowns(pint_unprojected(p->spectrum), false) : 0;
    if (unknowns == 0)
        return PINT_OK;
    pint_data *spike = PINT_NEW(&p->arena, pint_data, 1);
    if (!spike)
        return pint_no_memory(p->error);
    *initial = "a spike";
    *spike = (pint_data){sizeof *spike, *initial,     (size_t)unknowns, 1,
                         &one,          .entries = 1, .row_of = &first, .column_of = &first};
    PINT_TRY(pint_add_data(&p->arena, &p->run, spike, p->error));
    PINT_TRY(pint_add_data(&p->arena, &p->quiet, spike, p->error));
    pint_warn(p->report,
              "all ones is a steady state of this problem, so the counts are for a u(0) that is 1 "
              "at the first unknown and 0 at the others; give yours with --initial");
    return PINT_OK;
}

const char *pint_list_counts(pint_arena *arena, const int *counts, int64_t count) {
    enum { WIDEST = 12 };
    char *text = PINT_NEW(arena, char, WIDEST *count + 1);
    for (int64_t i = 0, at = 0; text && i < count; i++)
        at += snprintf(text + at, WIDEST + 1, i ? ",%d" : "%d", counts[i]);
    return text ? text : "";
}

static void add_rows(pint_prediction *p, const pint_program *program, const pint_log_forecast *o,
                     const pint_log *log) {
    bool bounded = false;
    bool logged = false;
    for (int k = 0; k < o->computed; k++) {
        bounded |= !isnan(o->bound[k]);
        logged |= !isnan(o->logged[k]);
    }
    for (int k = 0; k < pint_max(o->lines, o->least_lines); k++) {
        pint_record *row = pint_add_row(p->report);
        pint_put_count(row, "iteration", k + program->first_number);
        pint_put_number(row, "residual", o->residual[k]);
        if (logged)
            pint_put_number(row, "logged", o->logged[k]);
        if (log->solver)
            pint_put_number(row, "observed",
                            k + program->first_number < log->end
                                ? log->residual[k + program->first_number]
                                : NAN);
        if (bounded)
            pint_put_number(row, "bound", o->bound[k]);
    }
    pint_picture_begin(p->report, pint_text(&p->report->arena, "The log of %s", program->title),
                       "iteration", "residual", PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_rows(p->report, "iteration", "residual", PINT_SOLID);
    pint_picture_rows(p->report, "iteration", "bound", PINT_DASHED);
    pint_picture_rows(p->report, "iteration", "logged", PINT_DASHED);
    pint_picture_rows(p->report, "iteration", "observed", PINT_OBSERVED);
    if (!o->fixed)
        pint_picture_level(p->report, "Tolerance", o->target);
    pint_picture_mark(p->report, "Last iteration", o->lines - 1 + program->first_number,
                      o->residual[o->lines - 1]);
}

static const char *outcome_of(pint_prediction *p, const pint_log_forecast *o, pint_verdict verdict,
                              bool sure) {
    const char *will = sure ? "will" : "should";
    const char *goal = pint_text(&p->arena, "%s%s", pint_short(o->tol),
                                 o->relative ? " of its first residual" : "");
    const double last = o->missed > 0 ? o->missed : o->residual[o->lines - 1];
    if (o->noise)
        return pint_text(
            &p->arena,
            "starts at the solution, so its log is round-off, and it may never reach %s.", goal);
    const char *count = pint_text(&p->arena, "%s%d iteration%s", o->typical ? "about " : "",
                                  (int)o->answer.iterations, o->answer.iterations == 1 ? "" : "s");
    if (verdict == PINT_CONVERGES)
        return pint_text(&p->arena, "%s take %s to reach %s.", will, count, goal);
    if (o->reached && o->target < o->floor)
        return pint_text(&p->arena,
                         "would take %s to reach %s, but round-off may keep it from that.", count,
                         goal);
    if (o->reached)
        return pint_text(&p->arena,
                         "%s take %s to reach %s, by when it is exact anyway, so it gains nothing.",
                         will, count, goal);
    if (o->failure && o->step_iterations)
        return pint_text(&p->arena, "will not get through: %s.", o->failure);
    if (isinf(o->missed))
        return "will diverge: its residual overflows.";
    if (o->failure)
        return pint_text(&p->arena, "will not get through: in its iteration %d %s.",
                         (int)o->answer.iterations, o->failure);
    if (isnan(last))
        return pint_text(&p->arena, "will stop after %s, before it has measured a residual.",
                         count);
    if (isinf(last))
        return pint_text(&p->arena, "will diverge: its residual overflows after %s.", count);
    if (o->fixed)
        return pint_text(&p->arena,
                         "has no tolerance, and %s end after its %s at a residual of %s.", will,
                         count, pint_short(last));
    return pint_text(&p->arena, "%s give up after %s, at a residual of %s, short of %s.", will,
                     count, pint_short(last), goal);
}

/* The start of the first sentence. */
static const char *reservation(pint_arena *arena, const pint_strings *unmodelled) {
    const char *text = "";
    for (size_t i = 0; i < unmodelled->count; i++)
        text = pint_text(arena, "%s%s%s", text, i ? " and " : "The run had ", unmodelled->items[i]);
    return *text ? pint_text(arena, "%s, which the forecast does not model; without that, ", text)
                 : "";
}

/* `stand_in`: the u(0) is ours, and not the user's. */
static void conclude(pint_prediction *p, const pint_program *program, pint_log_forecast *o,
                     const pint_log *log, bool stand_in) {
    const bool unsettled = o->projection && !o->projection->settled;
    const bool sure = !o->typical && !stand_in && !log->unmodelled.count && !unsettled;
    pint_answer *a = &o->answer;
    const bool drowned = !o->fixed && o->target < o->floor && isfinite(o->floor);
    a->iterations = o->noise ? INFINITY : (double)pint_iterations_of(program, o);
    o->reached &= o->missed == 0;
    a->direct = true;
    a->met = o->reached && !drowned && !unsettled &&
             (a->exact_after == 0 || a->iterations < a->exact_after);
    a->failure = sure && !o->fixed && !o->noise && !(o->reached && drowned);
    a->observed = o->rehearsed;
    a->bound &= sure && !o->noise && !drowned;
    pint_put_answer(p, a, &p->report->summary);
    pint_put_number(&p->report->summary, "roundoff", o->floor);
    if (o->step_iterations)
        pint_put_text(&p->report->summary, "step_iterations",
                      pint_list_counts(&p->arena, o->step_iterations, o->steps));
    const char *outcome =
        unsettled
            ? pint_text(&p->arena,
                        "cannot be forecast, as the projection has not settled: %s. Its "
                        "last log has %d iterations; a coarser mesh gives a surer one.",
                        pint_why_unsettled(&p->arena, o->projection), (int)a->iterations)
            : outcome_of(p, o, pint_verdict_of(p, a),
                         sure && !o->projection && !(p->spectrum && p->spectrum->source.probed));
    pint_headline(p->report, "%s%s %s%s", reservation(&p->arena, &log->unmodelled), program->title,
                  outcome, o->typical ? " That is the typical log from a random guess." : "");
    if (o->remark)
        pint_note(p->report, "%s", o->remark);
    if (!isnan(o->bound[o->lines - 1]) && isfinite(a->factor) && !log->unmodelled.count)
        pint_note(p->report,
                  "Whatever the data, each residual is at most %s times the one before, in the "
                  "2-norm over time; bound follows from that.",
                  pint_short_bound(a->factor));
    if (o->steady)
        pint_warn(p->report, "u(0) is constant, and in this problem it stays so. Other "
                             "data can take far more iterations; give yours with --initial");
    if (drowned && !o->noise)
        pint_warn(p->report,
                  "the tolerance asks for a residual of %s, below the round-off floor of about %s, "
                  "so the run may never stop; raise it",
                  pint_short(o->target), pint_short(o->floor));
}

static pint_status predict(pint_prediction *p, const void *given) {
    pint_forecast_options options = *(const pint_forecast_options *)given;
    const pint_spectrum *problem = p->spectrum ? pint_unprojected(p->spectrum) : NULL;
    const pint_program *program = NULL;
    pint_log log = {0};
    if (options.solver)
        PINT_TRY(pint_choose_program(options.solver, &program, p->error));
    if (options.log) {
        pint_data list;
        PINT_TRY(pint_adopt(&list, sizeof list, pint_find_data(&p->run, options.log), p->error));
        PINT_TRY(list.name && !list.text ? read_residuals(p, &options, &list, &log)
                                         : pint_read_log(&p->arena, options.log, &p->run,
                                                         pint_all_dialects().of, &log, p->error));
        PINT_TRY(adopt_log(p, &log, &options));
    }
    PINT_TRY(pint_choose_program(options.solver, &program, p->error));
    PINT_TRY(pint_refuse_foreign(
        p, program->title, &options,
        pint_text(
            &p->arena,
            " solver steps dt t-end tol abs-tol max-iterations initial forcing coarsen-space log%s",
            program->takes)));
    if (options.methods && !strstr(program->takes, " method "))
        return pint_bad_usage(p->error, "%s has nothing like --method; leave it out",
                              program->title);
    if (p->spectrum && pint_changes(p->spectrum) && !strstr(program->takes, " coarsen "))
        return pint_bad_usage(p->error,
                              "%s is forecast only for a linear problem with equal steps "
                              "and constant coefficients",
                              program->title);
    if (options.problem && p->spectrum)
        return pint_bad_usage(p->error, "--problem is the whole problem; leave out the other");
    const char *initial = options.initial;
    if (!options.forcing && !(options.guess && pint_same_name(options.guess, "random")))
        PINT_TRY(pint_start_from_spike(p, &options.initial));
    pint_log_forecast expected = {
        .fixed = options.abs_tol == DBL_MIN,
        .least_lines = log.solver ? (int)pint_max(1, log.end - program->first_number) : 0,
        .bounded = true};
    PINT_TRY(pint_follow_program(p, program, &options, &expected));
    if (expected.projection && !expected.projection->done)
        return PINT_OK;
    for (int k = 0; log.exchanged && k < expected.computed; k++)
        expected.logged[k] = NAN;
    add_rows(p, program, &expected, &log);
    conclude(p, program, &expected, &log, options.initial != initial);
    return log.solver ? pint_compare_with_log(p, problem, program, &options, &expected, &log)
                      : PINT_OK;
}

static pint_status predict_briefly(pint_prediction *p, const void *given) {
    const pint_forecast_options *options = given;
    const pint_program *program = NULL;
    PINT_TRY(pint_choose_program(options->solver, &program, p->error));
    pint_log_forecast expected = {.least_lines = (int)options->max_iterations + program->uncounted,
                                  .first_block = true};
    PINT_TRY(pint_follow_program(p, program, options, &expected));
    for (int k = 0; k < expected.least_lines; k++) {
        pint_record *row = pint_add_row(p->report);
        pint_put_number(row, "residual", expected.residual[k]);
        pint_put_number(row, "logged",
                        isnan(expected.logged[k]) ? expected.residual[k] : expected.logged[k]);
    }
    return PINT_OK;
}

pint_status pint_forecast_briefly(const pint_prediction *p, const pint_spectrum *problem,
                                  const pint_forecast_options *options, pint_report **report) {
    pint_command brief = pint_forecast_command;
    brief.predict = predict_briefly;
    return pint_predict(&brief, problem, options, &p->quiet, report, p->error);
}

#define FIELD(name) offsetof(pint_forecast_options, name)
#define TEXT(name, argument, field) name, argument, PINT_OPTION_TEXT, FIELD(field)
static const pint_option own_options[] = {
    {TEXT("solver", "xbraid|pymgrit|pysdc", solver), .help = "The program whose log is wanted",
     .choices = "xbraid pymgrit pysdc"},
    PINT_TIME_OPTIONS(pint_forecast_options),
    PINT_METHOD_OPTION(pint_forecast_options, "LIST"),
    {"log", "FILE", PINT_OPTION_FILES, FIELD(log), .no_table = true,
     .help =
         "A real run's output, to take settings from and to compare with; FILE:N is its Nth run"},
    {"initial", "FILE", PINT_OPTION_FILES, FIELD(initial),
     .help = "u(0): grid values, or a coefficient per eigenvalue",
     .fallback = "all ones, or a spike if those are steady"},
    {"forcing", "FILE", PINT_OPTION_FILES, FIELD(forcing),
     .help = "f in u' = Lu + f: one vector, or a row per point in time or per node"},
    {"tol", "X", PINT_OPTION_POSITIVE, FIELD(tol),
     .help = "Stop at this share of the first residual", .fallback = "XBraid: 1e-9"},
    {"abs-tol", "X", PINT_OPTION_POSITIVE, FIELD(abs_tol),
     .help = "Stop at a residual of this size", .fallback = "PyMGRIT: 1e-7; pySDC: 1e-10"},
    {"max-iterations", "K", PINT_OPTION_COUNT, FIELD(max_iterations),
     .help = "Give up after so many", .fallback = "100"},
    {TEXT("coarsen", "LIST", coarsen), .help = "Coarsening factors", .fallback = "2"},
    {TEXT("levels", "L", levels), .help = "Levels; for XBraid the most",
     .fallback = "XBraid: 30; PyMGRIT: one more than --coarsen lists"},
    {"min-coarse", "N", PINT_OPTION_COUNT, FIELD(min_coarse), .help = "braid_SetMinCoarse",
     .fallback = "2"},
    {TEXT("relax", "LIST", relax), .help = "F, FCF, FCFCF, ...", .fallback = "FCF",
     .choices = "F FCF FCFCF"},
    {TEXT("weight", "LIST", weight), .help = "Weights of C-relaxation", .fallback = "1"},
    {TEXT("cycle", "V|F", cycle), .help = "The cycle", .fallback = "V", .choices = "V F"},
    PINT_COARSEN_SPACE_OPTION(pint_forecast_options),
    {TEXT("guess", "G", guess),
     .help = "The first iterate after t = 0: zero, initial, random or a number", .fallback = "zero",
     .choices = "zero initial random"},
    {TEXT("skip", "on|off", skip), .help = "braid_SetSkip, or PyMGRIT's nested_iteration",
     .fallback = "on", .choices = "on off"},
    PINT_RESIDUAL_OPTIONS(pint_forecast_options),
    PINT_SDC_OPTIONS(pint_forecast_options),
    {TEXT("predict", "none|fine-only|burnin", predict), .help = "pySDC's predict_type",
     .fallback = "none", .choices = "none fine-only burnin"},
    PINT_CONTROLLER_OPTIONS(pint_forecast_options),
    {0}};

static const pint_key keys[] = {
    {"iteration", "Iteration", "The number of the line in the solver's log"},
    {"residual", "Forecast", "The residual by which the solver decides to stop"},
    {"logged", "As printed", "What pySDC prints, which is taken before the steps exchange values"},
    {"observed", "Observed", "The residual in the log"},
    {"bound", "Worst case", "The most that the residual could be, given the first"},
    PINT_HIERARCHY_KEYS,
    PINT_ANSWER_KEYS,
    {"roundoff", "Round-off", "About the least residual that the solver can reach"},
    {"observed_iterations", "Observed iterations", "Those in the log"},
    {"step_iterations", "By step", "The iterations of each step of pySDC"},
    {"observed_step_iterations", "Observed, by step", "Those in the log"},
    {"log_complete", "Log complete", "Whether the log shows the end of the run"},
    {"agrees", "Agrees", "Whether the run followed the forecast"},
    {"cause", "Cause", "Options with which it does, if they were found"},
    {0}};

const pint_command pint_forecast_command = {
    .name = "forecast",
    .summary = "Print the log of XBraid, PyMGRIT or pySDC before the run.",
    .example = "--solver xbraid --model heat:n=63 --t-end 1 --steps 1024",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_ONLY_FOLLOWS | PINT_TAKES_MATRICES |
             PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_forecast_options),
    .keys = keys,
    .emphasis = {.topic = "Forecast of the residuals",
                 .shown = "iteration residual observed logged bound levels iterations verdict "
                          "standing norm observed_iterations agrees cause step_iterations "
                          "observed_step_iterations",
                 .upper = "bound",
                 .figure = "iterations"},
    .predict = predict};

pint_status pint_forecast(const pint_spectrum *spectrum, const pint_forecast_options *options,
                          const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_forecast_command, spectrum, options, run, report, error);
}
