#include "methods/mgrit/varying/trouble.h"

#include "spectrum/schedule.h"

static const double TAIL = 0.1;
static const double LARGE_GROWTH = 10;

/* Of each window of so many steps of the coarsest level, one after another. *shortest is in time.
 */
static pint_status windows_contract(pint_propagator e, int64_t length, bool *contract,
                                    double *shortest, pint_error *error) {
    const pint_hierarchy whole = *e.hierarchy;
    pint_hierarchy h = whole;
    pint_spectrum view = *e.scan.spectrum;
    pint_schedule schedule = *view.schedule;
    view.schedule = &schedule;
    e.scan.spectrum = &view;
    e.hierarchy = &h;
    h.steps[h.levels - 1] = length;
    for (int l = h.levels - 2; l >= 0; l--)
        h.steps[l] = h.steps[l + 1] * h.factor[l];
    const int64_t count = whole.steps[h.levels - 1];
    *contract = true;
    *shortest = INFINITY;
    for (int64_t first = 0; *contract && first < count; first += length) {
        pint_peak norm;
        schedule.first = pint_min(first, count - length) * (h.steps[0] / length);
        PINT_TRY(pint_largest_figure(&e, (pint_task){PINT_LANCZOS_TASK, 1, .gamma = 1},
                                     pint_all_blocks(&e), &norm, error));
        *contract = norm.value < 1;
        *shortest =
            fmin(*shortest, pint_time_at(&schedule, h.steps[0]) - pint_time_at(&schedule, 0));
    }
    return PINT_OK;
}

static pint_status find_window(pint_prediction *p, const pint_propagator *e, double growth) {
    const pint_hierarchy *h = e->hierarchy;
    int64_t low = 0;
    int64_t span = 1;
    double longest = NAN;
    for (int l = 0; l + 1 < h->levels; l++)
        span *= h->factor[l];
    for (int64_t high = h->steps[h->levels - 1]; high - low > 1;) {
        const int64_t middle = (low + high) / 2;
        bool contract = false;
        double time = 0;
        PINT_TRY(windows_contract(*e, middle, &contract, &time, p->error));
        *(contract ? &low : &high) = middle;
        longest = contract ? time : longest;
    }
    pint_put_number(&p->report->summary, "longest_window", longest);
    pint_put_count(&p->report->summary, "window_steps", low ? (double)(low * span) : NAN);
    pint_note(p->report, "The solution itself magnifies an error up to %s times. %s",
              pint_rounded(growth, 2).text,
              low ? pint_text(&p->arena,
                              "On windows of %s steps, at least %s long, solved one after another, "
                              "each iteration should still lower the error.",
                              pint_rounded((double)(low * span), 16).text, pint_short(longest))
                  : "No window is short enough for these coarse steps; coarsen less.");
    return PINT_OK;
}

static void draw(pint_prediction *p, const pint_propagator *e, const double *profile) {
    enum { MOST_POINTS = 2000 };
    const pint_hierarchy *h = e->hierarchy;
    const int64_t width = pint_ceil_div(h->steps[1], MOST_POINTS);
    pint_picture_begin(p->report, "Where the worst error lives", "time",
                       "size of the error after one iteration", 0);
    pint_picture_curve(p->report, "Worst error", PINT_SOLID);
    for (int64_t j = 0; j <= h->steps[1]; j += width) {
        double square = 0;
        for (int64_t k = j; k < j + width && k <= h->steps[1]; k++)
            square = fmax(square, profile[k]);
        pint_picture_point(p->report, pint_time_at(e->scan.spectrum->schedule, j * h->factor[0]),
                           sqrt(square));
    }
}

pint_status pint_find_trouble(pint_prediction *p, pint_propagator e, const pint_peak *peak,
                              bool draws) {
    const pint_hierarchy *h = e.hierarchy;
    double *profile = PINT_NEW(&p->arena, double, h->steps[1] + 1);
    if (!profile)
        return pint_no_memory(p->error);
    pint_run alone = *e.scan.run; /* each rank needs the profile */
    alone.largest_across = NULL;
    e.scan.run = &alone;
    pint_peak growth;
    PINT_TRY(pint_largest_figure(&e, (pint_task){PINT_PROFILE_TASK, 1, .profile = profile},
                                 (pint_subset){1, &(int64_t){pint_max(0, peak->mode)}}, &growth,
                                 p->error));
    double ends[2] = {NAN, NAN};
    double sum = 0;
    for (int64_t j = 1; j <= h->steps[1] && isnan(ends[1]); j++) {
        sum += profile[j];
        if (isnan(ends[0]) && sum > TAIL)
            ends[0] = pint_time_at(e.scan.spectrum->schedule, (j - 1) * h->factor[0]);
        if (sum >= 1 - TAIL)
            ends[1] = pint_time_at(e.scan.spectrum->schedule, j * h->factor[0]);
    }
    pint_put_number(&p->report->summary, "trouble_from", ends[0]);
    pint_put_number(&p->report->summary, "trouble_to", ends[1]);
    pint_put_number(&p->report->summary, "growth", growth.value);
    if (!isnan(ends[1]))
        pint_note(p->report, "The worst error lives between t = %s and %s.", pint_short(ends[0]),
                  pint_short(ends[1]));
    if (draws)
        draw(p, &e, profile);
    return growth.value > LARGE_GROWTH && peak->value >= 1 ? find_window(p, &e, growth.value)
                                                           : PINT_OK;
}
