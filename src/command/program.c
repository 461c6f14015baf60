#include "command/program.h"

#include "command/demand.h"
#include "command/values.h"

/* Over the floor, which leaves out the rounding of the change to modes. */
static const double ONLY_ROUNDING = 100;

int pint_look_ahead(const pint_program *program, pint_log_forecast *o) {
    const int first = isnan(o->residual[0]);
    o->target = o->relative && first < o->computed ? o->tol * o->residual[first] : o->tol;
    o->reached = false;
    o->noise = o->steady && o->relative && first < o->computed &&
               o->residual[first] <= ONLY_ROUNDING * o->floor;
    if (o->noise) {
        o->lines = first + 1;
        return (int)pint_max(o->lines, o->least_lines);
    }
    bool stopped = false;
    for (o->lines = 0; o->lines < o->computed && !stopped; o->lines++) {
        const double residual = o->residual[o->lines];
        o->reached = !o->fixed &&
                     (residual < o->target || (program->stops_at_equal && residual == o->target));
        stopped = o->reached || isinf(residual) || o->lines + 1 == o->most_lines;
    }
    if (stopped)
        return (int)pint_max(o->lines, o->least_lines);
    const int last = o->computed - 1;
    const int earlier = (int)pint_max(first, last - 3);
    const double rate = pow(o->residual[last] / o->residual[earlier], 1.0 / (last - earlier));
    const double more =
        rate < 1 ? 1.2 * log(o->target / o->residual[last]) / log(rate) + 2 : INFINITY;
    return (int)fmax(o->least_lines,
                     fmin(o->most_lines, o->computed + fmin(more, 8.0 * o->computed)));
}

pint_status pint_follow_program(pint_prediction *p, const pint_program *program,
                                const pint_forecast_options *options, pint_log_forecast *o) {
    if (options->tol > 0 && options->abs_tol > 0)
        return pint_bad_usage(p->error, "a solver has one tolerance; give --tol or --abs-tol");
    if (options->max_iterations < 0 || options->max_iterations > PINT_MAX_ITERATIONS ||
        options->min_coarse < 0)
        return pint_bad_usage(p->error,
                              "--max-iterations must be from 1 to %d, and --min-coarse at least 1",
                              PINT_MAX_ITERATIONS);
    o->relative = options->tol != 0 || (program->relative && options->abs_tol == 0);
    o->tol = o->relative ? options->tol : options->abs_tol;
    PINT_TRY(pint_positive(o->relative ? "--tol" : "--abs-tol", &o->tol, program->tol, p->error));
    o->most_lines =
        (options->max_iterations ? (int)options->max_iterations : 100) + program->uncounted;
    const int room = (int)pint_max(o->most_lines, o->least_lines);
    o->residual = PINT_NEW(&p->arena, double, 3 * room);
    if (!o->residual)
        return pint_no_memory(p->error);
    for (int k = 0; k < 3 * room; k++)
        o->residual[k] = NAN;
    o->bound = o->residual + room;
    o->logged = o->bound + room;
    o->answer = (pint_answer){.factor = NAN};
    pint_put_text(&p->report->input, "solver", program->name);
    PINT_TRY(program->forecast(p, program, options, o));
    pint_demand *demand =
        p->spectrum && p->spectrum->projected.full ? p->spectrum->projected.demand : NULL;
    if (demand)
        pint_judge_log(demand,
                       (pint_trial_log){o->residual, (int)pint_max(o->lines, o->least_lines),
                                        o->reached, o->floor, o->brief, o->typical});
    o->projection = demand && demand->vectors ? demand : NULL;
    pint_put_number(&p->report->input, "tol", o->relative ? o->tol : NAN);
    pint_put_number(&p->report->input, "abs_tol", o->relative || o->fixed ? NAN : o->tol);
    return PINT_OK;
}

int pint_iterations_of(const pint_program *program, const pint_log_forecast *o) {
    int most = o->step_iterations ? 0 : o->lines - program->uncounted;
    for (int64_t i = 0; o->step_iterations && i < o->steps; i++)
        most = (int)pint_max(most, o->step_iterations[i]);
    return most;
}

typedef struct brief_request {
    size_t size;
    const pint_program *program;
    const pint_forecast_options *options;
    pint_log_forecast expected;
    pint_ending *ending;
} brief_request;

static pint_status find_ending(pint_prediction *p, const void *given) {
    const brief_request *e = given;
    pint_log_forecast o = e->expected;
    PINT_TRY(pint_follow_program(p, e->program, e->options, &o));
    for (int64_t i = 0; o.kept_iterations && i < o.steps; i++)
        o.kept_iterations[i] = o.step_iterations[i];
    const bool reached = !o.noise && o.residual[o.lines - 1] <= o.target && o.missed == 0;
    *e->ending = (pint_ending){reached ? (double)pint_iterations_of(e->program, &o) : INFINITY,
                               o.residual[0],
                               o.answer.factor,
                               o.typical || o.target < o.floor,
                               o.target / o.floor,
                               o.projection || o.rehearsed,
                               o.projection && !o.projection->settled,
                               o.projection ? o.projection->change : NAN};
    return PINT_OK;
}

pint_status pint_forecast_ending(const pint_program *program, const pint_spectrum *problem,
                                 const pint_forecast_options *options, pint_log_forecast how,
                                 const pint_run *run, pint_ending *ending, pint_error *error) {
    static const pint_key none = {0};
    static const pint_command command = {.name = "forecast",
                                         .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES |
                                                  PINT_TAKES_MATRICES,
                                         .options_size = sizeof(brief_request),
                                         .keys = &none,
                                         .predict = find_ending};
    how.brief = true;
    const brief_request e = {sizeof e, program, options, how, ending};
    pint_report *report = NULL;
    *ending = (pint_ending){INFINITY, NAN, NAN, .room = NAN, .last_change = NAN};
    const pint_status status =
        pint_predict(&command, problem ? pint_unprojected(problem) : NULL, &e, run, &report, error);
    pint_report_free(report);
    return status;
}

void pint_put_settling(pint_prediction *p, const pint_ending *ending) {
    if (isnan(ending->last_change))
        return;
    pint_put_number(&p->report->summary, "last_change", ending->last_change);
    pint_put_flag(&p->report->summary, "settled", !ending->unsettled);
    pint_note(p->report, "The counts are from a projection of the problem, so they are estimates.");
    if (ending->unsettled)
        pint_warn(p->report, "the projection has not settled for the best setting, so its count "
                             "may be too low; check it with `pintbound forecast`");
}
