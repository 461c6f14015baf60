#include "methods/mgrit/predict_powers.h"
#include "methods/mgrit/count.h"

enum { MOST_TYPICAL_MODES = 1 << 24 };

/* Vector operations for one power: about a second unasked, and some seconds when asked. */
static const double COUNT_BUDGET = 3e9;
static const double POWER_BUDGET = 1e10;

static pint_status add_typical_count(pint_prediction *p, pint_powers *powers, double worst,
                                     pint_record *row) {
    double count = NAN;
    if (p->spectrum->kind == PINT_REGION || p->spectrum->count > MOST_TYPICAL_MODES) {
        pint_note(p->report, "No typical_iterations: it needs a list of at most 2^24 modes.");
    } else {
        PINT_TRY(
            pint_powers_count_typical(powers, pint_modal_tolerance(p), worst, &count, p->error));
        pint_note(
            p->report,
            "typical_iterations is an estimate for a random guess; iterations is for the worst.");
    }
    pint_put_count(row, "typical_iterations", count);
    return PINT_OK;
}

pint_status pint_add_powers(pint_prediction *p, const pint_hierarchy *h, const pint_ladder *ladder,
                            int shown, bool typical, pint_answer *answer, pint_record *row) {
    const double factor = answer->peak->value;
    const pint_sweep sweep = pint_quiet_sweep(p, ladder, NULL);
    pint_powers powers;
    pint_powers_begin(&powers, &sweep, h, factor, shown ? POWER_BUDGET : COUNT_BUDGET);
    for (int k = 1; k <= shown; k++) {
        PINT_TRY(pint_powers_find(&powers, k, p->error));
        pint_put_number(row, pint_printf(&p->report->arena, "power_%d", k),
                        powers.norm[k] * p->spectrum->range_factor);
    }
    double count = 0;
    powers.budget = COUNT_BUDGET;
    PINT_TRY(pint_powers_count(&powers, pint_modal_tolerance(p), &count, p->error));
    answer->count_is_estimate =
        powers.sources >> PINT_BY_LANCZOS & 1 && count < pint_get_number(row, "iterations");
    pint_put_count(row, "iterations", count);
    if (typical)
        PINT_TRY(add_typical_count(p, &powers, count, row));
    if (powers.sources >> PINT_BY_LANCZOS & 1)
        pint_note(p->report,
                  "%s on norms of powers from Lanczos's method, which converge from below and so "
                  "are estimates.",
                  shown ? "The higher power_k and the iterations rest" : "The iterations rest");
    if (powers.sources >> PINT_BY_PRODUCTS & 1)
        pint_note(
            p->report,
            "The highest power_k would take too long, and are bounded by products of lower ones.");
    if (shown && p->report->row_count == 1)
        pint_picture_begin(p->report, "MGRIT: bound on the error after k iterations", "iteration",
                           "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    for (int curve = 0; shown && curve < 2; curve++) {
        pint_picture_curve(p->report,
                           pint_printf(&p->report->arena, "%s, %d levels",
                                       curve ? "From the factor" : "Sharp bound", h->levels),
                           curve ? PINT_DASHED : PINT_JOINED_DOTS);
        for (int k = 0; k <= shown; k++)
            pint_picture_point(p->report, k,
                               (k ? p->spectrum->range_factor : 1) *
                                   (curve ? pow(factor, k) : powers.norm[k]));
    }
    return PINT_OK;
}
