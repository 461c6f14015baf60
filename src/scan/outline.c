#include "scan/outline.h"

enum { SAMPLES_PER_WINDOW = 80, MOST_BEAT_SAMPLES = 16000 };
static const double LARGEST_TURN = 0.15; /* of any level's λ^m between two samples */

typedef struct marcher {
    pint_arena *arena;
    const pint_ladder *ladder;
    pint_sample *samples;
    size_t count;
    int beat_samples;
} marcher;

static void add(marcher *m, pint_sample sample) {
    pint_sample *samples = pint_grow(m->arena, m->samples, m->count, sizeof sample);
    if (!samples)
        return;
    samples[m->count++] = sample;
    m->samples = samples;
}

/* How fast the powers move with z, where they are neither negligible nor huge; *live counts those.
 */
static double speed_at(const pint_ladder *ladder, double complex z, double complex direction,
                       int *live) {
    const long double nudge =
        1e-7L * fminl(cabs(z), 1e3L) / pint_ladder_span(ladder) + 1e-18L * cabs(z);
    pint_level here[PINT_MAX_LEVELS];
    pint_level there[PINT_MAX_LEVELS];
    if (nudge == 0 || pint_levels_at(ladder, z, here) >= 0 ||
        pint_levels_at(ladder, z + nudge * direction, there) >= 0)
        return 0;
    double speed = 0;
    for (int l = 0; l < ladder->levels; l++) {
        const long double size = cabsl(here[l].power);
        if (size <= 1e-3L || size >= 1e3L)
            continue;
        const double own =
            (double)(cabsl(there[l].power - here[l].power) / (fmaxl(size, 0.2L) * nudge));
        speed = fmax(speed, own);
        *live += own * cabs(z) > 1;
    }
    return speed;
}

/* From `t` to `end` on a line, with t the distance from its point nearest 0. Where the powers
 * spin far faster than their size changes, windows of two turns stand for what lies between. Two
 * powers beat against each other, which no window shows, so those are followed while that is
 * affordable. */
static void march(marcher *m, pint_sample line, double t, double end) {
    const double span = pint_ladder_span(m->ladder);
    line.starts_run = true;
    int spinning = 0;
    for (line.t = fmax(t, line.origin == 0 ? fmin(end, PINT_SMALLEST_SAMPLE / span) : 0);
         !m->arena->failed;) {
        add(m, line);
        if (line.t >= end)
            return;
        const double complex z = pint_sample_z(&line, line.t);
        const double size = cabs(z);
        const double share = size * span < 1e-5 || size > 1e4 ? 0.5 : 0.04;
        int live = 0;
        const double turn = fmax(LARGEST_TURN / speed_at(m->ladder, z, line.direction, &live),
                                 4 * DBL_EPSILON * size);
        spinning = turn * SAMPLES_PER_WINDOW < 0.1 * size ? spinning + 1 : 0;
        if (spinning && live > 1 && m->beat_samples++ < MOST_BEAT_SAMPLES)
            spinning = 0;
        line.skimmed = spinning > 0 && (line.skimmed || spinning > SAMPLES_PER_WINDOW);
        line.starts_run = spinning > SAMPLES_PER_WINDOW;
        if (line.starts_run) {
            spinning = 0;
            const double last_window = end - turn * (SAMPLES_PER_WINDOW - 2);
            line.t =
                fmax(line.t + turn, fmin(last_window, line.t + size * (size > 1e4 ? 4 : 0.15)));
        } else {
            line.t += fmin(share * size, turn);
        }
        line.t = fmin(line.t, end);
    }
}

pint_status pint_outline(pint_arena *arena, const pint_scan *scan, pint_sample **samples,
                         size_t *count, pint_error *error) {
    const pint_region *region = &scan->spectrum->region;
    marcher m = {arena, scan->ladder, NULL, 0, 0};
    for (const pint_edge *edge = region->edges; edge < region->edges + region->edge_count; edge++) {
        const double complex local = conj(edge->direction) * edge->from * scan->dt;
        const double from = creal(local);
        const double to = isinf(edge->length) ? fmax(1 / PINT_SMALLEST_SAMPLE, 2 * from)
                                              : from + edge->length * scan->dt;
        pint_sample line = {.origin = I * cimag(local) * edge->direction,
                            .direction = edge->direction,
                            .on_ray = isinf(edge->length)};
        if (!isfinite(to) || !isfinite(cimag(local)))
            return pint_bad_data(error,
                                 "the numerical range times --dt overflows; check the units");
        if (to >= 0)
            march(&m, line, fmax(from, 0), to);
        line.direction = -line.direction;
        if (from < 0)
            march(&m, line, fmax(-to, 0), -from);
    }
    *samples = m.samples;
    *count = m.count;
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_list_outline(pint_arena *arena, const pint_scan *scan, pint_spectrum *list,
                              pint_error *error) {
    pint_sample *samples = NULL;
    size_t count = 0;
    PINT_TRY(pint_outline(arena, scan, &samples, &count, error));
    *list = pint_spectrum_view((int64_t)count, PINT_NEW(arena, double, count),
                               PINT_NEW(arena, double, count));
    for (size_t i = 0; list->re && list->im && i < count; i++) {
        list->re[i] = creal(pint_sample_z(&samples[i], samples[i].t)) / scan->dt;
        list->im[i] = cimag(pint_sample_z(&samples[i], samples[i].t)) / scan->dt;
    }
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_list_region(pint_arena *arena, const pint_scan *scan, pint_spectrum *list,
                             pint_error *error) {
    pint_scan plain = *scan;
    plain.ladder = &(pint_ladder){0};
    return pint_list_outline(arena, &plain, list, error);
}
