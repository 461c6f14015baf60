#include "methods/averaging/choice.h"

#include "core/number_text.h"
#include "core/scalar.h"
#include "methods/averaging/cost.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_SPANS = 40, MOST_LEVELS = 4, MOST_PLANS = 40, MOST_CONFIRMED = 4 };

/* The steps of the levels above the finest, as places in the list of spans. */
typedef struct candidate {
    int levels, span[MOST_LEVELS];
    double time; /* hopeful, until each level has been rehearsed */
} candidate;

typedef struct chooser {
    pint_planner *planner;
    int64_t spans[MOST_SPANS + 1]; /* in fine steps; the one after the last is the run */
    int count;
    double iterations[MOST_SPANS][MOST_SPANS + 1]; /* of a step within a span; 0 if not known */
    double points[MOST_SPANS];
    bool confirmed[MOST_SPANS]; /* as the coarsest step, over the whole run */
    int confirmations;
    candidate *candidates;
    size_t candidate_count;
} chooser;

/* Divisors of the steps, at least a fifth apart. */
static void list_spans(chooser *s) {
    const int64_t steps = s->planner->p->timing.steps;
    const double apart = fmax(1.2, pow((double)steps, 1.0 / (MOST_SPANS - 1)));
    const int64_t root = (int64_t)sqrt((double)steps);
    for (int64_t k = 2; k < 2 * root && s->count < MOST_SPANS; k++) {
        const int64_t small = k <= root ? k : 2 * root + 1 - k;
        const int64_t span = k <= root ? small : steps / small;
        if (steps % small == 0 &&
            (s->count == 0 || (double)span >= apart * (double)s->spans[s->count - 1]))
            s->spans[s->count++] = span;
    }
    s->spans[s->count] = steps;
}

static int above(const chooser *s, const candidate *c, int level) {
    return level + 1 < c->levels ? c->span[level + 1] : s->count;
}

/* A longer step, or a longer run of it, seldom takes fewer iterations. */
static double hoped_iterations(const chooser *s, int step, int run) {
    double hope = s->iterations[step][run];
    for (int shorter = 0; shorter <= step && s->iterations[step][run] == 0; shorter++)
        for (int other = shorter + 1; other <= run; other++)
            if ((other == s->count) == (run == s->count) && (other == run || shorter == step))
                hope = fmax(hope, fmin(s->iterations[shorter][other], 12) - 1);
    return fmax(hope, s->iterations[step][run] > 0 ? 1 : 2);
}

static pint_cascade cascade_of(const chooser *s, candidate *c) {
    const pint_timing *t = &s->planner->p->timing;
    pint_cascade cascade = {.levels = c->levels};
    double points[MOST_LEVELS] = {1};
    for (int l = 0; l < c->levels; l++) {
        const int64_t span = l ? s->spans[c->span[l]] : 1;
        cascade.run[l] = s->spans[above(s, c, l)] / span;
        cascade.step[l] = t->dt * (double)span;
        cascade.methods[l] = t->methods[l];
        cascade.iterations[l] = l ? (int64_t)fmin(hoped_iterations(s, c->span[l], above(s, c, l)),
                                                  (double)cascade.run[l])
                                  : 0;
        points[l] = l ? s->points[c->span[l]] : 1;
    }
    c->time = pint_cascade_time(&cascade, points, s->planner->options->processors);
    return cascade;
}

static void list_candidates(chooser *s, candidate c, int fewest, int most) {
    candidate *all = c.levels >= fewest ? pint_grow(&s->planner->p->arena, s->candidates,
                                                    s->candidate_count, sizeof c)
                                        : NULL;
    if (all) {
        all[s->candidate_count++] = c;
        s->candidates = all;
    }
    for (int next = 0; c.levels < most && c.levels < MOST_LEVELS && next < s->count; next++) {
        const int64_t below = c.levels > 1 ? s->spans[c.span[c.levels - 1]] : 1;
        candidate longer = c;
        longer.span[longer.levels++] = next;
        if (s->spans[next] > below && s->spans[next] % below == 0)
            list_candidates(s, longer, fewest, most);
    }
}

/* Rehearses the coarsest of its levels that is not known. *done says that there was none. */
static pint_status learn(chooser *s, candidate *c, bool *done) {
    const pint_cascade cascade = cascade_of(s, c);
    int l = c->levels - 1;
    while (l > 0 && s->iterations[c->span[l]][above(s, c, l)] > 0)
        l--;
    const bool known = l == 0;
    l = known ? c->levels - 1 : l;
    *done = known && (s->confirmed[c->span[l]] || s->confirmations == MOST_CONFIRMED);
    if (*done)
        return PINT_OK;
    pint_level_plan plan;
    PINT_TRY(pint_plan_level(s->planner, &cascade, l, 16, known ? PINT_WHOLE_RUN : PINT_FIRST_STEPS,
                             &plan));
    s->confirmed[c->span[l]] |= l + 1 == c->levels && (known || plan.rehearsed == cascade.run[l]);
    s->confirmations += known;
    s->iterations[c->span[l]][above(s, c, l)] = plan.iterations;
    s->points[c->span[l]] = pint_quadrature_points(&s->planner->averager, plan.window);
    return PINT_OK;
}

static candidate *likeliest(chooser *s) {
    candidate *best = s->candidates;
    for (candidate *c = s->candidates; c < s->candidates + s->candidate_count; c++) {
        cascade_of(s, c);
        best = c->time < best->time ? c : best;
    }
    return best;
}

/* Best first: the one that leads when all its levels are known cannot be overtaken by a hope. */
static pint_status choose(chooser *s, const char **coarsen) {
    pint_prediction *p = s->planner->p;
    const pint_averaging_options *o = s->planner->options;
    int64_t levels = 0;
    if (o->levels)
        PINT_TRY(pint_parse_count("--levels, if --coarsen is to be chosen,", o->levels, 2,
                                  MOST_LEVELS, &levels, p->error));
    list_spans(s);
    for (int i = 0; i < s->count; i++)
        s->points[i] = pint_quadrature_points(
            &s->planner->averager, o->no_averaging ? 0 : 2 * p->timing.dt * (double)s->spans[i]);
    list_candidates(s, (candidate){.levels = 1}, (int)pint_max(2, levels),
                    levels ? (int)levels : MOST_LEVELS);
    if (p->arena.failed)
        return pint_no_memory(p->error);
    if (!s->candidates)
        return pint_bad_usage(p->error,
                              "--steps %" PRId64
                              " has too few divisors to coarsen by; choose a round number",
                              p->timing.steps);
    candidate *best = NULL;
    bool done = false;
    for (int plans = 0; !done; plans++) {
        best = plans < MOST_PLANS ? likeliest(s) : best;
        PINT_TRY(learn(s, best, &done));
    }
    const pint_cascade cascade = cascade_of(s, best);
    *coarsen = "";
    for (int l = 0; l + 1 < best->levels; l++)
        *coarsen = pint_text(&p->arena, "%s%s%" PRId64, *coarsen, l ? "," : "", cascade.run[l]);
    return PINT_OK;
}

pint_status pint_choose_coarsening(pint_planner *planner, const char **coarsen) {
    chooser *s = PINT_NEW(&planner->p->arena, chooser, 1);
    if (!s)
        return pint_no_memory(planner->p->error);
    s->planner = planner;
    return choose(s, coarsen);
}
