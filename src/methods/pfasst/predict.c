#include "methods/pfasst/predict.h"
#include "command/answer.h"
#include "methods/pfasst/job.h"
#include "scan/representatives.h"

enum { LARGE_SAMPLE_MODES = 48, MANY_MODES = 2000, DEFAULT_ROWS = 20, MOST_ITERATIONS = 400 };
static const double AFFORDABLE = 3e9; /* multiplications: a few seconds */
static const double MOST_ENTRIES = 1 << 24;

static pint_status find_norms(pint_prediction *p, pint_sdc_job *job, const pint_spectrum *modes,
                              int count, pint_peak **peaks) {
    pint_scan scan = pint_sdc_scan(p, job, PINT_NORMS_TASK, count);
    scan.spectrum = modes;
    *peaks = PINT_NEW(&p->arena, pint_peak, count);
    return *peaks ? pint_scan_maximum(&scan, *peaks, NULL, p->error) : pint_no_memory(p->error);
}

/* From the rate of the last norms, or at first from the long-time factor. */
static double likely_count(const pint_prediction *p, double factor, const pint_peak *peaks,
                           int known) {
    const double last = known ? peaks[known - 1].value : 1;
    const double rate = known > 4 ? pow(last / peaks[known - 5].value, 0.25) : factor;
    const double more = pint_iterations_to(pint_modal_tolerance(p) / last, rate);
    return known + fmin(1.1 * more + 4, 3.0 * known + 32);
}

/* A few modes mostly need as many iterations as all do, and never more. 0 if that is not known,
 * and `most` if it is more. */
static pint_status count_on_sample(pint_prediction *p, pint_sdc_job *job, double factor, int most,
                                   int *count) {
    if (p->spectrum->kind == PINT_REGION || p->spectrum->blocks || p->spectrum->count < MANY_MODES)
        return PINT_OK;
    pint_spectrum sample;
    const pint_scan all = pint_quiet_scan(p, NULL, NULL);
    PINT_TRY(pint_pick_representatives(&p->arena, &all, LARGE_SAMPLE_MODES, &sample, p->error));
    pint_peak *peaks = NULL;
    for (int known = 0; *count == 0 && known < most;) {
        known = (int)fmin(most, (known ? 1 : 2) * likely_count(p, factor, peaks, known));
        PINT_TRY(find_norms(p, job, &sample, known, &peaks));
        for (int k = known; k > 0; k--)
            *count = peaks[k - 1].value <= pint_modal_tolerance(p) ? k : *count;
    }
    *count = *count ? *count : most;
    return PINT_OK;
}

/* Returns in *count the first iteration whose bound meets the tolerance, if one was reached. */
static pint_status add_rows(pint_prediction *p, pint_sdc_job *job, double factor, int shown,
                            double *count) {

    const double order = pint_values_in_step(job->nodes) * (p->spectrum->blocks ? job->order : 1);
    const double entries = (double)job->steps * order * pint_values_in_step(job->nodes);
    if (entries > MOST_ENTRIES)
        return shown ? pint_bad_usage(
                           p->error,
                           "--iterations needs steps times nodes squared to be at most 2^24")
                     : PINT_OK;
    const double affordable = AFFORDABLE / ((double)job->steps * order * order * (order + 4) *
                                            job->setting.level->sweeps);
    /* In a region, each iteration's peak is refined with some hundred more samples. */
    const int most =
        (int)fmax(shown, fmin(MOST_ITERATIONS, p->spectrum->kind == PINT_REGION
                                                   ? fmin(affordable / 2000, sqrt(affordable / 300))
                                                   : 10 * affordable / (double)p->spectrum->count));
    pint_peak *peaks = NULL;
    int known = 0;
    int first = 0;
    if (most > 0)
        PINT_TRY(count_on_sample(p, job, factor, most, &first));
    for (int k = 0; k < most && (isnan(*count) || k < shown); k++) {
        if (k == known) {
            const int64_t likely =
                k < first ? first + 1 + first / 16 : (int64_t)likely_count(p, factor, peaks, known);
            known = (int)pint_min(most, pint_max(shown, likely));
            PINT_TRY(find_norms(p, job, p->spectrum, known, &peaks));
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

static const char *name_of(const pint_sdc_setting *s) {
    if (s->variant == PINT_PFASST)
        return s->exact ? "Idealised PFASST" : "PFASST";
    return s->block_steps == 1 ? "SDC" : "Multi-step SDC";
}

pint_status pint_predict_pfasst(pint_prediction *p, const void *given) {
    const pint_pfasst_options *options = given;
    pint_sdc_job job;
    PINT_TRY(pint_begin_timing(p, PINT_STEPS_OF(*options),
                               PINT_NO_METHOD | PINT_ALLOW_INFINITE | PINT_ALLOW_FORMS));
    PINT_TRY(pint_sdc_begin(p, options, &job));
    if (options->iterations < 0 || options->iterations > PINT_MAX_ITERATIONS)
        return pint_bad_usage(p->error, "--iterations must be from 1 to %d", PINT_MAX_ITERATIONS);
    pint_scan scan = pint_sdc_scan(p, &job, PINT_RATE_TASK, 1);
    scan.run = &p->run;
    pint_peak peak;
    double count = NAN;
    PINT_TRY(pint_scan_maximum(&scan, &peak, NULL, p->error));
    PINT_TRY(add_rows(p, &job, peak.value, (int)options->iterations, &count));
    pint_put_number(&p->report->summary, "factor", peak.value);
    pint_put_worst(&p->report->summary, &peak);
    pint_give_answer(
        p, &(pint_answer){.subject = name_of(&job.setting),
                          .factor = peak.value,
                          .iterations =
                              isnan(count) ? pint_iterations_to(pint_modal_tolerance(p), peak.value)
                                           : count,
                          .long_run = true,
                          .peak = &peak});
    pint_note(p->report,
              "The rows' norms are %s for the error over the initial error. factor, the rate on a "
              "long run, is an estimate%s.",
              peak.rough ? "estimates" : pint_bounds_are(p),
              isnan(count) ? ", and so are the iterations that come from it" : "");
    if (job.setting.exact)
        pint_note(p->report,
                  "That is the method of the survey of Gander, Wu and Zhou (2025), which solves "
                  "the coarse level exactly. pySDC only sweeps there, and takes more iterations: "
                  "leave out --coarse-solve, or use `pintbound forecast --solver pysdc`.");
    pint_sdc_scan(p, &job, PINT_RATE_TASK, 1);
    if (p->report->row_count == 0 || p->spectrum->scaled)
        return pint_draw_modes(p, &scan, 0, &peak, "PFASST: long-time factor by mode");
    pint_picture_begin(p->report, "PFASST: bound on the error", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_curve(p->report, "Upper bound", PINT_SOLID);
    for (size_t r = 0; r < p->report->row_count; r++)
        pint_picture_point(p->report, (double)r + 1, pint_get_number(p->report->rows[r], "norm"));
    pint_picture_level(p->report, "Tolerance", p->timing.tol);
    pint_picture_mark(p->report, "Predicted iterations",
                      pint_get_number(&p->report->summary, "iterations"), p->timing.tol);
    return PINT_OK;
}
