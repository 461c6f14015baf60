#include "command/settle.h"

#include "command/demand.h"
#include "core/host.h"

#include <string.h>

static const int SIZES[] = {16, 24, 36, 54, 80, 120, 180, 270, 400, 600, 900};
enum {
    ROUNDS = PINT_COUNT(SIZES),
    LAST_FOR_WORST_CASE = 6,
    LAST_FOR_STEPS = 7, /* beyond that the cycle itself takes fewer calls */
    ONLY_ROUND = 2,     /* of a projection that only guides, or that stands beside a bound */
    VECTORS_PER_SEED = 4
};

typedef struct settler {
    pint_attempt *attempt;
    pint_request request;
    pint_run run; /* without per_mode */
    bool per_mode;
    pint_demand demand;
    pint_error *error;
} settler;

static double difference(const pint_record *now, const pint_record *before, const char *key) {
    const double a = pint_get_number(now, key);
    const double b = pint_get_number(before, key);
    if (a == b || (isnan(a) && isnan(b)))
        return 0;
    return isfinite(a - b) ? fabs(a - b) / fmax(fmax(fabs(a), fabs(b)), 1e-13) : 1;
}

static bool is_search(const pint_report *report) {
    return pint_find_cell(&report->summary, "solver") &&
           pint_find_cell(&report->summary, "speedup");
}

/* A search may find another setting each time, so there only what it achieves counts. */
static double change_of(const pint_report *now, const pint_report *before) {
    if (is_search(now))
        return difference(&now->summary, &before->summary, "speedup");
    double change = fmax(difference(&now->summary, &before->summary, "factor"),
                         difference(&now->summary, &before->summary, "iterations"));
    for (size_t r = 0; r < now->row_count && r < before->row_count; r++)
        change = fmax(change, fmax(difference(now->rows[r], before->rows[r], "factor"),
                                   difference(now->rows[r], before->rows[r], "residual")));
    return change;
}

static void judge_report(pint_demand *d, const pint_report *now, const pint_report *before) {
    const double earlier = before ? d->change : 1;
    d->change = before ? change_of(now, before) : 1;
    if (d->complete || !d->vectors)
        d->change = 0;
    d->settled = d->change <= 0.001 || (earlier <= 0.02 && d->change <= 0.01);
    d->done = d->settled || d->once || !d->may_grow || (before && d->headroom < 1.5);
}

static pint_status attempt_on(settler *t, int round, pint_report **report) {
    pint_demand *d = &t->demand;
    pint_spectrum own = d->projection->problem;
    own.projected.full = &d->projection->problem;
    own.projected.vectors = SIZES[round];
    d->headroom = INFINITY;
    const int last = d->space ? ROUNDS - 1 : LAST_FOR_STEPS;
    d->may_grow = round < (d->has_log ? last : LAST_FOR_WORST_CASE);
    if (d->space) {
        const pint_spectrum *small = NULL;
        const pint_host_state host = pint_host_save(t->run.threads);
        PINT_TRY(pint_host_restore(
            &host, pint_project(d->space, SIZES[round], &t->run, &small, t->error)));
        own = *small;
        d->vectors = own.projected.vectors;
        d->complete = d->vectors < SIZES[round] && d->space->krylov.complete;
        d->left_out = d->space->forcing.left_out;
    }
    own.projected.demand = d;
    pint_request request = t->request;
    request.spectrum = &own;
    request.run = &t->run;
    return t->attempt(&request, report, t->error);
}

static int first_round(const pint_demand *d) {
    if (d->once)
        return ONLY_ROUND;
    int round = d->space ? d->space->likely : 0;
    while (d->space && round + 2 < ROUNDS && SIZES[round] < VECTORS_PER_SEED * d->space->seeds)
        round++;
    return round;
}

static pint_status grow(settler *t, pint_report **report) {
    pint_demand *d = &t->demand;
    d->has_log = d->space && d->space->question.follows;
    for (int round = first_round(d); !d->done; round++) {
        pint_report *before = *report;
        const pint_status status = attempt_on(t, round, report);
        if (status != PINT_OK && *report == before)
            *report = NULL;
        if (*report && !d->has_log)
            judge_report(d, *report, before);
        pint_report_free(before);
        PINT_TRY(status);
        if (d->space && d->settled && d->has_log)
            d->space->likely = (int)pint_max(0, round - 1);
    }
    return PINT_OK;
}

static void explain_steps(const pint_sampler *s, pint_report *report) {
    pint_put_count(&report->summary, "modes", s->steps->step.order);
    pint_put_count(&report->summary, "step_calls", (double)s->caller.calls);
    if (s->problem->given.about)
        pint_note(report, "The step was linearised at --about, so the figures are estimates, which "
                          "hold while the iterates stay near that state.");
    else if (s->caller.noise > 1e-10)
        pint_warn(report,
                  "the step is linear only to %s, so the figures are estimates; tighten the "
                  "tolerances of its solves",
                  pint_rounded(s->caller.noise, 1).text);
    if (!s->projected)
        pint_note(report, "The step was called on every unit vector, and analysed as a matrix. No "
                          "test proves a function linear, so the figures are estimates.");
    else if (!s->commute)
        pint_warn(report, "the steps of the levels do not commute, so even a projection that has "
                          "settled may be far off; check it on a mesh of at most 200 unknowns");
}

static void explain(const pint_demand *d, pint_report *report) {
    const pint_sampler *sampler = d->projection->sampler;
    if (sampler && sampler->count)
        explain_steps(sampler, report);
    if (!d->vectors)
        return;
    pint_put_text(&report->summary, "analysis", "projection");
    pint_put_count(&report->summary, "krylov_vectors", d->vectors);
    if (d->once)
        return;
    pint_put_number(&report->summary, "last_change", d->change);
    pint_put_flag(&report->summary, "settled", d->settled);
    pint_note(report,
              "The problem was projected on %d vectors, so the figures are estimates%s. They "
              "changed by %s%% when that space last grew.",
              d->vectors, d->has_log ? "" : ", and a worst case may be too low",
              pint_rounded(100 * d->change, 2).text);
    if (!d->settled && !d->has_log)
        pint_warn(report,
                  "the estimate has not settled: %s. The truth may be much worse; `pintbound "
                  "forecast` follows your own data, which takes fewer",
                  pint_why_unsettled(&report->arena, d));
}

static pint_status settle(settler *t, pint_report **report) {
    pint_report *last = NULL;
    const pint_status status = grow(t, &last);
    if (status == PINT_OK)
        explain(&t->demand, last);
    return pint_report_finish(last, status, report, t->error);
}

static bool says(const pint_report *report, const char *key, const char *text) {
    return strcmp(pint_or_empty(pint_report_text(report, PINT_SUMMARY, key)), text) == 0;
}

static void put_estimate_beside(pint_report *bound, const pint_report *estimate, int vectors) {
    for (size_t r = 0; r < bound->row_count; r++)
        if (pint_find_cell(bound->rows[r], "exact"))
            pint_put_number(bound->rows[r], "projected",
                            pint_report_number(estimate, (int64_t)r, "exact"));
    if (bound != estimate && !isnan(pint_report_number(bound, 0, "projected")))
        pint_note(bound,
                  "projected estimates exact from a projection on %d vectors, and shows how much "
                  "the bound may give away. It is often too low.",
                  vectors);
}

static void put_bound_beside(pint_report *estimate, const pint_report *bound, bool proven) {
    put_estimate_beside(estimate, estimate, 0);
    if (!proven)
        return;
    pint_record *summary = &estimate->summary;
    const double factor = pint_get_number(&bound->summary, "factor");
    const double iterations = pint_get_number(&bound->summary, "iterations");
    if (is_search(bound)) {
        const double speedup = pint_get_number(&bound->summary, "speedup");
        pint_put_number(summary, "proven_speedup", speedup);
        pint_note(estimate, "By the proven bounds alone, the best speed-up is %s.",
                  pint_short(speedup));
        return;
    }
    pint_put_number(summary, "proven_factor", factor);
    pint_put_count(summary, "proven_iterations",
                   says(bound, "standing", "proven") ? iterations : NAN);
    if (isfinite(factor))
        pint_note(estimate, "The proven bound on the factor is %s, and gives %s.",
                  pint_short_bound(factor),
                  isfinite(iterations) ? pint_counted(&estimate->arena, iterations, "iteration")
                                       : "no count");
}

/* A bound that shows convergence stands. So does a search's, unless it gives much away. */
static pint_status weigh_against_estimate(settler *t, pint_report *bound, pint_report **report) {
    pint_demand *d = &t->demand;
    const bool shows = says(bound, "verdict", "converges") &&
                       pint_get_number(&bound->summary, "factor") < 1 && !is_search(bound);
    const bool stands = shows || !pint_may_project(&d->projection->problem) || t->per_mode;
    if (stands && !pint_find_cell(bound->row_count ? bound->rows[0] : &bound->summary, "exact"))
        return pint_report_finish(bound, PINT_OK, report, t->error);
    pint_report *estimate = NULL;
    const bool proven = !d->unproven;
    d->once = stands;
    const pint_host_state host = pint_host_save(t->run.threads);
    pint_status status =
        pint_host_restore(&host, pint_find_subspace(d->projection, &d->question, d->dt, d->horizon,
                                                    &t->run, &d->space, t->error));
    if (status == PINT_OK)
        status = settle(t, &estimate);
    const bool wins = estimate && !stands &&
                      (!is_search(bound) || pint_get_number(&estimate->summary, "speedup") >
                                                1.25 * pint_get_number(&bound->summary, "speedup"));
    if (wins)
        put_bound_beside(estimate, bound, proven);
    else
        put_estimate_beside(bound, estimate, d->vectors);
    pint_report_free(wins ? bound : estimate);
    return pint_report_finish(wins ? estimate : bound, status == PINT_CANCELLED ? status : PINT_OK,
                              report, t->error);
}

/* The user's steps are taken as linear and constant until they show otherwise. */
static pint_status predict_from_steps(settler *t, pint_report **report) {
    pint_spectrum *problem = &t->demand.projection->problem;
    const pint_sampler *s = t->demand.projection->sampler;
    if (!problem->changes.along_trajectory) {
        const pint_status status = settle(t, report);
        const bool unsettled = status == PINT_OK && t->demand.has_log && !t->demand.settled;
        const bool refused = status == PINT_BAD_DATA &&
                             (s->caller.unsteady || (s->caller.nonlinear && s->has_start));
        if (problem->given.about || !(unsettled || refused))
            return status;
        pint_report_free(*report);
        *report = NULL;
        problem->changes.along_trajectory = refused;
    }
    pint_spectrum own = *problem;
    pint_request request = t->request;
    own.changes.along_trajectory = own.estimate = true;
    request.spectrum = &own;
    request.run = &t->run;
    own.projected.full = problem;
    return t->attempt(&request, report, t->error);
}

static pint_status predict(settler *t, pint_report **report) {
    pint_demand *d = &t->demand;
    t->per_mode = t->run.per_mode;
    t->run.per_mode = NULL;
    pint_report *first = NULL;
    pint_status status = PINT_OK;
    if (!d->projection->sampler) {
        pint_spectrum watched = d->projection->problem;
        pint_request request = t->request;
        watched.projected.demand = d;
        request.spectrum = &watched;
        status = t->attempt(&request, &first, t->error);
        if (!d->space)
            return first && d->loose ? weigh_against_estimate(t, first, report)
                                     : pint_report_finish(first, status, report, t->error);
    }
    if (t->per_mode)
        return pint_bad_usage(t->error, "--per-mode: a --step or a projection has no list of "
                                        "modes; leave it out");
    return d->projection->sampler ? predict_from_steps(t, report) : settle(t, report);
}

static pint_status run(pint_arena *arena, settler *t, pint_report **report) {
    const pint_spectrum *s = t->request.spectrum;
    PINT_TRY(pint_run_adopt(&t->run, t->request.run, t->error));
    t->demand = (pint_demand){.projection = s->projected.cache, .arena = arena};
    if (s->projected.cache)
        return predict(t, report);
    PINT_TRY(pint_projection_open(arena, s, &t->run, &t->demand.projection, t->error));
    PINT_TRY(predict(t, report));
    if (t->demand.projection->solves)
        pint_put_count(&(*report)->summary, "solves", (double)t->demand.projection->solves);
    return PINT_OK;
}

pint_status pint_with_projection(pint_attempt *attempt, const pint_request *request,
                                 pint_report **report, pint_error *error) {
    const pint_spectrum *s = request->spectrum;
    if (!s || s->projected.full || !(s->pencil.matrix.order || s->source.step))
        return attempt(request, report, error);
    pint_arena arena = {0};
    settler t = {attempt, *request, .error = error};
    *report = NULL;
    return pint_leave(&arena, run(&arena, &t, report));
}
