#include "command/demand.h"

#include "core/number_text.h"

#include <stdlib.h>
#include <string.h>

/* The change from two thirds of the vectors is mostly the error of those, so what is left is less.
 */
static const double SETTLED_LOG = 5e-4;
static const double SETTLED_COUNT = 0.1;
static const double SETTLED_TYPICAL_LOG = 0.02;
static const double CLEAR_OF_FLOOR = 30;
static const double MOST_LEFT_OUT = 1e-4;

static pint_status start_again(pint_prediction *p, const pint_question *question) {
    pint_demand *d = p->spectrum->projected.demand;
    pint_subspace *space = NULL;
    PINT_TRY(pint_find_subspace(d->projection, question, p->timing.dt, pint_horizon(&p->timing),
                                &p->quiet, &space, p->error));
    d->space = space;
    return pint_fail(p->error, PINT_CANCELLED, "%s must be projected", p->spectrum->matrix.name);
}

static bool can_ask(const pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    return s->projected.demand && !s->projected.full && pint_may_project(s);
}

static bool has_imex(const pint_prediction *p) {
    bool found = false;
    for (size_t l = 0; l < p->timing.method_count && p->timing.methods[l]; l++)
        found |= p->timing.methods[l]->form == PINT_IMEX;
    return found;
}

pint_status pint_project_for_run(pint_prediction *p, pint_question question, bool insists) {
    question.follows = true;
    question.run.steps = p->timing.steps;
    question.run.paired = pint_is_paired(&p->timing);
    question.split = has_imex(p);
    return can_ask(p) && (p->spectrum->large || insists) ? start_again(p, &question) : PINT_OK;
}

static pint_question worst_case(const pint_prediction *p) {
    return (pint_question){.split = p->spectrum->source.explicit_part || has_imex(p)};
}

pint_status pint_project_for_worst_case(pint_prediction *p, bool once) {
    if (!can_ask(p))
        return PINT_OK;
    const pint_question question = worst_case(p);
    p->spectrum->projected.demand->once = once;
    return start_again(p, &question);
}

pint_status pint_project_for_search(pint_prediction *p) {
    const pint_spectrum *s = p->spectrum;
    const bool coupled = worst_case(p).split || s->given.transfer_count || s->given.coarse_count;
    return s->unbounded || (s->large && (s->range_factor > 1 || coupled))
               ? pint_project_for_worst_case(p, true)
               : PINT_OK;
}

pint_status pint_project_without_run(pint_prediction *p) {
    const pint_pencil *pencil = &p->spectrum->pencil;
    if (!p->spectrum->unbounded)
        return PINT_OK;
    /* As for a run of a step for each unknown, on the fastest scale of time. */
    const double mass = pencil->mass.order ? pint_matrix_norm(&pencil->mass) : 1;
    const double scale = mass / fmax(DBL_MIN, pint_matrix_norm(&pencil->matrix));
    p->timing.dt = p->spectrum->source.stiffness ? sqrt(scale) : scale;
    p->timing.steps = pencil->matrix.order;
    return pint_project_for_worst_case(p, true);
}

void pint_offer_projection(const pint_prediction *p) {
    pint_demand *d = p->spectrum->projected.demand;
    if (!d || p->spectrum->projected.full)
        return;
    d->loose = true;
    d->question = worst_case(p);
    d->dt = p->timing.dt;
    d->horizon = pint_horizon(&p->timing);
}

static double change_of(const pint_demand *d, pint_trial_log log) {
    const int common = (int)pint_min(log.lines, d->lines);
    if (log.only_count && !log.reached && !d->reached)
        return 0;
    double change = abs(log.lines - d->lines) > !log.only_count;
    for (int k = log.only_count ? common - 1 : 0; k < common; k++) {
        const double now = log.residuals[k];
        const double before = d->residuals[k];
        const double slack = isfinite(log.floor) ? CLEAR_OF_FLOOR * log.floor : 0;
        if (now != before && !isnan(now))
            change =
                fmax(change,
                     isfinite(now - before) ? (fabs(now - before) - slack) / fmax(now, before) : 1);
    }
    return change;
}

void pint_judge_log(pint_demand *d, pint_trial_log log) {
    double most = log.typical ? SETTLED_TYPICAL_LOG : SETTLED_LOG;
    if (log.only_count)
        most = SETTLED_COUNT;
    d->has_log = true;
    d->change = d->residuals ? change_of(d, log) : 1;
    if (d->complete || !d->vectors)
        d->change = 0;
    d->done = d->change <= most || !d->may_grow || (d->residuals && d->headroom < 1.5);
    d->settled = d->change <= most && d->left_out <= MOST_LEFT_OUT;
    double *kept = PINT_NEW(d->arena, double, log.lines);
    d->residuals = kept ? memcpy(kept, log.residuals, (size_t)log.lines * sizeof *kept) : NULL;
    d->lines = log.lines;
    d->reached = log.reached;
}

const char *pint_why_unsettled(pint_arena *arena, const pint_demand *d) {
    if (d->left_out > MOST_LEFT_OUT)
        return pint_text(arena, "the forcing has too high a rank, and %s%% of it was left out",
                         pint_rounded(100 * d->left_out, 2).text);
    return pint_text(arena, "the answer still changed by %s%% at %d vectors, and %s",
                     pint_rounded(100 * d->change, 2).text, d->vectors,
                     d->may_grow ? "more would take too long" : "a projection has no more");
}
