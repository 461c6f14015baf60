#include "methods/mgrit/varying/predict.h"

#include "methods/mgrit/conclusion.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/powers.h"
#include "methods/mgrit/predict_powers.h"
#include "methods/mgrit/request.h"
#include "methods/mgrit/varying/trouble.h"

static pint_status find_norm(pint_prediction *p, pint_propagator e, pint_peak *peak, bool *proven) {
    const pint_norm_request request = {1, .limit = PINT_BLOCK_NORM_LIMIT / 8,
                                       .proven_only = !p->spectrum->estimate};
    pint_norm_source source = PINT_BY_TEST;
    PINT_TRY(p->spectrum->estimate
                 ? pint_largest_figure(&e, (pint_task){PINT_LANCZOS_TASK, .power = 1},
                                       pint_all_blocks(&e), peak, p->error)
                 : pint_find_norm(e, request, peak, &source, p->error));
    if (source == PINT_BY_BOUND) {
        PINT_TRY(pint_largest_figure(&e, (pint_task){PINT_LANCZOS_TASK, .power = 1},
                                     pint_all_blocks(&e), peak, p->error));
        pint_note(p->report, "The proof of the norm stopped at its limit on work, so it is from "
                             "Lanczos's method, and an estimate.");
        *proven = false;
    }
    return PINT_OK;
}

pint_status pint_add_varying_row(pint_prediction *p, const pint_hierarchy *h,
                                 pint_bounds_request request, int powers, bool last) {
    if (request.dense)
        return pint_bad_usage(p->error, "--engine dense is for equal steps and a constant L");
    pint_ladder ladder;
    PINT_TRY(pint_make_ladder(p, h->levels, h->factor, &ladder));
    const pint_scan scan = pint_quiet_scan(p, &ladder, NULL);
    pint_propagator e = pint_propagator_of(&scan, h);
    pint_record *row = pint_add_row(p->report);
    pint_hierarchy_record(h, row);
    pint_peak peak;
    pint_peak residual;
    bool proven = true;
    if (p->run.per_mode) {
        pint_propagator each = e;
        each.scan.run = &p->run;
        PINT_TRY(pint_largest_figure(&each, (pint_task){PINT_NORM_TASK, .power = 1},
                                     pint_all_blocks(&e), &peak, p->error));
    } else {
        PINT_TRY(find_norm(p, e, &peak, &proven));
    }
    pint_put_number(row, "exact", peak.value);
    for (int bound = 0; bound < PINT_RECURSION; bound++)
        if (bound != PINT_EXACT && request.wanted & PINT_BOUND_BIT(bound))
            pint_put_number(row, pint_bound_keys[bound], NAN);
    if (request.wanted & PINT_BOUND_BIT(PINT_RESIDUAL)) {
        pint_propagator of_residuals = e;
        of_residuals.measure = PINT_RESIDUAL_PROPAGATOR;
        PINT_TRY(find_norm(p, of_residuals, &residual, &proven));
        pint_put_number(row, "residual", residual.value);
    }
    if (request.modes_to_afford == 0)
        pint_note(p->report,
                  "Where the steps change there are only exact, residual and the powers.");
    pint_put_worst(row, &peak);
    p->unresolved |= !proven;
    pint_answer answer = {.peak = &peak};
    PINT_TRY(pint_add_powers(p, h, &ladder, powers, false, &answer, row));
    PINT_TRY(pint_conclude(p, h, &ladder, PINT_EXACT, answer, row));
    return last ? pint_find_trouble(p, e, &peak, !p->report->picture && p->report->row_count == 1)
                : PINT_OK;
}
