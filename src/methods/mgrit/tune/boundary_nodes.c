#include "methods/mgrit/tune/boundary_nodes.h"

#include "methods/mgrit/norm/recursion.h"

bool pint_has_boundary_nodes(const pint_space *space, const pint_candidate *c) {
    const pint_spectrum *problem = space->problem;
    return pint_is_designed(c) &&
           !(problem->source.model && problem->model.boundary != PINT_DIRICHLET);
}

static double stiff_limit(const pint_candidate *c, int level) {
    const pint_sdirk *s = &c->designed[level];
    return level > 0 && level < c->hierarchy.levels && s->stages ? 1 - s->b[0] / s->gamma : 0;
}

double pint_boundary_iterations(const pint_space *space, const pint_candidate *c) {
    if (!pint_has_boundary_nodes(space, c))
        return 0;
    const pint_hierarchy *h = &c->hierarchy;
    pint_level_sizes sizes[PINT_MAX_LEVELS];
    for (int l = 0; l < h->levels; l++) {
        const double lambda = stiff_limit(c, l);
        const double power = l + 1 < h->levels ? pow(lambda, (double)h->factor[l]) : 0;
        sizes[l] = (pint_level_sizes){fabs(lambda), 1 - fabs(lambda), fabs(power),
                                      fabs(power - stiff_limit(c, l + 1))};
    }
    pint_recursion r;
    pint_recursion_of(h, sizes, &r);
    const double factor = pint_recursive_power(&r, 1);
    return factor < 1 ? log(space->tol) / log(factor) : INFINITY;
}
