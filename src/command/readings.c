#include "command/readings.h"

#include "command/given_steps.h"
#include "core/host.h"
#include "core/number_text.h"
#include "report/report.h"
#include "spectrum/spectrum.h"

#include <inttypes.h>

static const double AGREEMENT = 1e-5;

static bool are_equal(pint_treatment a, pint_treatment b) {
    return a.dt == b.dt && a.unrounded == b.unrounded;
}

pint_status pint_with_right_treatment(pint_attempt *attempt, const pint_request *request,
                                      pint_report **report, pint_error *error) {
    const pint_spectrum *s = request->spectrum;
    if (pint_has_fitted_steps(request))
        return pint_with_fitted_steps(attempt, request, report, error);
    if (!s || !s->as_read.matrix.order || s->correction || s->projected.full)
        return attempt(request, report, error);
    pint_run run;
    PINT_TRY(pint_run_adopt(&run, request->run, error));
    pint_treatment wanted = s->treatment;
    pint_spectrum watched = *s;
    pint_request own = *request;
    watched.correction = &wanted;
    own.spectrum = &watched;
    pint_status status = attempt(&own, report, error);
    if (are_equal(wanted, s->treatment))
        return status;
    pint_spectrum *reread = NULL;
    PINT_TRY(pint_spectrum_reread(s, wanted, &run, &reread, error));
    own.spectrum = reread;
    status = pint_with_right_treatment(attempt, &own, report, error);
    pint_spectrum_free(reread);
    return status;
}

/* The first figure of an answer in which two records differ, or NULL. */
static const char *difference(const pint_record *a, const pint_record *b, double roundoff) {
    static const char *const keys[] = {"factor",   "iterations", "speedup",
                                       "residual", "error",      "condition"};
    for (size_t i = 0; i < PINT_COUNT(keys); i++) {
        const double x = pint_get_number(a, keys[i]);
        const double y = pint_get_number(b, keys[i]);
        if (x != y && !(isnan(x) && isnan(y)) &&
            !(fabs(x - y) <= AGREEMENT * fmin(fabs(x), fabs(y)) + roundoff))
            return keys[i];
    }
    return NULL;
}

/* NULL if they agree. Of a search only the best counts. */
static const char *disagreement(pint_report *kept, const pint_report *removed) {
    const size_t rows = pint_find_cell(&kept->summary, "candidates") ? 0 : kept->row_count;
    const double roundoff = fmax(0, 100 * pint_get_number(&removed->summary, "roundoff"));
    for (size_t r = 0; r <= rows && r <= removed->row_count; r++) {
        const pint_record *a = r ? kept->rows[r - 1] : &kept->summary;
        const pint_record *b = r ? removed->rows[r - 1] : &removed->summary;
        const char *key = difference(a, b, r ? roundoff : 0);
        if (key)
            return pint_text(&kept->arena, "%s is %s with them and %s without", key,
                             pint_rounded(pint_get_number(a, key), 6).text,
                             pint_rounded(pint_get_number(b, key), 6).text);
    }
    return NULL;
}

static pint_status without_doubtful_rows(pint_attempt *attempt, pint_request request,
                                         pint_report **report, pint_error *error) {
    pint_run quiet;
    PINT_TRY(pint_run_adopt(&quiet, request.run, error));
    quiet.per_mode = NULL;
    quiet.picture = 0;
    pint_treatment treatment = request.spectrum->treatment;
    treatment.removes_doubtful = true;
    pint_spectrum *removed = NULL;
    PINT_TRY(pint_spectrum_reread(request.spectrum, treatment, &quiet, &removed, error));
    request.spectrum = removed;
    request.run = &quiet;
    const pint_status status = pint_with_right_treatment(attempt, &request, report, error);
    pint_spectrum_free(removed);
    return status;
}

static pint_status refuse(const pint_spectrum *s, const char *why, pint_error *error) {
    return pint_bad_data(error,
                         "%s: %" PRId64 " row(s), from row %" PRId64
                         " on, may be Dirichlet rows or real unknowns, and %.200s. Give "
                         "--keep-boundary-rows if they are real, or else --remove-boundary-rows",
                         s->as_read.matrix.name, s->doubtful_rows, s->first_doubtful + 1, why);
}

static bool is_refusal(pint_status status) {
    return status == PINT_BAD_DATA || status == PINT_BAD_USAGE;
}

pint_status pint_with_both_readings(pint_attempt *attempt, const pint_request *request,
                                    pint_report **report, pint_error *error) {
    const pint_spectrum *s = request->spectrum;
    if (!s || !s->doubtful_rows)
        return attempt(request, report, error);
    pint_spectrum as_given = *s;
    pint_request own = *request;
    as_given.doubtful_rows = 0;
    own.spectrum = &as_given;
    pint_report *kept = NULL;
    pint_report *removed = NULL;
    pint_error first = {0};
    pint_error second = {0};
    pint_status status = attempt(&own, &kept, &first);
    const pint_status other = status == PINT_OK || is_refusal(status)
                                  ? without_doubtful_rows(attempt, own, &removed, &second)
                                  : status;
    const char *why = kept && removed ? disagreement(kept, removed) : NULL;
    if (why || (kept && is_refusal(other)) || (!kept && removed))
        status = refuse(s, why ? why : "the run is refused one way", error);
    else if (!kept || !removed)
        status = pint_fail(error, kept ? other : status, "%s", (kept ? second : first).message);
    else if (pint_find_cell(&kept->input, "dt") || s->changes.times)
        pint_note(kept,
                  "%" PRId64 " row(s) may be Dirichlet rows. They were kept, and the answer "
                  "is the same without them.",
                  s->doubtful_rows);
    else
        pint_warn(kept,
                  "%" PRId64 " row(s) may be Dirichlet rows, and were kept; "
                  "--remove-boundary-rows removes them",
                  s->doubtful_rows);
    pint_report_free(removed);
    return pint_report_finish(kept, status, report, error);
}
