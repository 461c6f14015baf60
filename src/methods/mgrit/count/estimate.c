#include "methods/mgrit/count/estimate.h"

enum { ROUGH_GRID = 32 };

pint_status pint_estimate_count(const pint_propagator *e, pint_estimate_request request,
                                double *estimate, pint_error *error) {
    const pint_subset all = pint_all_blocks(e);
    const double tol = request.tol;
    pint_task task = {PINT_POWER_ITERATION_TASK, request.most, tol, .smooth = request.smooth};
    if (request.by_norms)
        task = (pint_task){PINT_NORM_TASK, 1, request.rate, .per_octave = ROUGH_GRID};
    pint_peak first;
    PINT_TRY(pint_largest_figure(e, task, all, &first, error));
    *estimate = first.value;
    if (!request.by_norms)
        return PINT_OK;
    *estimate = first.value <= tol ? 1 : INFINITY;
    if (first.value <= tol || first.value > 1e3)
        return PINT_OK;
    /* After the first iteration the norms mostly fall at one rate. */
    pint_peak second;
    task.power = 2;
    task.gamma = first.value * fmin(first.value, 0.2);
    PINT_TRY(pint_largest_figure(e, task, all, &second, error));
    if (second.value < first.value)
        *estimate =
            1 + fmax(0.01, log(tol / first.value) / log(fmax(second.value, 1e-300) / first.value));
    return PINT_OK;
}
