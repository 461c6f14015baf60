/* One propagator, as realisations that keep fewer and fewer levels. A stiff mode never reaches the
 * coarse ones, and a shallow realisation is far cheaper. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_DEPTHS_H
#define PINT_METHODS_MGRIT_PROPAGATOR_DEPTHS_H

#include "methods/mgrit/norm/recursion.h"
#include "methods/mgrit/propagator/mode_kernels.h"

enum { PINT_MOST_DEPTHS = 12 };

typedef struct pint_depths {
    const pint_hierarchy *hierarchy;
    pint_error_measure propagator;
    int power;
    int count;
    pint_norm *norms; /* [count], ever deeper; the last has every level, unless that takes too many
                         states */
} pint_depths;

/* With `whole_only` there is one realisation at most. */
pint_status pint_depths_compile(pint_arena *arena, const pint_hierarchy *h,
                                pint_error_measure propagator, int power, bool whole_only,
                                pint_depths *depths, pint_error *error);
/* The same realisations, with the F-points of the finest level counted. */
pint_status pint_depths_at_all_points(pint_arena *arena, const pint_depths *from,
                                      pint_depths *depths, pint_error *error);

static inline const pint_norm *pint_deepest(const pint_depths *d) {
    return &d->norms[d->count - 1];
}
static inline bool pint_is_complete(const pint_depths *d) {
    return d->count && pint_deepest(d)->hierarchy->levels == d->hierarchy->levels;
}

/* The first realisation whose norm is within `allowed` of the true one, and how far it may be;
 * d->count for none. */
int pint_depth_for(const pint_depths *d, const pint_recursion *r, pint_norm_kind kind,
                   double allowed, double *error);
/* On the 2-norm, with no realisation. */
double pint_depthless_bound(const pint_depths *d, const pint_recursion *r);

/* Whether no level of these modes has an imaginary part. */
bool pint_are_real(const pint_modes *modes, const int *positions, int count);

#endif
