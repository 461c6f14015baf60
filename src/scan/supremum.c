/* Suprema over a region. Every figure is subharmonic in z, so without a pole inside, it peaks on
 * the boundary: that is sampled, the highest local maxima are refined, and the ends give the
 * limits at 0 and ∞. */
#include "scan/list.h"
#include "scan/outline.h"
#include "scan/team.h"

#include <stdlib.h>
#include <string.h>

enum { CANDIDATES = 6, PROBES = 8, MOST_ZOOMS = 40, MOST_BATCHES = 40 };

typedef struct search {
    pint_arena arena;
    const pint_scan *scan;
    int figures;
    pint_sample *samples;
    size_t count;
    double *re, *im, *values;     /* of the samples */
    double *probed;               /* [CANDIDATES·PROBES][figures] */
    struct candidate *candidates; /* room for one per sample */
    pint_unstable unstable;
} search;

typedef struct candidate {
    const pint_sample *line;
    double low, high, t, value;
    double spread; /* of the last probes */
} candidate;

static double value_at(const search *s, size_t sample, int figure) {
    return s->values[sample * (size_t)s->figures + (size_t)figure];
}

static int most_promising_first(const void *a, const void *b) {
    const candidate *x = a;
    const candidate *y = b;
    const double lead = (x->value + x->spread / 2) - (y->value + y->spread / 2);
    if (lead > 0 || lead < 0)
        return lead > 0 ? -1 : 1;
    return (x->line > y->line) - (x->line < y->line);
}

/* The local maxima, with the highest first and then by promise. */
static size_t find_candidates(const search *s, int figure, candidate *found) {
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        const size_t before = s->samples[i].starts_run ? i : i - 1;
        const size_t after = i + 1 < s->count && !s->samples[i + 1].starts_run ? i + 1 : i;
        const double value = value_at(s, i, figure);
        if (value < value_at(s, after, figure) ||
            (before < i && value <= value_at(s, before, figure)))
            continue;
        const candidate c = {&s->samples[i],
                             s->samples[before].t,
                             s->samples[after].t,
                             s->samples[i].t,
                             value,
                             value - fmin(value_at(s, before, figure), value_at(s, after, figure))};
        const bool highest = count == 0 || value > found[0].value;
        found[count] = highest ? found[0] : c;
        found[highest ? 0 : count] = c;
        count++;
    }
    if (count > 1 && isfinite(found[0].value))
        qsort(found + 1, count - 1, sizeof *found, most_promising_first);
    return count;
}

static double probe_at(const candidate *c, int k) {
    return c->low + (c->high - c->low) * (k + 1) / (PROBES + 1);
}

static bool is_promising(const search *s, const candidate *c, double best) {
    const double accuracy = s->scan->analysis->very_costly ? 1e-7 : 2e-11;
    return best >= 0 && isfinite(best) && c->value + 2 * c->spread >= best &&
           c->spread > accuracy * best && c->high - c->low > 8 * DBL_EPSILON * c->high;
}

static void close_in(candidate *c, const double *values, size_t stride) {
    const candidate old = *c;
    const double step = (c->high - c->low) / (PROBES + 1);
    for (int k = 0; k < PROBES; k++)
        if (values[(size_t)k * stride] > c->value) {
            c->value = values[(size_t)k * stride];
            c->t = probe_at(&old, k);
        }
    c->low = fmax(old.low, c->t - step);
    c->high = fmin(old.high, c->t + step);
    c->spread = 0;
    for (int k = 0; k < PROBES; k++)
        if (fabs(probe_at(&old, k) - c->t) < 1.5 * step)
            c->spread = fmax(c->spread, c->value - values[(size_t)k * stride]);
}

/* Leaves the highest in candidates[0]. */
static pint_status zoom(search *s, int figure, candidate *candidates, int count,
                        pint_error *error) {
    for (int round = 0; round < MOST_ZOOMS; round++) {
        double re[CANDIDATES * PROBES];
        double im[CANDIDATES * PROBES];
        candidate *live[CANDIDATES];
        int probes = 0;
        for (candidate *c = candidates; c < candidates + count; c++) {
            if (!c->line || !is_promising(s, c, candidates[0].value))
                continue;
            live[probes / PROBES] = c;
            for (int k = 0; k < PROBES; k++, probes++) {
                re[probes] = creal(pint_sample_z(c->line, probe_at(c, k)));
                im[probes] = cimag(pint_sample_z(c->line, probe_at(c, k)));
            }
        }
        if (probes == 0)
            break;
        PINT_TRY(pint_scan_points(s->scan, probes, re, im, s->probed, &s->unstable, error));
        for (int k = 0; k < probes; k += PROBES)
            close_in(live[k / PROBES], s->probed + (size_t)k * (size_t)s->figures + figure,
                     (size_t)s->figures);
        for (int k = 1; k < count; k++)
            if (candidates[k].value > candidates[0].value) {
                const candidate former = candidates[0];
                candidates[0] = candidates[k];
                candidates[k] = former;
            }
    }
    return PINT_OK;
}

/* How near a sample is to an end: 1 at the outermost, and smaller further in. */
static double nearness(const search *s, const pint_sample *sample, bool infinity) {
    if (infinity)
        return sample->on_ray ? sample->t * PINT_SMALLEST_SAMPLE : 0;
    return sample->origin == 0
               ? PINT_SMALLEST_SAMPLE / pint_ladder_span(s->scan->ladder) / sample->t
               : 0;
}

/* The largest value in the outermost decade, infinite if the decades before show it growing like
 * a power; PINT_NO_FIGURE if the region does not reach that end. */
static double limit_at(const search *s, int figure, bool infinity) {
    double outer = PINT_NO_FIGURE;
    double inner = PINT_NO_FIGURE;
    double innermost = PINT_NO_FIGURE;
    for (size_t i = 0; i < s->count; i++) {
        const double near = nearness(s, &s->samples[i], infinity);
        if (near > 0.1)
            outer = fmax(outer, value_at(s, i, figure));
        else if (near > 1e-2)
            inner = fmax(inner, value_at(s, i, figure));
        else if (near > 1e-3)
            innermost = fmax(innermost, value_at(s, i, figure));
    }
    return innermost > 0 && inner > 1.5 * innermost && outer > 1.5 * inner ? INFINITY : outer;
}

/* Refines all that could pass the best, a batch at a time; *unfinished if too many could. */
static pint_status refine(search *s, int figure, size_t count, candidate *best, bool *unfinished,
                          pint_error *error) {
    size_t next = 1;
    candidate batch[CANDIDATES] = {s->candidates[0]};
    for (int round = 0; round == 0 || (round < MOST_BATCHES && next < count); round++) {
        int size = 1;
        for (; size < CANDIDATES && next < count; next++)
            if (is_promising(s, &s->candidates[next], batch[0].value))
                batch[size++] = s->candidates[next];
        PINT_TRY(zoom(s, figure, batch, size, error));
    }
    *best = batch[0];
    *unfinished = next < count && s->candidates[next].value + s->candidates[next].spread / 2 >
                                      best->value * (1 + 1e-6);
    return PINT_OK;
}

/* Without steppers nothing says how fast a figure turns, which it may off the real axis. */
static bool may_hide_more(const search *s, int figure, double peak) {
    for (size_t i = 0; i < s->count; i++)
        if (s->scan->ladder->levels == 0
                ? s->im[i] != 0
                : s->samples[i].skimmed && value_at(s, i, figure) > 0.8 * peak)
            return true;
    return false;
}

static double far_along(double direction) { return direction == 0 ? 0 : direction * INFINITY; }

static pint_status find_peak(search *s, int figure, pint_peak *peak, pint_error *error) {
    const size_t count = find_candidates(s, figure, s->candidates);
    if (count == 0)
        return pint_fail(error, PINT_FAILED, "the region has no samples");
    candidate top = s->candidates[0];
    bool unfinished = false;
    PINT_TRY(refine(s, figure, count, &top, &unfinished, error));
    const candidate *best = &top;
    if (!best->line)
        return pint_fail(error, PINT_FAILED, "the region has no samples");
    /* Still climbing between neighbouring doubles: a singularity, such as |G| touching 1. */
    const bool singular = best->spread > 1e-2 * best->value && best->value > 1e9 &&
                          best->high - best->low <= 8 * DBL_EPSILON * best->high;
    *peak = (pint_peak){singular ? INFINITY : best->value, -1,
                        pint_sample_z(best->line, best->t) / s->scan->dt,
                        unfinished || may_hide_more(s, figure, best->value)};
    for (int infinity = 1; infinity >= 0; infinity--) {
        const double limit = limit_at(s, figure, infinity);
        if (limit <= 0 || limit < peak->value * (1 - 2e-8) || (infinity && isinf(peak->value)))
            continue;
        const double complex ray = s->scan->spectrum->region.edges[0].direction;
        peak->value = fmax(peak->value, limit);
        peak->rough &= isfinite(limit) && !infinity;
        peak->at = infinity ? pint_complex(far_along(creal(ray)), far_along(cimag(ray))) : 0;
    }
    return PINT_OK;
}

static pint_status find_pole(const pint_scan *scan, int *level, double complex *at,
                             pint_error *error) {
    for (*level = 0; *level < scan->ladder->levels; ++*level) {
        const pint_rung *rung = &scan->ladder->rungs[*level];
        double complex poles[PINT_COEFFICIENTS];
        PINT_TRY(pint_stability_poles(&rung->method->stability, poles, error));
        for (int k = 0; k < rung->method->stability.denominator_degree; k++) {
            /* Rounding splits a repeated real pole into a small ring. */
            *at = (fabs(cimag(poles[k])) < 1e-2 * cabs(poles[k]) ? creal(poles[k]) : poles[k]) /
                  (rung->scale * scan->dt);
            if (pint_region_contains(&scan->spectrum->region, *at))
                return PINT_OK;
        }
    }
    *level = -1;
    return PINT_OK;
}

static pint_status deliver_samples(search *s, pint_error *error) {
    const pint_spectrum points = pint_spectrum_view((int64_t)s->count, s->re, s->im);
    const pint_scan scan = {&points, 1, s->scan->ladder, s->scan->analysis, .run = s->scan->run};
    pint_team team;
    pint_status status = pint_team_start(&team, &scan, error);
    double *row = PINT_NEW(&team.arena, double, 3 + s->figures);
    for (size_t i = 0; row && status == PINT_OK && i < s->count; i++) {
        memcpy(row, (double[]){(double)i, s->re[i] / s->scan->dt, s->im[i] / s->scan->dt},
               3 * sizeof *row);
        for (int f = 0; f < s->figures; f++)
            row[3 + f] = value_at(s, i, f) < 0 ? NAN : value_at(s, i, f);
        status = pint_team_deliver(&team, row, 1, error);
    }
    return pint_leave(&team.arena, row ? status : pint_no_memory(error));
}

/* Finds the highest sample with pruning, and evaluates only it and its neighbours. */
static pint_status sample_near_top(search *s, pint_error *error) {
    const pint_spectrum points = pint_spectrum_view((int64_t)s->count, s->re, s->im);
    pint_scan scan = *s->scan;
    scan.spectrum = &points;
    scan.dt = 1;
    pint_peak top;
    PINT_TRY(pint_list_maximum(&scan, &top, NULL, error));
    const int64_t first = pint_max(0, top.mode - 1);
    return pint_scan_points(s->scan, pint_min(3, points.count - first), s->re + first,
                            s->im + first, s->values + first, &s->unstable, error);
}

static pint_status search_boundary(search *s, pint_peak *peaks, pint_error *error) {
    PINT_TRY(pint_outline(&s->arena, s->scan, &s->samples, &s->count, error));
    s->re = PINT_NEW(&s->arena, double, s->count);
    s->im = PINT_NEW(&s->arena, double, s->count);
    s->values = PINT_NEW(&s->arena, double, s->count *(size_t)s->figures);
    s->probed = PINT_NEW(&s->arena, double, CANDIDATES *PROBES * s->figures);
    s->candidates = PINT_NEW(&s->arena, candidate, s->count);
    if (s->arena.failed)
        return pint_no_memory(error);
    for (size_t i = 0; i < s->count; i++) {
        s->re[i] = creal(pint_sample_z(&s->samples[i], s->samples[i].t));
        s->im[i] = cimag(pint_sample_z(&s->samples[i], s->samples[i].t));
    }
    PINT_TRY(s->scan->analysis->very_costly
                 ? sample_near_top(s, error)
                 : pint_scan_points(s->scan, (int64_t)s->count, s->re, s->im, s->values,
                                    &s->unstable, error));
    if (s->scan->run->per_mode)
        PINT_TRY(deliver_samples(s, error));
    int level = 0;
    double complex pole = 0;
    PINT_TRY(find_pole(s->scan, &level, &pole, error));
    if (level >= 0)
        s->unstable.count[level]++;
    for (int f = 0; f < s->figures; f++) {
        peaks[f] = (pint_peak){INFINITY, -1, pole, false};
        if (level < 0)
            PINT_TRY(find_peak(s, f, &peaks[f], error));
    }
    return PINT_OK;
}

pint_status pint_scan_maximum(const pint_scan *scan, pint_peak *peaks, pint_unstable *unstable,
                              pint_error *error) {
    if (scan->spectrum->kind != PINT_REGION)
        return pint_list_maximum(scan, peaks, unstable, error);
    search s = {.scan = scan, .figures = scan->analysis->figures};
    const pint_status status = search_boundary(&s, peaks, error);
    if (unstable)
        *unstable = s.unstable;
    return pint_leave(&s.arena, status);
}
