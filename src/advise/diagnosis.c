/* A real log beside its forecast, and the usual reasons why they part. */
#include "advise/forecast.h"

#include "core/names.h"
#include "core/number_text.h"
#include <string.h>

enum { TRIAL_LINES = 5 };

/* Logs have seven digits, and so has the time that they state. */
static const double SAME = 1e-4;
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
        const double share = d->expected->typical ? TYPICAL * (1 + k / 4.0) : SAME * (1 + k);
        const double slack = d->noise * fmax(1, f.scale);
        if (!(fabs(seen - f.scale * forecast[k]) <=
              share * fmin(seen, f.scale * forecast[k]) + slack))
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

static pint_status try_change(const doctor *d, const char *option, const char *value, int lines,
                              const char **cause) {
    pint_forecast_options options = *d->options;
    options.max_iterations = pint_max(1, lines - d->program->uncounted);
    PINT_TRY(pint_option_store(pint_forecast_option(option), value, &options, d->p->error));
    pint_report *report = NULL;
    const pint_status status = pint_forecast_briefly(d->p, d->problem, &options, &report);
    double *forecast = PINT_NEW(&d->p->arena, double, lines);
    *cause = NULL;
    for (int k = 0; forecast && k < lines; k++)
        forecast[k] = pint_report_number(report, k, "logged");
    if (forecast && status == PINT_OK)
        *cause = explanation(d, forecast, lines, pint_text(&d->p->arena, "--%s %s", option, value));
    pint_report_free(report);
    return status == PINT_BAD_USAGE || status == PINT_BAD_DATA ? PINT_OK : status;
}

/* The first lines sort the changes out, and then all must fit. One that needs no scale wins. */
static pint_status find_cause(const doctor *d, const char **cause) {
    for (const pint_cause *kind = d->program->causes; kind->option; kind++) {
        const pint_strings values = pint_split(&d->p->arena, kind->values, ' ');
        for (size_t i = 0; i < values.count; i++) {
            const char *found = NULL;
            PINT_TRY(try_change(d, kind->option, values.items[i],
                                (int)pint_min(d->lines, TRIAL_LINES), &found));
            if (found && d->lines > TRIAL_LINES)
                PINT_TRY(try_change(d, kind->option, values.items[i], d->lines, &found));
            const bool unscaled = found && strchr(found, ' ') == strrchr(found, ' ');
            if (found && (!*cause || unscaled))
                *cause = found;
            if (unscaled)
                return PINT_OK;
        }
    }
    return PINT_OK;
}

static void say_what_is_left(const doctor *d) {
    const pint_log_forecast *o = d->expected;
    const char *norm = d->options->temporal_norm;
    double worst = NAN;
    for (int k = 1; k < d->lines; k++)
        if (d->observed[k] > 10 * d->noise)
            worst = fmax(worst, d->observed[k] / d->observed[k - 1]);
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

pint_status pint_compare_with_log(pint_prediction *p, const pint_spectrum *problem,
                                  const pint_program *program, const pint_forecast_options *options,
                                  const pint_log_forecast *expected, const pint_log *log) {
    const doctor d = {p,
                      problem,
                      program,
                      options,
                      expected,
                      log->residual + program->first_number,
                      expected->least_lines,
                      (isfinite(expected->floor) ? CLEAR_OF_FLOOR * expected->floor : 0) +
                          (log->staggered ? 3 * expected->target : 0)};
    const double *forecast =
        isnan(expected->logged[d.lines - 1]) ? expected->residual : expected->logged;
    const fit plain = fit_of(&d, forecast, d.lines, false);
    const int observed = d.lines - program->uncounted;
    const char *cause = NULL;
    const bool tested = plain.compared > 0 || plain.parting >= 0;
    pint_put_count(&p->report->summary, "observed_iterations", observed);
    pint_put_flag(&p->report->summary, "log_complete", log->complete);
    pint_put_number(&p->report->summary, "agrees", NAN);
    if (tested)
        pint_put_flag(&p->report->summary, "agrees", plain.parting < 0);
    const char *run =
        pint_text(&p->arena,
                  log->complete ? "The run took %d iteration(s)"
                                : "The log ends, or the run is still going, after %d iteration(s)",
                  observed);
    if (!tested) {
        pint_note(p->report, "%s, with no residual above round-off to compare.", run);
    } else if (plain.parting < 0) {
        const bool same_stop = !log->complete || expected->typical || d.lines == expected->lines;
        pint_note(p->report, "%s, and its residuals are those of the forecast.%s", run,
                  same_stop ? ""
                            : " It stopped elsewhere, so check the tolerance, its kind and the "
                              "limit on iterations.");
    } else {
        pint_note(p->report,
                  "%s, and does not follow the forecast: iteration %d has %s, against %s.", run,
                  plain.parting + program->first_number, pint_short(d.observed[plain.parting]),
                  isnan(forecast[plain.parting]) ? "none" : pint_short(forecast[plain.parting]));
        cause = explanation(&d, forecast, d.lines, "");
        if (!cause)
            PINT_TRY(find_cause(&d, &cause));
        if (cause)
            pint_note(p->report, "It does with %s, so that is the likely cause.", cause);
        else
            say_what_is_left(&d);
    }
    pint_put_text(&p->report->summary, "cause", cause);
    return PINT_OK;
}
