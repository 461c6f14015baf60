/* Each level takes the cheapest fit of some quality. The qualities and the hierarchies are
 * searched. */
#include "core/host.h"
#include "methods/mgrit/fitted/design.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_SPANS = 24,
    MOST_FITS = 200,
    QUALITIES = 28,
    KEPT = 3,
    MOST_COUNTS = 80,
    MOST_RUNS = 30
};
static const double FINEST_QUALITY = 1e-10;

typedef struct span_fits {
    int64_t span;
    pint_fit fits[MOST_FITS];
    int count;
} span_fits;

/* A hierarchy, as a fit for each coarse level. */
typedef struct chain {
    int levels, sweeps;
    pint_fit *fits[MOST_SPANS + 1];
    double
        time; /* of a cycle without its coarsest level; in the pool, the least that all may take */
} chain;

typedef struct searcher {
    const pint_space *space;
    const pint_step_family *family;
    span_fits *spans;
    int span_count;
    chain *pool;
    int pooled, counts;
    pint_fitted_design *finalists;
    double limit;
} searcher;

double pint_fitted_time(const pint_space *space, pint_fitted_design *d, double iterations) {
    pint_candidate *c = &d->candidate;
    for (int l = 1; l < c->hierarchy.levels; l++)
        c->fitted_costs[l] = d->fits[l]->cost;
    return isfinite(iterations) ? pint_time_of(space, c, iterations) : INFINITY;
}

/* Wider ones are fewer, and end once they stop helping. */
static pint_status fit_span(const searcher *s, span_fits *own) {
    const int64_t steps = s->space->fixed.steps[0] / own->span;
    for (int band = 0; band <= s->family->most_band; band++)
        for (int width = 1; width <= s->family->most_width && own->count < MOST_FITS;
             width += 1 + width / (s->family->most_width > 64 ? 4 : 14)) {
            pint_fit *fit = &own->fits[own->count];
            *fit = (pint_fit){own->span, steps, width, .band = band};
            PINT_TRY(s->family->fit(s->family, fit));
            own->count += fit->quality < 10;
            if (fit->quality < FINEST_QUALITY)
                break;
        }
    return PINT_OK;
}

static pint_status fit_spans(searcher *s) {
    const pint_space *space = s->space;
    pint_prediction *p = s->family->p;
    const int64_t steps = space->fixed.steps[0];
    int64_t span = 1;
    for (int l = 0; l < MOST_SPANS && (!space->fixed_factors || l + 1 < space->most_levels); l++) {
        span *= space->fixed_factors ? space->fixed.factor[l] : 2;
        if (span > steps)
            break;
        span_fits *own = &s->spans[s->span_count++];
        own->span = span;
        PINT_TRY(pint_report_progress(&p->quiet, log((double)span) / log(2.0 * (double)steps),
                                      p->error));
        PINT_TRY(fit_span(s, own));
        if (own->count == 0 && l && own[-1].count == 0 && !s->family->sample_count)
            break;
    }
    return PINT_OK;
}

/* Of those that cost less than `below`. */
static pint_fit *cheapest(span_fits *own, double quality, double below) {
    pint_fit *best = NULL;
    for (pint_fit *fit = own->fits; fit < own->fits + own->count; fit++)
        if (fit->quality <= quality && fit->cost < below && (!best || fit->cost < best->cost))
            best = fit;
    return best;
}

/* False if the user's options rule it out; with `partial`, more levels may follow. */
static bool design_of(const searcher *s, const chain *c, bool partial, pint_fitted_design *d) {
    pint_space space = *s->space;
    *d = (pint_fitted_design){s->family,
                              {.hierarchy.levels = c->levels, .steppers = space.stepper_choices},
                              .speedup_alone = NAN};
    for (int l = 1; l < c->levels; l++) {
        d->fits[l] = c->fits[l];
        d->candidate.hierarchy.factor[l - 1] =
            c->fits[l]->span / (l > 1 ? c->fits[l - 1]->span : 1);
        d->candidate.hierarchy.relax[l - 1] = (pint_relaxation){c->sweeps, .weight = 1};
    }
    space.fewest_levels = partial ? 2 : space.fewest_levels;
    return pint_settle_candidate(&space, &d->candidate);
}

static double least_count(const searcher *s, const chain *c) {
    double quality = 0;
    for (int l = 1; l < c->levels; l++)
        quality = fmax(quality, c->fits[l]->quality);
    return quality < 1e-300 ? 1 : fmax(1, ceil(log(s->space->tol) / log(fmin(0.5, quality / 4))));
}

static void keep(chain *kept, const chain *c) {
    int place = KEPT;
    for (; place > 0 && (!kept[place - 1].levels || c->time < kept[place - 1].time); place--)
        if (place < KEPT)
            kept[place] = kept[place - 1];
    if (place < KEPT)
        kept[place] = *c;
}

/* best[i][l] is the quickest way down to span i in l coarse levels. */
static void add_chains(searcher *s, double quality, int sweeps, chain (*best)[MOST_SPANS]) {
    chain kept[KEPT] = {0};
    memset(best, 0, MOST_SPANS * sizeof *best);
    for (int i = 0; i < s->span_count; i++) {
        pint_fit *fit = cheapest(&s->spans[i], quality, INFINITY);
        for (int k = -1; fit && k < i * MOST_SPANS; k++) {
            chain c = k < 0 ? (chain){1, .sweeps = sweeps} : best[k / MOST_SPANS][k % MOST_SPANS];
            pint_fitted_design d;
            if (!c.levels || (s->space->fixed_factors && c.levels != i + 1))
                continue;
            c.fits[c.levels++] = fit;
            if (!design_of(s, &c, true, &d))
                continue;
            const double whole = pint_fitted_time(s->space, &d, least_count(s, &c));
            const pint_machine machine = pint_machine_of(s->space, &d.candidate);
            const pint_path top = pint_level_path(&d.candidate.hierarchy, &machine, c.levels - 1);
            c.time = pint_cycle_time(&d.candidate.hierarchy, &machine) - top.stepping;
            chain *own = &best[i][c.levels - 2];
            *own = own->levels && own->time <= c.time ? *own : c;
            c.time = whole;
            if (c.levels >= s->space->fewest_levels)
                keep(kept, &c);
        }
    }
    for (int k = 0; k < KEPT && kept[k].levels; k++) {
        bool known = false;
        for (int j = 0; j < s->pooled; j++)
            known |= s->pool[j].sweeps == sweeps && s->pool[j].levels == kept[k].levels &&
                     memcmp(s->pool[j].fits, kept[k].fits, sizeof kept[k].fits) == 0;
        if (!known)
            s->pool[s->pooled++] = kept[k];
    }
}

/* Sets c->time, and enters it among the finalists. */
static pint_status judge(searcher *s, chain *c) {
    pint_fitted_design d;
    c->time = INFINITY;
    const double limit = fmin(s->limit, 1.3 * s->finalists->candidate.time);
    if (!design_of(s, c, false, &d) || pint_fitted_time(s->space, &d, 1) >= limit)
        return PINT_OK;
    const int most =
        (int)pint_min(pint_min(60, pint_finite_termination(&d.candidate.hierarchy) - 1),
                      pint_most_iterations(s->space, &d.candidate, limit));
    s->counts++;
    PINT_TRY(pint_count_quickly(s->space, &d, 1, most, &d.candidate.iterations));
    c->time = d.candidate.time = pint_fitted_time(s->space, &d, d.candidate.iterations);
    int place = PINT_DESIGN_FINALISTS;
    for (; place > 0 && c->time < s->finalists[place - 1].candidate.time; place--)
        if (place < PINT_DESIGN_FINALISTS)
            s->finalists[place] = s->finalists[place - 1];
    if (place < PINT_DESIGN_FINALISTS)
        s->finalists[place] = d;
    return PINT_OK;
}

/* Each level in turn tries its next cheaper fit. */
static pint_status trim(searcher *s, chain best, int budget) {
    for (int l = best.levels - 1; l > 0; l--)
        for (bool gains = true; gains && s->counts < budget;) {
            span_fits *own = s->spans;
            while (own->span != best.fits[l]->span)
                own++;
            chain c = best;
            c.fits[l] = NULL;
            for (pint_fit *fit = own->fits; fit < own->fits + own->count; fit++)
                if (fit->cost < best.fits[l]->cost &&
                    (!c.fits[l] || fit->quality < c.fits[l]->quality))
                    c.fits[l] = fit;
            if (c.fits[l])
                PINT_TRY(judge(s, &c));
            gains = c.fits[l] && c.time < best.time;
            best = gains ? c : best;
        }
    return PINT_OK;
}

static int by_time(const void *a, const void *b) {
    const chain *one = a;
    const chain *other = b;
    return (one->time > other->time) - (one->time < other->time);
}

static double gain_alone(const searcher *s) {
    const double fine = pint_method_cost(s->family->p->timing.methods[0]);
    double gain = NAN;
    for (int i = 0; i < s->span_count; i++) {
        const pint_fit *fit = cheapest(&s->spans[i], s->space->tol, INFINITY);
        const double all = (double)s->space->fixed.steps[0];
        if (fit)
            gain = fmax(gain, all * fine /
                                  ((double)fit->steps * fit->cost +
                                   (all - (double)(fit->steps * fit->span)) * fine));
    }
    return gain;
}

pint_status pint_search_fitted(const pint_space *space, const pint_step_family *family,
                               double limit, pint_fitted_design finalists[PINT_DESIGN_FINALISTS]) {
    pint_prediction *p = family->p;
    searcher s = {space,
                  family,
                  PINT_NEW(&p->arena, span_fits, MOST_SPANS),
                  .pool = PINT_NEW(&p->arena, chain, 2 * QUALITIES * KEPT),
                  .finalists = finalists,
                  .limit = limit};
    chain(*table)[MOST_SPANS] = pint_alloc(&p->arena, MOST_SPANS, sizeof *table);
    for (int k = 0; k < PINT_DESIGN_FINALISTS; k++)
        finalists[k] = (pint_fitted_design){family, .candidate.time = INFINITY};
    PINT_TRY(p->arena.failed ? pint_no_memory(p->error) : fit_spans(&s));
    /* C-sweeps add states to a whole matrix's proof, which costs their cube. */
    const bool on_modes = family->sample_count && space->problem->range_factor <= 1;
    for (int k = 0; k < QUALITIES * (on_modes && !space->fixed_relaxation ? 2 : 1); k++)
        add_chains(&s, pow(10, -(k % QUALITIES) / 3.0), k / QUALITIES, table);
    qsort(s.pool, (size_t)s.pooled, sizeof *s.pool, by_time);
    const int budget = on_modes ? MOST_COUNTS : MOST_RUNS;
    chain best = {.time = INFINITY};
    for (int k = 0; k < s.pooled && s.counts < budget && s.pool[k].time < fmin(limit, best.time);
         k++) {
        PINT_TRY(pint_report_progress(&p->quiet, (double)s.counts / budget, p->error));
        PINT_TRY(judge(&s, &s.pool[k]));
        best = s.pool[k].time < best.time ? s.pool[k] : best;
    }
    PINT_TRY(trim(&s, best, 3 * budget / 2));
    finalists->speedup_alone = gain_alone(&s);
    return PINT_OK;
}
