#include "methods/mgrit/propagator/depths.h"

static int next_depth(int depth, const pint_hierarchy *h) {
    const int next = depth + (depth < 18 ? 2 : 6);
    return next + 1 >= h->levels ? h->levels : next;
}

pint_status pint_depths_compile(pint_arena *arena, const pint_hierarchy *h,
                                pint_error_measure propagator, int power, bool whole_only,
                                pint_depths *d, pint_error *error) {
    *d = (pint_depths){
        h, propagator, power, 0,
        PINT_NEW(arena, pint_norm, whole_only || h->levels < 5 ? 1 : PINT_MOST_DEPTHS)};
    for (int depth = 1; depth < h->levels && d->count < PINT_MOST_DEPTHS; d->count++) {
        depth = whole_only ? h->levels : next_depth(depth, h);
        pint_hierarchy *cut = PINT_NEW(arena, pint_hierarchy, 1);
        if (!cut || !d->norms)
            return pint_no_memory(error);
        *cut = *h;
        cut->levels = depth;
        d->norms[d->count].hierarchy = cut;
        const pint_status status =
            pint_realise(arena, cut, propagator, power, &d->norms[d->count].realisation, error);
        if (status != PINT_OK)
            return status == PINT_BAD_USAGE ? PINT_OK : status;
    }
    return PINT_OK;
}

pint_status pint_depths_at_all_points(pint_arena *arena, const pint_depths *from, pint_depths *d,
                                      pint_error *error) {
    *d = *from;
    d->norms = PINT_NEW(arena, pint_norm, from->count + 1);
    for (int i = 0; d->norms && i <= from->count; i++) {
        if (i < from->count)
            d->norms[i] = from->norms[i];
        d->norms[i].all_points = true;
    }
    return d->norms ? PINT_OK : pint_no_memory(error);
}

int pint_depth_for(const pint_depths *d, const pint_recursion *r, pint_norm_kind kind,
                   double allowed, double *error) {
    double errors[PINT_MAX_LEVELS + 1];
    pint_truncation_errors(r, kind, errors);
    const double scale =
        pint_conversion(r, d->propagator, d->norms->all_points) *
        (d->power > 1 ? d->power * pow(pint_recursive_power(r, 1), d->power - 1) : 1);
    for (int i = 0; i < d->count; i++) {
        const int depth = d->norms[i].hierarchy->levels;
        *error = depth == d->hierarchy->levels ? 0 : scale * errors[depth];
        if (*error == 0 || (*error <= allowed && isfinite(*error)))
            return i;
    }
    return d->count;
}

double pint_depthless_bound(const pint_depths *d, const pint_recursion *r) {
    return pint_converted_power(r, d->propagator, d->norms->all_points, d->power);
}

bool pint_are_real(const pint_modes *modes, const int *positions, int count) {
    for (int l = 0; l < modes->ladder->levels; l++)
        for (int k = 0; k < count; k++)
            if (modes->level[l].lambda_im[positions[k]] != 0)
                return false;
    return true;
}
