#include "methods/mgrit/predict_powers.h"

#include "methods/mgrit/conclusion.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/powers.h"

enum { MOST_TYPICAL_MODES = 1 << 24 };

static double mean_square(const double *factors, int64_t modes, double most, double k, double tol) {
    double sum = 0;
    for (int64_t i = 0; i < modes; i++)
        sum += pow(fmin(most, pow(factors[i], k)) / tol, 2);
    return sum / (double)modes;
}

/* A random guess has equal shares of every mode on average, so the root mean square of the modes'
 * norms stands for the largest. *count is that of the worst case at first. */
static pint_status count_typical(pint_prediction *p, const pint_propagator *e, const double *norms,
                                 int known, double *count) {
    pint_analysis analysis;
    PINT_TRY(e->kind->prepare(&p->arena, e, (pint_task){PINT_NORM_TASK, .power = 1}, &analysis,
                              p->error));
    double *factors = PINT_NEW(&p->arena, double, p->spectrum->count *analysis.figures);
    if (!factors)
        return pint_no_memory(p->error);
    pint_scan scan = e->scan;
    scan.analysis = &analysis;
    PINT_TRY(pint_scan_values(&scan, factors, NULL, p->error));
    for (int64_t i = 0; i < p->spectrum->count; i++)
        factors[i] = factors[i * analysis.figures];
    while (*count > 1 && *count <= PINT_MOST_POWERS &&
           mean_square(factors, p->spectrum->count,
                       *count - 1 <= known ? norms[(int)*count - 1] : INFINITY, *count - 1,
                       pint_modal_tolerance(p)) <= 1)
        --*count;
    return PINT_OK;
}

static pint_status add_typical_count(pint_prediction *p, const pint_propagator *e,
                                     const double *norms, int known, double count,
                                     pint_record *row) {
    if (p->spectrum->kind == PINT_REGION || p->spectrum->count > MOST_TYPICAL_MODES) {
        count = NAN;
        pint_note(p->report, "No typical_iterations: it needs a list of at most 2^24 modes.");
    } else {
        PINT_TRY(count_typical(p, e, norms, known, &count));
        pint_note(
            p->report,
            "typical_iterations is an estimate for a random guess; iterations is for the worst.");
    }
    pint_put_count(row, "typical_iterations", count);
    return PINT_OK;
}

static void draw(pint_prediction *p, const pint_hierarchy *h, const double *norms, int shown) {
    if (p->report->row_count == 1)
        pint_picture_begin(p->report, "MGRIT: bound on the error after k iterations", "iteration",
                           "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    for (int curve = 0; curve < 2; curve++) {
        pint_picture_curve(p->report,
                           pint_printf(&p->report->arena, "%s, %d levels",
                                       curve ? "From the factor" : "Sharp bound", h->levels),
                           curve ? PINT_DASHED : PINT_JOINED_DOTS);
        for (int k = 0; k <= shown; k++)
            pint_picture_point(p->report, k,
                               (k ? p->spectrum->range_factor : 1) *
                                   (curve ? pow(norms[1], k) : norms[k]));
    }
}

pint_status pint_add_powers(pint_prediction *p, const pint_hierarchy *h, const pint_ladder *ladder,
                            int shown, bool typical, pint_answer *answer, pint_record *row) {
    const pint_scan scan = pint_quiet_scan(p, ladder, NULL);
    const pint_propagator e = pint_propagator_of(&scan, h);
    double norms[PINT_MOST_POWERS + 1] = {1, answer->peak->value};
    unsigned sources = 0;
    PINT_TRY(pint_find_powers(&e, (pint_norm_request){shown, .limit = PINT_NORM_LIMIT}, norms,
                              &sources, p->error));
    for (int k = 1; k <= shown; k++)
        pint_put_number(row, pint_printf(&p->report->arena, "power_%d", k),
                        norms[k] * p->spectrum->range_factor);
    if (sources >> PINT_BY_LANCZOS & 1)
        pint_note(p->report, "The higher power_k are from Lanczos's method, which converges from "
                             "below, and so are estimates.");
    if (sources >> PINT_BY_BOUND & 1)
        pint_note(p->report, "The highest power_k stopped at the limit on work, and are bounded by "
                             "products of lower ones.");
    if (shown)
        draw(p, h, norms, shown);
    pint_count count;
    PINT_TRY(pint_count_iterations(e,
                                   (pint_count_request){pint_modal_tolerance(p), answer->peak,
                                                        .limit = pint_count_limit(p->spectrum),
                                                        pint_count_limit(p->spectrum)},
                                   &count, p->error));
    pint_take_count(count, answer);
    return typical ? add_typical_count(p, &e, norms, shown, count.iterations, row) : PINT_OK;
}
