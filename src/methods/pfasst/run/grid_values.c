#include "methods/pfasst/run/grid_values.h"

#include "projection/reduction.h"

pint_grid_values pint_grid_values_for(pint_prediction *p, const pint_inputs *inputs) {
    const pint_spectrum *source = p->spectrum->blocks->source;
    const int64_t unknowns = source->matrix.order ? source->matrix.order : source->count;
    return (pint_grid_values){p, inputs, unknowns,
                              PINT_NEW(&p->arena, double complex, 2 * unknowns)};
}

pint_status pint_largest_grid_value(const pint_grid_values *v, const double *own, double *largest) {
    const pint_blocks *blocks = v->p->spectrum->blocks;
    pint_algebra g = {.error = v->p->error};
    pint_status status = PINT_OK;
    for (int part = 0; part < v->inputs->parts && status == PINT_OK; part++)
        status = blocks->recover(blocks, &g, own + part * v->inputs->width,
                                 v->values + part * v->unknowns);
    double top = 0;
    for (int64_t i = 0; status == PINT_OK && i < v->unknowns; i++) {
        const double complex value =
            v->values[i] + (v->inputs->parts > 1 ? I * v->values[v->unknowns + i] : 0);
        if (!isfinite(creal(value)))
            status = pint_bad_data(g.error,
                                   "a motion with no stiffness has no energy, so its residual is "
                                   "not known; give the first-order system to --matrix");
        else if (fabs(creal(value)) + fabs(cimag(value)) > top)
            top = fmax(top, cabs(value));
    }
    const pint_reduction *reduction = v->p->spectrum->projected.reduction;
    *largest = reduction && status == PINT_OK
                   ? pint_largest_expanded(reduction, 1 + blocks->second_order, v->values)
                   : top;
    return pint_leave(&g.arena, status);
}
