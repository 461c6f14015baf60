#include "command/settle.h"

#include "core/host.h"
#include "core/limits.h"
#include "core/number_text.h"
#include "report/report.h"
#include "spectrum/sampled_steps.h"

static const int SIZES[] = {16, 24, 36, 54, 80, PINT_MOST_KRYLOV_VECTORS};

/* Vectors times levels, past which the next round on full matrices would take a minute. */
enum { MOST_DENSE_STATES = 110 };

static double difference(const pint_record *now, const pint_record *before, const char *key) {
    const double a = pint_get_number(now, key);
    const double b = pint_get_number(before, key);
    if (a == b || (isnan(a) && isnan(b)))
        return 0;
    return isfinite(a - b) ? fabs(a - b) / fmax(fmax(fabs(a), fabs(b)), 1e-13) : 1;
}

/* A search may find another setting each time, so there only what it achieves counts. */
static double change_of(const pint_report *now, const pint_report *before) {
    if (pint_find_cell(&now->summary, "candidates"))
        return difference(&now->summary, &before->summary, "speedup");
    double change = difference(&now->summary, &before->summary, "factor");
    for (size_t r = 0; r < now->row_count && r < before->row_count; r++)
        change = fmax(change, fmax(difference(now->rows[r], before->rows[r], "factor"),
                                   difference(now->rows[r], before->rows[r], "residual")));
    return change;
}

static bool has_settled(const double changes[2]) {
    return changes[1] <= 0.001 || (changes[0] <= 0.02 && changes[1] <= 0.01);
}

static void explain(const pint_sampler *s, const double changes[2], pint_report *report) {
    const int n = s->steps->step.order;
    const pint_digits percent = pint_rounded(100 * changes[1], 2);
    pint_put_count(&report->summary, "modes", n);
    pint_put_count(&report->summary, "step_calls", (double)s->caller.calls);
    if (s->problem->given.about)
        pint_note(report, "The step was linearised at --about, so the figures are estimates, which "
                          "hold while the iterates stay near that state.");
    else if (s->caller.noise > 1e-10)
        pint_warn(report,
                  "the step is linear only to %s, so the figures are estimates; tighten the "
                  "tolerances of its solves",
                  pint_rounded(s->caller.noise, 1).text);
    if (!s->projected) {
        pint_note(report, "The step was called on every unit vector, and analysed as a matrix. No "
                          "test proves a function linear, so the figures are estimates.");
        return;
    }
    pint_put_text(&report->summary, "analysis", "projection");
    pint_put_count(&report->summary, "krylov_vectors", s->basis.columns);
    pint_put_number(&report->summary, "last_change", changes[1]);
    pint_put_flag(&report->summary, "settled", has_settled(changes));
    pint_note(report,
              "The step was projected on %d of its %d dimensions, so the figures are estimates. "
              "They changed by %s%% when that space last grew.",
              s->basis.columns, n, percent.text);
    if (!s->commute)
        pint_warn(report, "the steps of the levels do not commute, so even a projection that has "
                          "settled may be far off; check it on a mesh of at most 200 unknowns");
    if (!has_settled(changes))
        pint_warn(report,
                  "the estimate has not settled: it still changed by %s%% at %d vectors, and the "
                  "truth may be much worse. %s",
                  percent.text, s->basis.columns,
                  n <= PINT_MAX_BLOCK_ORDER
                      ? "--whole gives it, more slowly"
                      : "Try a coarser mesh with the same Courant number, or export the matrix");
}

static pint_status grow(pint_attempt *attempt, const pint_request *request, pint_sampler *sampler,
                        pint_report **report, pint_error *error) {
    double changes[2] = {1, 1};
    for (size_t round = 0; round < PINT_COUNT(SIZES) && !has_settled(changes); round++) {
        pint_report *before = *report;
        sampler->wanted = SIZES[round];
        const pint_status status = attempt(request, report, error);
        changes[0] = changes[1];
        changes[1] = *report && before ? change_of(*report, before) : 1;
        pint_report_free(before);
        PINT_TRY(status);
        if (!sampler->projected ||
            (round > 0 && !sampler->diagonal && SIZES[round] * sampler->levels > MOST_DENSE_STATES))
            break;
    }
    if (sampler->count)
        explain(sampler, changes, *report);
    return PINT_OK;
}

pint_status pint_settle(pint_attempt *attempt, const pint_request *request, pint_report **report,
                        pint_error *error) {
    pint_run run;
    PINT_TRY(pint_run_adopt(&run, request->run, error));
    if (run.per_mode)
        return pint_bad_usage(error, "--per-mode: a --step has no list of modes; leave it out");
    pint_arena arena = {0};
    pint_sampler *sampler = PINT_NEW(&arena, pint_sampler, 1);
    if (!sampler)
        return pint_no_memory(error);
    pint_spectrum problem = *request->spectrum;
    pint_request own = *request;
    own.spectrum = sampler->problem = &problem;
    problem.given.sampler = sampler;
    sampler->caller = (pint_step_caller){&sampler->g.arena, &problem.given, .run = &run};
    pint_report *last = NULL;
    const pint_status status = grow(attempt, &own, sampler, &last, error);
    pint_arena_free(&sampler->g.arena);
    return pint_leave(&arena, pint_report_finish(last, status, report, error));
}
