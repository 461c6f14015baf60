#include "methods/mgrit/predict.h"
#include "command/answer.h"
#include "core/names.h"
#include "methods/advection/advection.h"
#include "methods/mgrit/conclusion.h"
#include "methods/mgrit/labeller.h"
#include "methods/mgrit/norm/figures.h"
#include "methods/mgrit/predict_powers.h"
#include "methods/mgrit/request.h"
#include "methods/mgrit/setup.h"
#include "methods/mgrit/varying/predict.h"

/* The figure that says most about the error, or −1. */
static int leading_bound(const pint_record *row) {
    static const pint_bound preference[] = {PINT_EXACT,        PINT_UPPER,    PINT_INEQUALITY,
                                            PINT_RECURSION,    PINT_RESIDUAL, PINT_ALL_POINTS,
                                            PINT_APPROXIMATION};
    for (size_t i = 0; i < PINT_COUNT(preference); i++)
        if (!isnan(pint_get_number(row, pint_bound_keys[preference[i]])))
            return (int)preference[i];
    return -1;
}

static void put_bounds(pint_prediction *p, const pint_bounds *bounds, const pint_ladder *ladder,
                       const pint_peak *peaks, const pint_unstable *unstable, pint_record *row) {
    for (int bound = 0; bound < PINT_BOUNDS; bound++) {
        if (bounds->figure[bound] < 0)
            continue;
        const char *absent = bounds->absent[bound];
        const bool tight = bound == PINT_LOWER || bound == PINT_UPPER;
        pint_level levels[PINT_MAX_LEVELS];
        if (!absent && pint_bound_is_loose(bounds, bound, NULL) &&
            pint_bound_is_loose(
                bounds, bound,
                pint_levels_of_peak(p, ladder, &peaks[bounds->figure[bound]], levels) ? levels
                                                                                      : NULL))
            absent = "the worst mode feels more levels of this cycle than can be followed; --cycle "
                     "V has no such limit";
        if (!absent && tight && unstable->count[1])
            absent = "it needs a stable coarse level";
        if (!absent && bound == PINT_LOWER && p->spectrum->range_factor > 1)
            absent = "the matrix is not normal, so its modes give no lower bound";
        pint_put_number(row, pint_bound_keys[bound],
                        absent ? NAN : pint_peak_norm(p, &peaks[bounds->figure[bound]]));
        if (absent)
            pint_note(p->report, "No %s: %s.", tight ? "tight bound" : pint_bound_keys[bound],
                      absent);
    }
}

static void warn_of_lost_digits(pint_prediction *p, const pint_ladder *ladder,
                                const pint_peak *peak) {
    pint_level levels[PINT_MAX_LEVELS];
    if (ladder->given || ladder->split || p->spectrum->blocks || !isfinite(peak->value) ||
        !isfinite(cabs(peak->at)) || pint_levels_at(ladder, peak->at * p->timing.dt, levels) >= 0)
        return;
    for (int l = 1; l + 1 < ladder->levels; l++)
        if (pint_wide_abs2(levels[l].power) > 1e8L) {
            p->unresolved = true;
            pint_warn(
                p->report,
                "one interval of level %d amplifies the worst mode more than 10000 times, so "
                "rounding makes the norms estimates; use a stable method there, or --engine dense",
                l);
        }
}

static pint_status add_hierarchy(pint_prediction *p, const pint_hierarchy *h,
                                 pint_bounds_request request, int powers, bool alone, bool last) {
    if (p->spectrum->schedule)
        return pint_add_varying_row(p, h, request, powers, last);
    pint_bounds bounds;
    pint_ladder ladder;
    pint_peak peaks[PINT_BOUNDS];
    pint_unstable unstable;
    PINT_TRY(pint_bounds_prepare(&p->arena, h, request, &bounds, p->error));
    PINT_TRY(pint_make_ladder(p, h->levels, h->factor, &ladder));
    const pint_scan scan = pint_scan_of(p, &ladder, &bounds.analysis);
    PINT_TRY(pint_scan_maximum(&scan, peaks, &unstable, p->error));
    pint_warn_of_unstable(p, &unstable, h->levels, NULL);
    pint_record *row = pint_add_row(p->report);
    pint_hierarchy_record(h, row);
    put_bounds(p, &bounds, &ladder, peaks, &unstable, row);
    const int leading = leading_bound(row);
    const pint_peak *peak = leading < 0 ? NULL : &peaks[bounds.figure[leading]];
    pint_put_worst(row, peak);
    pint_answer answer = {.iterations =
                              peak ? fmin(pint_iterations_to(pint_modal_tolerance(p), peak->value),
                                          pint_finite_termination(h))
                                   : NAN,
                          .least = NAN,
                          .peak = peak};
    pint_put_count(row, "iterations", answer.iterations);
    if (!peak)
        return pint_conclude(p, h, &ladder, leading, answer, row);
    if (!request.dense)
        warn_of_lost_digits(p, &ladder, peak);
    if (request.wanted & PINT_SHARP_COUNT)
        PINT_TRY(pint_add_powers(p, h, &ladder, powers, request.wanted & PINT_TYPICAL_COUNT,
                                 &answer, row));
    PINT_TRY(pint_conclude(p, h, &ladder, leading, answer, row));
    PINT_TRY(pint_check_digits(p, &scan, bounds.figure[leading], peak));
    return alone && !powers ? pint_draw_modes(p, &scan, bounds.figure[leading], peak,
                                              "MGRIT: convergence factor by mode")
                            : PINT_OK;
}

static pint_status add_range(pint_prediction *p, pint_hierarchy h, int fewest,
                             pint_bounds_request request, int powers) {
    pint_labeller labeller = {p->run, fewest};
    p->run = pint_labelling_run(&labeller);
    pint_status status = PINT_OK;
    for (const int most = h.levels; status == PINT_OK && labeller.levels <= most;
         labeller.levels++) {
        h.levels = labeller.levels;
        status = add_hierarchy(p, &h, request, powers, false, h.levels == most);
    }
    p->run = labeller.run;
    if (powers)
        return status;
    pint_picture_begin(p->report, "MGRIT: convergence factor against levels", "levels",
                       "convergence factor", PINT_LOG_Y | PINT_WHOLE_X);
    for (int bound = 0; bound < PINT_BOUNDS; bound++)
        pint_picture_rows(p->report, "levels", pint_bound_keys[bound],
                          bound == PINT_EXACT ? PINT_SOLID : PINT_DASHED);
    return status;
}

pint_status pint_predict_mgrit(pint_prediction *p, const void *given) {
    const pint_mgrit_options *options = given;
    pint_hierarchy h;
    pint_bounds_request request;
    int fewest = 0;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options),
                               PINT_ALLOW_INFINITE | PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS));
    PINT_TRY(pint_hierarchy_parse(PINT_HIERARCHY_OF(*options), pint_finest_steps(&p->timing),
                                  p->report, &h, &fewest, p->error));
    p->prefers_modes = options->engine && pint_same_name(options->engine, "dense");
    PINT_TRY(pint_split_for(p, &h, (pint_split_request){.coarsen_space = options->coarsen_space}));
    PINT_TRY(pint_parse_request(p, options, &request));
    if (p->timing.method_count > (size_t)h.levels)
        pint_warn(p->report, "--method lists %zu methods, but there are only %d levels",
                  p->timing.method_count, h.levels);
    PINT_TRY(fewest == h.levels
                 ? add_hierarchy(p, &h, request, (int)options->iterations, true, true)
                 : add_range(p, h, fewest, request, (int)options->iterations));
    if (request.wanted & PINT_BOUND_BIT(PINT_APPROXIMATION) && !request.blocks)
        pint_note(p->report, "approximation is an estimate, and can be too low.");
    return pint_add_accuracy(p);
}
