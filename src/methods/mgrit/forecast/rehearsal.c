#include "methods/mgrit/forecast/rehearsal.h"

#include "core/host.h"
#include "core/random.h"
#include "methods/mgrit/forecast/full_cycle.h"
#include "rehearsal/nonlinear_flow.h"
#include "rehearsal/sparse_flow.h"
#include "spectrum/tiers.h"

#include <string.h>

/* Whether the start from below has an initial value that is not the fine one. */
static bool has_own_start(const pint_spectrum *s, const pint_run_settings *settings) {
    const pint_data *f = s->given.functions;
    const size_t bytes = f->rows * sizeof *f->real;
    bool differs = false;
    for (int l = 1; f->real && l < s->given.function_count; l++)
        differs |= f[l].real && (f[l].rows != f->rows || memcmp(f[l].real, f->real, bytes) != 0);
    return differs && settings->skip && settings->solver->start_drops_guess;
}

bool pint_needs_rehearsal(const pint_prediction *p, const pint_run_settings *settings,
                          const char *coarsen_space) {
    const pint_spectrum *s = p->spectrum;
    if (s->source.step && !s->given.about && !settings->equation)
        return s->changes.along_trajectory || s->given.transfer_count ||
               has_own_start(s, settings) ||
               (s->given.functions->real && s->given.functions->epsilon > 0);
    if (pint_changes(s))
        return s->changes.along_trajectory;
    bool coupled = s->given.transfer_count || s->given.coarse_count || coarsen_space;
    for (int l = 0; l < settings->hierarchy.levels && p->timing.methods[l]; l++)
        coupled |= p->timing.methods[l]->form == PINT_IMEX;
    /* A projection leaves out the multipliers, which the plain 2-norm counts. */
    const bool multipliers = settings->euclidean && s->pencil.singular;
    return s->large && !s->source.stiffness && (coupled || multipliers);
}

static void fill_guess(const pint_full_cycle *c, const pint_run_data *data) {
    const pint_flow *flow = c->flow;
    const double mean = data->guess.at ? creal(data->guess.at[0]) : 0;
    for (int64_t j = 1; j <= c->settings->hierarchy.steps[1]; j++) {
        double *u = pint_c_point(c, j);
        if (data->guesses_initial)
            memcpy(u, flow->initial[0], flow->length[0] * sizeof *u);
        for (size_t i = 0; mean != 0 && i < flow->length[0]; i += (size_t)flow->parts)
            u[i] = mean + (data->guesses_randomly
                               ? pint_random(pint_scramble((uint64_t)j), (int64_t)i) / 2
                               : 0);
    }
}

static pint_status announce(pint_prediction *p, const pint_full_cycle *c, int iterations) {
    const pint_hierarchy *h = &c->settings->hierarchy;
    return pint_announce(
        &p->run,
        pint_text(&p->arena,
                  "This runs the solver's cycle, and costs what the real run does: %.0f %s in each "
                  "of at most %d iterations, and %.0f MB. A coarser mesh is cheaper, and mostly "
                  "takes as many iterations.",
                  pint_full_cycle_steps(h), c->flow->work, iterations,
                  ceil(pint_full_cycle_bytes(c->flow, h) / 1e6)),
        p->error);
}

static pint_status iterate(pint_full_cycle *c, pint_log_forecast *o) {
    const pint_run_settings *settings = c->settings;
    const int silent = o->computed = settings->solver->program.start_is_line && settings->skip;
    double least = INFINITY;
    PINT_TRY(pint_full_cycle_start(c));
    do {
        double residual = INFINITY;
        if (o->computed == silent || isfinite(o->residual[o->computed - 1])) {
            PINT_TRY(pint_full_cycle_next(c, o->computed == silent));
            residual = pint_full_cycle_norm(c, true);
        }
        if (o->computed < pint_max(o->most_lines, o->least_lines))
            o->residual[o->computed++] = residual;
        /* The iterate with the least residual is the nearest to the solution. */
        if (residual < least) {
            least = residual;
            o->floor = c->flow->epsilon * sqrt((double)settings->hierarchy.factor[0]) *
                       pint_full_cycle_norm(c, false);
        }
    } while (pint_look_ahead(&settings->solver->program, o) > o->computed);
    return PINT_OK;
}

/* A step that fails ends the real run too, so that is the forecast. */
static pint_status run_cycle(pint_prediction *p, pint_arena *arena, pint_full_cycle *c,
                             const pint_run_data *data, pint_log_forecast *o) {
    const pint_run_settings *settings = c->settings;
    pint_error failure = {0};
    PINT_TRY(pint_full_cycle_open(arena, c));
    PINT_TRY(announce(p, c, (int)pint_max(o->most_lines, o->least_lines)));
    o->typical = data->guesses_randomly && (!settings->skip || c->flow->transfers);
    o->steady = data->steady && !o->typical;
    fill_guess(c, data);
    c->error = &failure;
    const pint_status status = iterate(c, o);
    if (status != PINT_OK && status != PINT_FAILED)
        return pint_fail(p->error, status, "%s", failure.message);
    if (status == PINT_FAILED) {
        o->failure = pint_text(&p->arena, "%s", failure.message);
        while (o->computed < pint_max(o->most_lines, o->least_lines))
            o->residual[o->computed++] = INFINITY;
        pint_look_ahead(&settings->solver->program, o);
        o->failure = isinf(o->residual[o->lines - 1]) ? o->failure : NULL;
    }
    pint_put_text(&p->report->summary, "analysis", "rehearsal");
    pint_put_count(&p->report->summary, "step_calls", (double)c->steps);
    o->remark = "The solver's own cycle was run, so these are its residuals to round-off.";
    return PINT_OK;
}

static pint_status rehearse(pint_prediction *p, pint_algebra *g, pint_run_settings *settings,
                            pint_run_request run, uint32_t halvings, pint_log_forecast *o) {
    const pint_spectrum *s = p->spectrum;
    pint_hierarchy *h = &settings->hierarchy;
    pint_run_data data;
    pint_flow flow;
    PINT_TRY(pint_read_run_data(g, s, &p->run, run, &data));
    for (size_t i = 0; i < data.warnings.count; i++)
        pint_warn(p->report, "%s", data.warnings.items[i]);
    const pint_sparse_run linear = {h->levels,           halvings, p->timing.methods, p->timing.dt,
                                    settings->euclidean, &data};
    const pint_nonlinear_run nonlinear = {p->timing.methods,
                                          {s->changes.times, .dt = p->timing.dt},
                                          settings->euclidean,
                                          data.initial};
    PINT_TRY(s->pencil.matrix.order
                 ? pint_sparse_flow(&g->arena, s, linear, &flow, p->error)
                 : pint_nonlinear_flow(&g->arena, s, nonlinear, &flow, p->error));
    h->transfers = flow.transfers;
    if (settings->euclidean)
        o->answer.norm = "euclidean";
    pint_full_cycle c = {&flow, settings, &p->quiet, .error = p->error};
    return run_cycle(p, &g->arena, &c, &data, o);
}

pint_status pint_rehearse_log(pint_prediction *p, pint_run_settings *settings, pint_run_request run,
                              const char *coarsen_space, pint_log_forecast *o) {
    uint32_t halvings = 0;
    if (p->spectrum->given.function_count > settings->hierarchy.levels)
        return pint_bad_usage(
            p->error, "--step lists %d functions, but there are %d levels; give --coarsen for each",
            p->spectrum->given.function_count, settings->hierarchy.levels);
    PINT_TRY(pint_parse_halvings(&p->arena, p->spectrum, coarsen_space, settings->hierarchy.levels,
                                 &halvings, p->error));
    pint_put_text(&p->report->input, "initial", run.initial);
    pint_put_text(&p->report->input, "forcing", run.forcing);
    if (coarsen_space)
        pint_put_text(&p->report->input, "coarsen_space", coarsen_space);
    pint_algebra g = {.error = p->error};
    return pint_leave(&g.arena, rehearse(p, &g, settings, run, halvings, o));
}
