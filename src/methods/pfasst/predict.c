#include "methods/pfasst/predict.h"
#include "command/answer.h"
#include "methods/pfasst/analysis.h"

enum { DEFAULT_ROWS = 20, MOST_ITERATIONS = 400 };
static const double AFFORDABLE = 3e9; /* multiplications: a few seconds */
static const double MOST_ENTRIES = 1 << 24;

static pint_status find_norms(pint_prediction *p, pint_pfasst_plan plan, pint_peak **peaks) {
    const pint_ladder none = {0};
    const pint_analysis analysis = pint_pfasst_analysis(&plan, NULL);
    const pint_sweep sweep = pint_quiet_sweep(p, &none, &analysis);
    *peaks = PINT_NEW(&p->arena, pint_peak, plan.iterations);
    return *peaks ? pint_sweep_maximum(&sweep, *peaks, NULL, p->error) : pint_no_memory(p->error);
}

/* Returns in *count the first iteration whose bound meets the tolerance, if one was reached. */
static pint_status add_rows(pint_prediction *p, const pint_collocation *nodes, int shown,
                            double *count) {

    const double entries = (double)p->timing.steps * nodes->fine * nodes->fine;
    if (entries > MOST_ENTRIES)
        return shown ? pint_bad_usage(
                           p->error,
                           "--iterations needs steps times nodes squared to be at most 2^24")
                     : PINT_OK;
    const double affordable = AFFORDABLE / (entries * (nodes->fine + 4));
    /* In a region, each iteration's peak is refined with some hundred more samples. */
    const int most =
        (int)fmax(shown, fmin(MOST_ITERATIONS, p->spectrum->kind == PINT_REGION
                                                   ? fmin(affordable / 2000, sqrt(affordable / 300))
                                                   : affordable / (double)p->spectrum->count));
    pint_peak *peaks = NULL;
    int known = 0;
    for (int k = 0; k < most && (isnan(*count) || k < shown); k++) {
        if (k == known) {
            known = (int)pint_min(most, pint_max(shown, 4 * known + 16));
            PINT_TRY(find_norms(p, (pint_pfasst_plan){nodes, p->timing.steps, known}, &peaks));
        }
        *count = isnan(*count) && peaks[k].value <= pint_modal_tolerance(p) ? k + 1 : *count;
        if (k >= (shown ? shown : DEFAULT_ROWS))
            continue;
        pint_record *row = pint_add_row(p->report);
        pint_put_count(row, "iteration", k + 1);
        pint_put_number(row, "norm", pint_peak_norm(p, &peaks[k]));
    }
    return PINT_OK;
}

pint_status pint_predict_pfasst(pint_prediction *p, const void *given) {
    const pint_pfasst_options *options = given;
    pint_collocation nodes;
    PINT_TRY(pint_begin_timing(p, PINT_STEPS_OF(*options), PINT_NO_METHOD | PINT_ALLOW_INFINITE));
    PINT_TRY(pint_collocation_parse(options, p->report, &nodes, p->error));
    if (options->iterations < 0 || options->iterations > PINT_MAX_ITERATIONS)
        return pint_bad_usage(p->error, "--iterations must be from 1 to %d", PINT_MAX_ITERATIONS);
    const pint_ladder none = {0};
    const pint_pfasst_plan plan = {&nodes, 0, 0};
    const pint_analysis analysis = pint_pfasst_analysis(&plan, (const char *[]){"factor"});
    const pint_sweep sweep = pint_sweep_of(p, &none, &analysis);
    pint_peak peak;
    double count = NAN;
    PINT_TRY(pint_sweep_maximum(&sweep, &peak, NULL, p->error));
    PINT_TRY(add_rows(p, &nodes, (int)options->iterations, &count));
    pint_put_number(&p->report->summary, "factor", peak.value);
    pint_put_worst(&p->report->summary, &peak);
    pint_give_answer(
        p, &(pint_answer){.subject = "PFASST",
                          .factor = peak.value,
                          .iterations =
                              isnan(count) ? pint_iterations_to(pint_modal_tolerance(p), peak.value)
                                           : count,
                          .peak = &peak});
    pint_note(p->report,
              "The rows' norms are %s for the error over the initial error. factor, the rate on a "
              "long run, is an estimate%s.",
              peak.rough ? "estimates" : pint_bounds_are(p),
              isnan(count) ? ", and so are the iterations that come from it" : "");
    if (p->report->row_count == 0 || p->spectrum->scaled)
        return pint_draw_modes(p, &sweep, 0, &peak, "PFASST: long-time factor by mode");
    pint_picture_begin(p->report, "PFASST: bound on the error", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_rows(p->report, "iteration", "norm", PINT_SOLID);
    return PINT_OK;
}
