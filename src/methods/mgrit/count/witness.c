#include "methods/mgrit/count/witness.h"

#include "methods/mgrit/limits.h"
#include "methods/mgrit/propagator/dense.h"

static const double WORK_OF_A_POINT = 200; /* in one iteration, in long double */

/* The first diagonal of a power of a Toeplitz matrix is the power of its first diagonal. */
static bool survives_two_levels(const pint_hierarchy *h, const pint_level *fine, double iterations,
                                double tol) {
    const long double entry = cabsl(fine->defect) * powl(cabsl(fine->power), h->relax[0].sweeps);
    return h->levels == 2 && !pint_is_weighted(&h->relax[0]) && powl(entry, iterations) > tol;
}

pint_status pint_find_witness(const pint_hierarchy *h, const pint_level *levels, double tol,
                              bool *survives, pint_error *error) {
    const double iterations = pint_finite_termination(h) - 1;
    *survives = iterations == 0 || survives_two_levels(h, levels, iterations, tol);
    if (*survives || iterations * (double)h->steps[1] * WORK_OF_A_POINT > PINT_WITNESS_LIMIT)
        return PINT_OK;
    /* Two sizes of the same error round differently, which tells a true remainder from noise. */
    pint_arena scratch = {0};
    const long double once = pint_mgrit_remainder(&scratch, h, levels, 1, (int64_t)iterations, tol);
    const long double again =
        once > tol ? pint_mgrit_remainder(&scratch, h, levels, 1 / 3.0L, (int64_t)iterations, tol)
                   : 0;
    *survives = once > tol && fabsl(once - again) < 0.01L * once;
    return pint_leave(&scratch, scratch.failed ? pint_no_memory(error) : PINT_OK);
}
