/* A real log beside its forecast, and the usual reasons why they part. */
#include "advise/forecast.h"

#include "core/names.h"
#include "core/number_text.h"
#include <string.h>

enum { TRIAL_LINES = 5 };

/* Inexact solves in space move the fourth digit. */
static const double SAME = 1e-3;
static const double TYPICAL = 0.5;
static const double CLEAR_OF_FLOOR = 100;

typedef struct doctor {
    pint_prediction *p;
    const pint_spectrum *problem;
    const pint_program *program;
    const pint_forecast_options *options;
    const pint_log_forecast *expected;
    const double *observed; /* by line */
    int lines;
    double noise;
    const pint_log *log;
    const double *leeway; /* by line, from the weights that the log rounds; or NULL */
} doctor;

/* How a forecast, times `scale`, fits the log. */
typedef struct fit {
    int compared;
    int parting; /* the first line that does not fit, or −1 */
    double scale;
} fit;

static fit fit_of(const doctor *d, const double *forecast, int lines, bool scaled) {
    fit f = {0, -1, 1};
    for (int k = 0; k < lines && f.parting < 0; k++) {
        const double seen = d->observed[k];
        if (isnan(seen) || (seen > 1e100 && forecast[k] > 1e100))
            continue;
        if (scaled && f.compared == 0 && seen > 0 && forecast[k] > 0)
            f.scale = seen / forecast[k];
        const double share = d->expected->typical ? TYPICAL * (1 + k / 4.0) : SAME * (1 + k / 2.0);
        const double slack = d->noise * fmax(1, f.scale);
        if (!(fabs(seen - f.scale * forecast[k]) <= share * fmin(seen, f.scale * forecast[k]) +
                                                        slack +
                                                        (d->leeway ? f.scale * d->leeway[k] : 0)))
            f.parting = k;
        f.compared += seen > 10 * slack;
    }
    return f;
}

/* One line fits any forecast once it is scaled. */
static const char *explanation(const doctor *d, const double *forecast, int lines,
                               const char *change) {
    if (*change && fit_of(d, forecast, lines, false).parting < 0)
        return change;
    const fit scaled = fit_of(d, forecast, lines, true);
    if (scaled.parting >= 0 || scaled.compared < 2 + d->expected->typical)
        return NULL;
    const double scale = scaled.scale * (d->options->norm_scale > 0 ? d->options->norm_scale : 1);
    if (!strstr(d->program->takes, " norm-scale "))
        return pint_text(&d->p->arena, "%s%san --initial %s times as large", change,
                         *change ? " and " : "", pint_rounded(scale, 6).text);
    return pint_text(&d->p->arena, "%s%s--norm-scale %s", change, *change ? " " : "",
                     pint_rounded(scale, 6).text);
}

/* `change` is options with their values. *forecast is NULL if they do not suit the problem. */
static pint_status forecast_with(const doctor *d, const char *change, int lines,
                                 double **forecast) {
    pint_forecast_options options = *d->options;
    options.max_iterations = pint_max(1, lines - d->program->uncounted);
    const pint_strings words = pint_split(&d->p->arena, change, ' ');
    for (size_t i = 0; i + 1 < words.count; i += 2)
        PINT_TRY(pint_option_store(pint_forecast_option(words.items[i] + strlen("--")),
                                   words.items[i + 1], &options, d->p->error));
    pint_report *report = NULL;
    const pint_status status = pint_forecast_briefly(d->p, d->problem, &options, &report);
    *forecast = status == PINT_OK ? PINT_NEW(&d->p->arena, double, lines) : NULL;
    for (int k = 0; *forecast && k < lines; k++)
        (*forecast)[k] = pint_report_number(report, k, d->log->exchanged ? "residual" : "logged");
    pint_report_free(report);
    return status == PINT_BAD_USAGE || status == PINT_BAD_DATA ? PINT_OK : status;
}

typedef struct finding {
    const char *cause;
    bool unscaled; /* such a one ends the search */
} finding;

/* The first lines sort the changes out, and then all must fit. */
static pint_status try_change(const doctor *d, const char *change, finding *best) {
    const char *found = change;
    for (int lines = (int)pint_min(d->lines, TRIAL_LINES), done = 0;
         !best->unscaled && found && done < d->lines; done = lines, lines = d->lines) {
        double *forecast = NULL;
        PINT_TRY(forecast_with(d, change, lines, &forecast));
        found = forecast ? explanation(d, forecast, lines, change) : NULL;
    }
    if (found && !best->unscaled && (!best->cause || found == change))
        *best = (finding){found, found == change};
    return PINT_OK;
}

static const char *stated(const pint_log *log, const char *option) {
    for (int i = 0; i < log->setting_count; i++)
        if (strcmp(log->settings[i].option, option) == 0)
            return log->settings[i].value;
    return NULL;
}

static bool lacks_hierarchy(const doctor *d) {
    return strstr(d->program->takes, " coarsen ") && !stated(d->log, "levels");
}

static pint_status try_hierarchies(const doctor *d, finding *best) {
    static const int levels[] = {2, 3, 4, 5, 6, 30};
    static const int factors[] = {2, 4, 8, 16, 32, 3, 5, 10};
    for (size_t l = 0; l < PINT_COUNT(levels); l++)
        for (size_t m = 0; m < PINT_COUNT(factors); m++)
            for (int sweeps = 0; sweeps < 3; sweeps++)
                PINT_TRY(try_change(d,
                                    pint_text(&d->p->arena, "--levels %d --coarsen %d --relax %s",
                                              levels[l], factors[m], pint_log_relaxation(sweeps)),
                                    best));
    return PINT_OK;
}

/* Of a setting that the log states only that value is tried, which an option may have hidden. */
static pint_status find_cause(const doctor *d, const char **cause) {
    finding best = {0};
    for (const pint_cause *kind = d->program->causes; kind->option; kind++) {
        const char *known = stated(d->log, kind->option);
        const pint_strings values = pint_split(&d->p->arena, known ? known : kind->values, ' ');
        for (size_t i = 0; i < values.count; i++)
            PINT_TRY(try_change(
                d, pint_text(&d->p->arena, "--%s %s", kind->option, values.items[i]), &best));
    }
    if (lacks_hierarchy(d))
        PINT_TRY(try_hierarchies(d, &best));
    *cause = best.cause;
    return PINT_OK;
}

/* How far each line moves within the interval that the log's weights stand for. */
static pint_status allow_for_weights(doctor *d, const double *forecast) {
    pint_arena *arena = &d->p->arena;
    if (d->log->weight_slack == 0 || d->options->weight != stated(d->log, "weight") ||
        !d->options->weight)
        return PINT_OK;
    const pint_strings weights = pint_split(arena, d->options->weight, ',');
    double *leeway = PINT_NEW(arena, double, d->lines);
    for (int sign = -1; leeway && sign <= 1; sign += 2) {
        const char *change = "--weight ";
        for (size_t l = 0; l < weights.count; l++) {
            double weight = 1;
            pint_log_scan_real(weights.items[l], &weight);
            change = pint_text(arena, "%s%s%s", change, l ? "," : "",
                               pint_exact_text(weight + sign * d->log->weight_slack).text);
        }
        double *moved = NULL;
        PINT_TRY(forecast_with(d, change, d->lines, &moved));
        for (int k = 0; moved && k < d->lines; k++)
            leeway[k] = fmax(leeway[k], fabs(moved[k] - forecast[k]));
    }
    d->leeway = leeway;
    return PINT_OK;
}

static void say_what_is_left(const doctor *d) {
    const pint_log_forecast *o = d->expected;
    const char *norm = d->options->temporal_norm;
    double worst = NAN;
    for (int k = 1; k < d->lines; k++)
        if (d->observed[k] > 10 * d->noise)
            worst = fmax(worst, d->observed[k] / d->observed[k - 1]);
    if (d->program->log.unseen)
        pint_note(d->p->report, "The log would not show %s, which the forecast does not model.",
                  d->program->log.unseen);
    const bool bounded = !isnan(o->bound[o->lines - 1]) && (!norm || pint_same_name(norm, "2"));
    if (bounded && worst > o->answer.factor * (1 + SAME))
        pint_note(d->p->report,
                  "None of the usual settings explains it. One iteration multiplied the residual "
                  "by %s, and no data allows more than %s here. So the run has another operator, "
                  "step, method or norm, or solves in space that stop early.",
                  pint_short(worst), pint_short(o->answer.factor));
    else
        pint_note(d->p->report,
                  "None of the usual settings explains it%s. Check the --initial value, the "
                  "--forcing and the guess, and then the operator and the method.",
                  bounded && !isnan(worst) ? ", but the run keeps within the worst case" : "");
}

static pint_status explain(const doctor *d, const double *forecast, const char **cause) {
    *cause = explanation(d, forecast, d->lines, "");
    if (!*cause)
        PINT_TRY(find_cause(d, cause));
    if (*cause)
        pint_note(d->p->report, "It does with %s, so that is the likely cause.", *cause);
    else
        say_what_is_left(d);
    return PINT_OK;
}

/* The last block of a log that is cut short may not have ended. */
static void compare_steps(const doctor *d) {
    const pint_log *log = d->log;
    const pint_log_forecast *o = d->expected;
    pint_report *report = d->p->report;
    int most = 0;
    int64_t parting = -1;
    for (int64_t i = log->steps - 1; i >= 0; i--) {
        most = (int)pint_max(most, log->step_iterations[i]);
        if (i < pint_min(log->ended_steps, o->steps) &&
            log->step_iterations[i] != o->step_iterations[i])
            parting = i;
    }
    pint_put_count(&report->summary, "observed_iterations", most);
    pint_put_text(&report->summary, "observed_step_iterations",
                  pint_list_counts(&d->p->arena, log->step_iterations, log->steps));
    if (parting < 0)
        return;
    pint_put_flag(&report->summary, "agrees", false);
    pint_note(report, "Step %d, counted from 0, is the first with another count: %d, against %d.",
              (int)parting, log->step_iterations[parting], o->step_iterations[parting]);
}

pint_status pint_compare_with_log(pint_prediction *p, const pint_spectrum *problem,
                                  const pint_program *program, const pint_forecast_options *options,
                                  const pint_log_forecast *expected, const pint_log *log) {
    doctor d = {p,
                problem,
                program,
                options,
                expected,
                log->residual + program->first_number,
                expected->least_lines,
                (isfinite(expected->floor) ? CLEAR_OF_FLOOR * expected->floor : 0),
                .log = log};
    const double *forecast =
        isnan(expected->logged[d.lines - 1]) ? expected->residual : expected->logged;
    if (fit_of(&d, forecast, d.lines, false).parting >= 0)
        PINT_TRY(allow_for_weights(&d, forecast));
    const fit plain = fit_of(&d, forecast, d.lines, false);
    if (lacks_hierarchy(&d) && !(options->levels && options->coarsen && options->relax))
        pint_note(p->report, "The log has no closing block, so the hierarchy was assumed; give "
                             "yours with --levels, --coarsen and --relax.");
    const int observed = d.lines - program->uncounted;
    const char *cause = NULL;
    const bool tested = plain.compared > 0 || plain.parting >= 0;
    pint_put_count(&p->report->summary, "observed_iterations", observed);
    pint_put_flag(&p->report->summary, "log_complete", log->complete);
    pint_put_number(&p->report->summary, "agrees", NAN);
    if (tested)
        pint_put_flag(&p->report->summary, "agrees", plain.parting < 0);
    const char *run = pint_text(&p->arena,
                                log->complete ? "The run took %s"
                                              : "The log ends, or the run is still going, after %s",
                                pint_counted(&p->arena, observed, "iteration"));
    if (!tested) {
        pint_note(p->report, "%s, with no residual above round-off to compare.", run);
    } else if (plain.parting < 0) {
        const bool same_stop = !log->complete || expected->typical || d.lines == expected->lines;
        pint_note(p->report, "%s, and its residuals are those of the forecast%s.%s", run,
                  d.leeway ? ", within the rounding of its weights" : "",
                  same_stop ? ""
                            : " It stopped elsewhere, so check the tolerance, its kind and the "
                              "limit on iterations.");
    } else {
        pint_note(p->report,
                  "%s, and does not follow the forecast: iteration %d has %s, against %s.", run,
                  plain.parting + program->first_number, pint_short(d.observed[plain.parting]),
                  isnan(forecast[plain.parting]) ? "none" : pint_short(forecast[plain.parting]));
        if (!log->unmodelled.count)
            PINT_TRY(explain(&d, forecast, &cause));
    }
    if (log->step_iterations && expected->step_iterations)
        compare_steps(&d);
    pint_put_text(&p->report->summary, "cause", cause);
    return PINT_OK;
}
