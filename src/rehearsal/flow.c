#include "rehearsal/flow.h"

#include "core/lapack.h"

static void apply(const pint_flow *flow, const pint_matrix *a, const double *x, size_t from,
                  double *y, size_t to) {
    const size_t fields = (size_t)flow->fields;
    for (size_t k = 0; k < fields; k++)
        pint_matrix_times(a, flow->parts, to / fields, x + k * from / fields, y + k * to / fields);
}

void pint_flow_restrict(const pint_flow *flow, int level, const double *fine, double *coarse) {
    if (flow->transfer && flow->transfers >> level & 1)
        flow->transfer(flow->context, level, false, fine, coarse);
    else
        apply(flow, &flow->restriction[level], fine, flow->length[level], coarse,
              flow->length[level + 1]);
}

void pint_flow_prolong(const pint_flow *flow, int level, const double *coarse, double *fine) {
    if (flow->transfer && flow->transfers >> level & 1)
        flow->transfer(flow->context, level, true, coarse, fine);
    else
        apply(flow, &flow->prolong[level], coarse, flow->length[level + 1], fine,
              flow->length[level]);
}

double pint_flow_norm(const pint_flow *flow, const double *u, double *work) {
    apply(flow, &flow->gram, u, flow->length[0], work, flow->length[0]);
    const double square = cblas_ddot((int)flow->length[0], u, 1, work, 1);
    return isnan(square) ? INFINITY : sqrt(fmax(0, square));
}
