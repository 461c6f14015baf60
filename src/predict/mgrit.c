#include "analysis/mgrit/bounds.h"
#include "analysis/mgrit/witness.h"
#include "core/names.h"
#include "predict/answer.h"
#include "predict/mgrit_powers.h"

#include <inttypes.h>
#include <string.h>

/* In a request, beside the bounds. */
enum { SHARP_COUNT = PINT_BOUND_BIT(PINT_BOUNDS), TYPICAL_COUNT = 2 * SHARP_COUNT };

static pint_status parse_request(pint_prediction *p, const pint_mgrit_options *options,
                                 pint_bounds_request *request) {
    static const char *const names[] = {"exact",      "inequality", "approximation", "residual",
                                        "all-points", "tight",      "all",           "all_points",
                                        "powers",     "typical"};
    static const char *const engines[] = {"fast", "dense"};
    const unsigned bits[] = {PINT_BOUND_BIT(PINT_EXACT),
                             PINT_BOUND_BIT(PINT_INEQUALITY),
                             PINT_BOUND_BIT(PINT_APPROXIMATION),
                             PINT_BOUND_BIT(PINT_RESIDUAL),
                             PINT_BOUND_BIT(PINT_ALL_POINTS),
                             PINT_BOUND_BIT(PINT_LOWER) | PINT_BOUND_BIT(PINT_UPPER),
                             PINT_BOUND_BIT(PINT_BOUNDS) - 1,
                             PINT_BOUND_BIT(PINT_ALL_POINTS),
                             PINT_BOUND_BIT(PINT_EXACT) | SHARP_COUNT,
                             PINT_BOUND_BIT(PINT_EXACT) | SHARP_COUNT | TYPICAL_COUNT};
    pint_strings list;
    PINT_TRY(pint_parse_list(&p->arena, "--bound", options->bound,
                             "inequality,approximation,powers", &list, p->error));
    int index = 0;
    if (options->engine)
        PINT_TRY(pint_choose("--engine", options->engine, engines, PINT_COUNT(engines), &index,
                             p->error));
    *request = (pint_bounds_request){.dense = index,
                                     .modes_to_afford = options->bound ? 0
                                                        : p->spectrum->kind == PINT_REGION
                                                            ? 2000
                                                            : (double)p->spectrum->count};
    for (size_t i = 0; i < list.count; i++) {
        PINT_TRY(pint_choose("--bound", list.items[i], names, PINT_COUNT(names), &index, p->error));
        request->wanted |= bits[index];
    }
    if (options->iterations < 0 || options->iterations > PINT_MOST_POWERS)
        return pint_bad_usage(p->error, "--iterations must be from 1 to %d", PINT_MOST_POWERS);
    if (options->iterations)
        request->wanted |= PINT_BOUND_BIT(PINT_EXACT) | SHARP_COUNT;
    pint_put_text(&p->report->input, "engine", engines[request->dense]);
    return PINT_OK;
}

/* The figure that says most about the error, or −1. */
static int leading_bound(const pint_record *row) {
    static const pint_bound preference[] = {PINT_EXACT,    PINT_UPPER,      PINT_INEQUALITY,
                                            PINT_RESIDUAL, PINT_ALL_POINTS, PINT_APPROXIMATION};
    for (size_t i = 0; i < PINT_COUNT(preference); i++)
        if (!isnan(pint_get_number(row, pint_bound_keys[preference[i]])))
            return (int)preference[i];
    return -1;
}

static void put_bounds(pint_prediction *p, const pint_bounds *bounds, const pint_peak *peaks,
                       const pint_unstable *unstable, pint_record *row) {
    for (int bound = 0; bound < PINT_BOUNDS; bound++) {
        if (bounds->figure[bound] < 0)
            continue;
        const char *absent = bounds->absent[bound];
        if (!absent && bound >= PINT_LOWER && unstable->count[1])
            absent = "it needs a stable coarse level";
        if (!absent && bound == PINT_LOWER && p->spectrum->range_factor > 1)
            absent = "the matrix is not normal, so its modes give no lower bound";
        pint_put_number(row, pint_bound_keys[bound],
                        absent ? NAN : pint_peak_norm(p, &peaks[bounds->figure[bound]]));
        if (absent)
            pint_note(p->report, "No %s: %s.",
                      bound >= PINT_LOWER ? "tight bound" : pint_bound_keys[bound], absent);
    }
}

static const char *subject_of(pint_prediction *p, const pint_hierarchy *h) {
    if (pint_is_endless(h))
        return pint_text(&p->arena, "With %d levels MGRIT", h->levels);
    const char *steps = pint_text(&p->arena, "%" PRId64, h->steps[0]);
    for (int l = 1; l < h->levels; l++)
        steps = pint_text(&p->arena, "%s > %" PRId64, steps, h->steps[l]);
    return pint_text(&p->arena, "With %d levels (%s steps) MGRIT", h->levels, steps);
}

static pint_status look_for_failure(pint_prediction *p, const pint_hierarchy *h,
                                    const pint_ladder *ladder, int leading, pint_answer *answer) {
    const pint_peak *peak = answer->peak;
    if (pint_is_endless(h)) {
        /* On two levels the norm of a power is then the power of the norm. */
        answer->failure = h->levels == 2 && leading == PINT_EXACT && peak->value >= 1;
        return PINT_OK;
    }
    pint_level levels[PINT_MAX_LEVELS];
    if (pint_verdict_of(p, answer) == PINT_CONVERGES ||
        !pint_levels_of_peak(p, ladder, peak, levels))
        return PINT_OK;
    return pint_find_witness(h, levels, p->timing.tol, &answer->failure, p->error);
}

static pint_status give_answer(pint_prediction *p, const pint_hierarchy *h,
                               const pint_ladder *ladder, int leading, pint_answer answer,
                               pint_record *row) {
    answer.subject = subject_of(p, h);
    answer.factor = leading < 0 ? NAN : pint_get_number(row, pint_bound_keys[leading]);
    answer.iterations = pint_get_number(row, "iterations");
    answer.exact_after = pint_finite_termination(h);
    answer.bound = leading >= 0 && leading != PINT_APPROXIMATION;
    answer.measure = leading == PINT_RESIDUAL ? "residual" : NULL;
    if (leading != PINT_EXACT)
        answer.next = "ask for --bound powers, which is sharp";
    else if (pint_is_endless(h))
        answer.next = "give the number of --steps";
    if (answer.peak)
        PINT_TRY(look_for_failure(p, h, ladder, leading, &answer));
    pint_put_answer(p, &answer, row);
    pint_give_answer(p, &answer);
    return PINT_OK;
}

static void warn_of_lost_digits(pint_prediction *p, const pint_ladder *ladder,
                                const pint_peak *peak) {
    pint_level levels[PINT_MAX_LEVELS];
    if (ladder->given || !isfinite(peak->value) || !isfinite(cabs(peak->at)) ||
        pint_levels_at(ladder, peak->at * p->timing.dt, levels) >= 0)
        return;
    for (int l = 1; l + 1 < ladder->levels; l++)
        if (pint_wide_abs2(levels[l].power) > 1e8L)
            pint_warn(
                p->report,
                "one interval of level %d amplifies the worst mode more than 10000 times, so "
                "rounding makes the norms estimates; use a stable method there, or --engine dense",
                l);
}

static pint_status add_hierarchy(pint_prediction *p, const pint_hierarchy *h,
                                 pint_bounds_request request, int powers, bool alone) {
    pint_bounds bounds;
    pint_ladder ladder;
    pint_peak peaks[PINT_BOUNDS];
    pint_unstable unstable;
    PINT_TRY(pint_bounds_prepare(&p->arena, h, request, &bounds, p->error));
    PINT_TRY(pint_make_ladder(p, h->levels, h->factor, &ladder));
    const pint_sweep sweep = pint_sweep_of(p, &ladder, &bounds.analysis);
    PINT_TRY(pint_sweep_maximum(&sweep, peaks, &unstable, p->error));
    pint_warn_of_unstable(p, &unstable, h->levels, NULL);
    pint_record *row = pint_add_row(p->report);
    pint_hierarchy_record(h, row);
    put_bounds(p, &bounds, peaks, &unstable, row);
    const int leading = leading_bound(row);
    const pint_peak *peak = leading < 0 ? NULL : &peaks[bounds.figure[leading]];
    pint_put_worst(row, peak);
    pint_put_count(row, "iterations",
                   peak ? fmin(pint_iterations_to(pint_modal_tolerance(p), peak->value),
                               pint_finite_termination(h))
                        : NAN);
    pint_answer answer = {.peak = peak};
    if (!peak)
        return give_answer(p, h, &ladder, leading, answer, row);
    if (!request.dense)
        warn_of_lost_digits(p, &ladder, peak);
    if (request.wanted & SHARP_COUNT)
        PINT_TRY(
            pint_add_powers(p, h, &ladder, powers, request.wanted & TYPICAL_COUNT, &answer, row));
    PINT_TRY(give_answer(p, h, &ladder, leading, answer, row));
    PINT_TRY(pint_check_digits(p, &sweep, bounds.figure[leading], peak));
    return alone && !powers ? pint_draw_modes(p, &sweep, bounds.figure[leading], peak,
                                              "MGRIT: convergence factor by mode")
                            : PINT_OK;
}

/* With a range of levels, each mode's line also says which hierarchy it is for. */
typedef struct level_labeller {
    pint_run run;
    int levels;
} level_labeller;

static int label_with_levels(void *context, const char *const *names, size_t columns,
                             const double *values, size_t rows) {
    enum { BATCH = 256, MOST_COLUMNS = 4 + PINT_BOUNDS };
    const level_labeller *labeller = context;
    const char *labelled_names[MOST_COLUMNS] = {"levels"};
    double labelled[BATCH * MOST_COLUMNS];
    memcpy((void *)(labelled_names + 1), (const void *)names, columns * sizeof *names);
    for (size_t first = 0; first < rows; first += BATCH) {
        const size_t count = rows - first < BATCH ? rows - first : BATCH;
        for (size_t i = 0; i < count; i++) {
            labelled[i * (columns + 1)] = labeller->levels;
            memcpy(labelled + i * (columns + 1) + 1, values + (first + i) * columns,
                   columns * sizeof *values);
        }
        if (labeller->run.per_mode(labeller->run.context, labelled_names, columns + 1, labelled,
                                   count))
            return 1;
    }
    return 0;
}

static int forward_progress(void *context, double fraction) {
    const pint_run *run = &((level_labeller *)context)->run;
    return run->progress(run->context, fraction);
}

static int forward_across(void *context, double *values, size_t count) {
    const pint_run *run = &((level_labeller *)context)->run;
    return run->largest_across(run->context, values, count);
}

static pint_status add_range(pint_prediction *p, pint_hierarchy h, int fewest,
                             pint_bounds_request request, int powers) {
    level_labeller labeller = {p->run, fewest};
    if (p->run.per_mode) {
        p->run.context = &labeller;
        p->run.per_mode = label_with_levels;
        p->run.progress = p->run.progress ? forward_progress : NULL;
        p->run.largest_across = p->run.largest_across ? forward_across : NULL;
    }
    pint_status status = PINT_OK;
    for (const int most = h.levels; status == PINT_OK && labeller.levels <= most;
         labeller.levels++) {
        h.levels = labeller.levels;
        status = add_hierarchy(p, &h, request, powers, false);
    }
    p->run = labeller.run;
    if (powers)
        return status;
    pint_picture_begin(p->report, "MGRIT: convergence factor against levels", "levels", "factor",
                       PINT_LOG_Y | PINT_WHOLE_X);
    for (int bound = 0; bound < PINT_BOUNDS; bound++)
        pint_picture_rows(p->report, "levels", pint_bound_keys[bound],
                          bound == PINT_APPROXIMATION ? PINT_DASHED : PINT_JOINED_DOTS);
    return status;
}

static pint_status predict(pint_prediction *p, const void *given) {
    const pint_mgrit_options *options = given;
    pint_hierarchy h;
    pint_bounds_request request;
    int fewest = 0;
    PINT_TRY(
        pint_begin_timing(p, PINT_TIMING_OF(*options), PINT_ALLOW_INFINITE | PINT_ALLOW_STEPPERS));
    PINT_TRY(pint_hierarchy_parse(options, p->timing.steps, p->report, &h, &fewest, p->error));
    PINT_TRY(parse_request(p, options, &request));
    if (p->timing.method_count > (size_t)h.levels)
        pint_warn(p->report, "--method lists %zu methods, but there are only %d levels",
                  p->timing.method_count, h.levels);
    PINT_TRY(fewest == h.levels ? add_hierarchy(p, &h, request, (int)options->iterations, true)
                                : add_range(p, h, fewest, request, (int)options->iterations));
    if (request.wanted & PINT_BOUND_BIT(PINT_APPROXIMATION))
        pint_note(p->report, "approximation is an estimate, and can be too low.");
    return pint_add_accuracy(p);
}

pint_status pint_mgrit(const pint_spectrum *spectrum, const pint_mgrit_options *options,
                       const pint_run *run, pint_report **report, pint_error *error) {
    pint_mgrit_options own;
    return pint_predict((pint_recipe){"mgrit", predict, &own, sizeof own}, spectrum, options, run,
                        report, error);
}
