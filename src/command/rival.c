#include "command/rival.h"

#include "core/host.h"
#include "report/report.h"
#include "spectrum/operator.h"

#include <string.h>

static bool says(const pint_report *report, const char *key, const char *text) {
    return strcmp(pint_or_empty(pint_report_text(report, PINT_SUMMARY, key)), text) == 0;
}

static bool is_better(const pint_report *second, const pint_report *first) {
    const pint_record *a = &second->summary;
    const pint_record *b = &first->summary;
    if (says(first, "standing", "proven") && !says(second, "standing", "proven"))
        return false;
    if (pint_find_cell(a, "candidates"))
        return pint_get_number(a, "speedup") > pint_get_number(b, "speedup");
    return pint_get_number(a, "factor") < pint_get_number(b, "factor") ||
           pint_get_number(a, "iterations") < pint_get_number(b, "iterations");
}

static void tighten_rows(pint_report *report, const pint_report *other) {
    const char *bounds = pint_or_empty(report->legend.emphasis.upper);
    for (size_t r = 0; r < report->row_count && r < other->row_count; r++)
        for (size_t i = 0; i < report->rows[r]->count; i++) {
            pint_cell *cell = &report->rows[r]->cells[i];
            if (cell->kind == PINT_NUMBER && pint_place_in(bounds, cell->key) >= 0)
                cell->number = fmin(cell->number, pint_get_number(other->rows[r], cell->key));
        }
}

static pint_status run_rival(pint_attempt *attempt, pint_request request, pint_report **report,
                             pint_error *error) {
    pint_run quiet;
    PINT_TRY(pint_run_adopt(&quiet, request.run, error));
    quiet.per_mode = NULL;
    pint_spectrum rival;
    const pint_host_state host = pint_host_save(quiet.threads);
    const pint_status status =
        pint_host_restore(&host, pint_rival_analysis(request.spectrum, &quiet, &rival, error));
    request.spectrum = &rival;
    request.run = &quiet;
    return pint_leave(&rival.arena, status == PINT_OK ? attempt(&request, report, error) : status);
}

pint_status pint_with_better_bound(pint_attempt *attempt, const pint_request *request,
                                   pint_report **report, pint_error *error) {
    if (!request->spectrum || !request->spectrum->has_rival)
        return attempt(request, report, error);
    pint_report *first = NULL;
    pint_report *second = NULL;
    const pint_status status = attempt(request, &first, error);
    if (!first || says(first, "analysis", "whole") ||
        !pint_find_cell(&first->summary, "standing") ||
        request->command->takes & PINT_WANTS_EIGENVALUES)
        return pint_report_finish(first, status, report, error);
    pint_request own = *request;
    own.rival = says(first, "standing", "proven") && !pint_find_cell(&first->summary, "candidates")
                    ? first
                    : NULL;
    /* The first bound stands, so a pole in the other's region is no error. */
    const pint_status other = run_rival(attempt, own, &second, error);
    const bool wins = second && is_better(second, first);
    if (wins && own.rival)
        tighten_rows(second, first);
    if (wins)
        pint_note(second, "The eigenvalues and the numerical range each give a bound, and the "
                          "smaller is shown.");
    pint_report_free(wins ? first : second);
    return pint_report_finish(wins ? second : first,
                              other == PINT_CANCELLED || other == PINT_NO_MEMORY ? other : PINT_OK,
                              report, error);
}
