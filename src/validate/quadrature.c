#include "validate/quadrature.h"

#include <gsl/gsl_integration.h>

/* The inner nodes are Gauss's for a weight that vanishes at the fixed ends. */
pint_status pint_solver_nodes(int ends, int count, double *nodes, pint_error *error) {
    const int inner = count - ends;
    const int lobatto = ends == 2;
    nodes[0] = 0;
    nodes[count - 1] = 1;
    if (inner == 0)
        return PINT_OK;
    gsl_integration_fixed_workspace *rule = gsl_integration_fixed_alloc(
        gsl_integration_fixed_jacobi, (size_t)inner, 0, 1, ends > 0, lobatto);
    if (!rule)
        return pint_no_memory(error);
    for (int i = 0; i < inner; i++)
        nodes[i + lobatto] = gsl_integration_fixed_nodes(rule)[i];
    gsl_integration_fixed_free(rule);
    return PINT_OK;
}

double pint_cardinal(const double *nodes, int count, int index, double x) {
    double product = 1;
    for (int j = 0; j < count; j++)
        product *= j == index ? 1 : (x - nodes[j]) / (nodes[index] - nodes[j]);
    return product;
}

typedef struct cardinal {
    const double *nodes;
    int count, index;
} cardinal;

static double evaluate(double x, void *context) {
    const cardinal *c = context;
    return pint_cardinal(c->nodes, c->count, c->index, x);
}

/* Kronrod's rule of 15 points is exact up to degree 22. */
double pint_cardinal_integral(const double *nodes, int count, int index, double from, double to) {
    double results[4];
    gsl_integration_qk15(&(gsl_function){evaluate, &(cardinal){nodes, count, index}}, from, to,
                         results, results + 1, results + 2, results + 3);
    return results[0];
}
