#include "methods/mgrit/count/estimate.h"

enum { ROUGH_GRID = 32 };

/* After the first iteration the norms mostly fall at one rate, though it may be slower than this.
 */
static pint_status by_two_norms(const pint_propagator *e, double tol, double rate, double *estimate,
                                pint_error *error) {
    pint_task task = {PINT_NORM_TASK, 1, rate, .per_octave = ROUGH_GRID};
    pint_peak first;
    pint_peak second;
    PINT_TRY(pint_largest_figure(e, task, pint_all_blocks(e), &first, error));
    *estimate = first.value <= tol ? 1 : INFINITY;
    if (first.value <= tol || first.value > 1e3)
        return PINT_OK;
    task.power = 2;
    task.gamma = first.value * fmin(first.value, 0.2);
    PINT_TRY(pint_largest_figure(e, task, pint_all_blocks(e), &second, error));
    if (second.value < first.value)
        *estimate =
            1 + fmax(0.01,
                     log(tol / first.value) / log(fmax(second.value, 1e-300) / first.value) - 0.1);
    return PINT_OK;
}

pint_status pint_estimate_count(const pint_propagator *e, pint_estimate_request request,
                                double *estimate, pint_error *error) {
    *estimate = 0;
    if (request.by_norms)
        PINT_TRY(by_two_norms(e, request.tol, request.rate, estimate, error));
    if (request.by_norms && *estimate > request.of_interest)
        return PINT_OK;
    const pint_task task = {PINT_POWER_ITERATION_TASK, request.most, request.tol,
                            .points = request.by_norms ? PINT_START_POINTS : 0,
                            .smooth = request.smooth};
    pint_peak longest;
    PINT_TRY(pint_largest_figure(e, task, pint_all_blocks(e), &longest, error));
    *estimate = fmax(*estimate, longest.value);
    return PINT_OK;
}
