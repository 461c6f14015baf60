#include "methods/mgrit/bounds.h"
#include "methods/mgrit/powers.h"
#include "methods/mgrit/tune/search.h"
#include "sweep/outline.h"

static pint_status assess(pint_arena *arena, pint_sweep sweep, double tol, double budget,
                          pint_candidate *c, pint_error *error) {
    const pint_hierarchy *h = &c->hierarchy;
    pint_ladder ladder;
    pint_bounds bounds;
    PINT_TRY(pint_ladder_build(arena, h->levels, c->lineup->methods, h->factor, &ladder, error));
    sweep.ladder = &ladder;
    if (budget > 0) {
        pint_powers powers;
        pint_powers_begin(&powers, &sweep, h, c->peak.value, budget);
        return pint_powers_count(&powers, tol, &c->iterations, error);
    }
    PINT_TRY(pint_bounds_prepare(
        arena, h, (pint_bounds_request){.wanted = PINT_BOUND_BIT(PINT_EXACT)}, &bounds, error));
    sweep.analysis = &bounds.analysis;
    PINT_TRY(pint_sweep_maximum(&sweep, &c->peak, NULL, error));
    c->iterations = fmin(pint_iterations_to(tol, c->peak.value), pint_finite_termination(h));
    return PINT_OK;
}

pint_status pint_assess(const pint_sweep *sweep, double tol, double budget, pint_candidate *c,
                        pint_error *error) {
    pint_arena scratch = {0};
    pint_status status = pint_leave(&scratch, assess(&scratch, *sweep, tol, budget, c, error));
    /* A pole, an overflow or a cycle too large to analyse rules out only this candidate. */
    if (status == PINT_BAD_DATA || status == PINT_BAD_USAGE || status == PINT_FAILED) {
        c->peak = (pint_peak){.value = INFINITY, .mode = -1, .at = NAN};
        c->iterations = INFINITY;
        status = PINT_OK;
    }
    c->time =
        pint_mgrit_time(&c->hierarchy, &c->lineup->machine,
                        pint_cycle_time(&c->hierarchy, &c->lineup->machine, false), c->iterations);
    return status;
}
