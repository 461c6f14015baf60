/* Closed forms whose cost does not depend on the steps. docs/mgrit-theory.md derives them. */
#include "methods/mgrit/mode_lanes.h"

/* |λ_0^m − λ_1|·|λ_0|^(rm) */
LANES_INLINE vreal relaxed_defect(const pint_hierarchy *h, const vlevel *levels) {
    vreal size = vabs(levels[0].defect);
    for (int sweep = 0; sweep < h->relax[0].sweeps; sweep++)
        size = vtimes(size, vabs(levels[0].power));
    return size;
}

/* forcing[l] = |λ_0^m_0·λ_1^(m_1−1)⋯λ_(l−1)^(m_(l−1)−1) − λ_l|, from the defects. */
LANES_INLINE void find_forcings(const pint_hierarchy *h, const vlevel *levels, vreal *forcing) {
    vcomplex sum = levels[0].defect;
    for (int l = 1; l < h->levels; l++) {
        forcing[l] = vabs(sum);
        if (l + 1 < h->levels)
            sum = vmac(levels[l].defect, vpower(levels[l].lambda, h->factor[l] - 1), sum);
    }
}

/* g(a, j)·own + a^j·carried. It is monotone in j, so maxima over j need only the two ends. */
LANES_INLINE vreal blend(geometric g, vreal own, vreal carried) {
    return vtimes(g.sum, own) + vtimes(g.power, carried);
}

typedef struct level_sums {
    geometric less_two, less_one, full; /* of m − 2, m − 1 and m terms; m is n on the coarsest */
    geometric leftover;
} level_sums;

LANES_INLINE void find_sums(const pint_hierarchy *h, const vlevel *levels, level_sums *sums) {
    for (int l = 1; l < h->levels; l++) {
        const bool top = l == h->levels - 1;
        const int64_t m = top ? h->steps[l] : h->factor[l];
        level_sums *s = &sums[l];
        s->less_two = level_sum(&levels[l], fewer(m, 2));
        s->less_one = m > 1 ? one_more(s->less_two, levels[l].modulus) : s->less_two;
        s->full = one_more(s->less_one, levels[l].modulus);
        s->leftover = level_sum(&levels[l], top ? 0 : pint_leftover(h, l));
    }
}

LANES_INLINE vreal largest_column(const pint_hierarchy *h, const level_sums *sums,
                                  const vreal *forcing) {
    const int top = h->levels - 1;
    vreal spread[PINT_MAX_LEVELS]; /* the sum over level 1 that a unit value on level l leads to */
    vreal last_spread = spread[1] = vsplat(1);
    for (int l = 1; l < top; l++) {
        last_spread = blend(sums[l].leftover, spread[l], last_spread);
        spread[l + 1] = vtimes(spread[l], sums[l].full.sum);
    }
    vreal reach = blend(sums[top].less_one, spread[top], last_spread); /* the same for a forcing */
    vreal column = vtimes(forcing[top], reach);
    for (int l = top - 1; l >= 1; l--) {
        if (h->factor[l] == 1)
            continue;
        const vreal from_f_point =
            vtimes(forcing[l], vmax(reach, blend(sums[l].less_two, spread[l], reach)));
        column = vmax(from_f_point,
                      column + vtimes(forcing[l], vtimes(sums[l].less_one.sum, spread[l])));
        reach = vmax(reach, blend(sums[l].less_one, spread[l], reach));
    }
    return column;
}

LANES_INLINE vreal largest_row(const pint_hierarchy *h, const vlevel *levels,
                               const level_sums *sums, const vreal *forcing) {
    const int top = h->levels - 1;
    vreal inflow[PINT_MAX_LEVELS]; /* into a point of level l, from the interval before it */
    vreal from_finer = vsplat(0);
    for (int l = 1; l <= top; l++) {
        inflow[l] = from_finer + forcing[l];
        from_finer =
            vtimes(sums[l].full.sum, from_finer) + vtimes(sums[l].less_one.sum, forcing[l]);
    }
    vreal last = vtimes(sums[top].full.sum, inflow[top]);        /* at the level's last point */
    vreal earlier = vtimes(sums[top].less_one.sum, inflow[top]); /* at any other */
    for (int l = top - 1; l >= 1; l--) {
        earlier = vmax(earlier, blend(sums[l].less_one, inflow[l], earlier));
        if (pint_leftover(h, l) == 0)
            continue;
        earlier = vmax(earlier, vmax(last, blend(level_sum(&levels[l], pint_leftover(h, l) - 1),
                                                 inflow[l], last)));
        last = blend(sums[l].leftover, inflow[l], last);
    }
    return vmax(earlier, last);
}

/* Hessenthaler et al. (2020): Theorems 4.3, 4.9 and SM2.1, for any depth and leftover steps. */
LANES_INLINE vreal f_inequality(const pint_hierarchy *h, const vlevel *levels) {
    if (h->levels == 2)
        return vtimes(relaxed_defect(h, levels),
                      level_sum(&levels[1], fewer(h->steps[1], h->relax[0].sweeps)).sum);
    vreal forcing[PINT_MAX_LEVELS];
    level_sums sums[PINT_MAX_LEVELS];
    find_forcings(h, levels, forcing);
    find_sums(h, levels, sums);
    vreal value =
        geometric_mean(largest_column(h, sums, forcing), largest_row(h, levels, sums, forcing));
    for (int sweep = 0; sweep < h->relax[0].sweeps; sweep++)
        value = vtimes(value, vabs(levels[0].power));
    return value;
}

/* Their Approximation 1, (4.13) to (4.15). */
static vreal approximation_f(const pint_hierarchy *h, const level_sums *sums,
                             const vreal *forcing) {
    const int top = h->levels - 1;
    vreal column = top > 1 ? vtimes(sums[top].less_one.power, forcing[top]) : vsplat(0);
    vreal row = vsplat(0);
    vreal product = vsplat(1);
    for (int l = 1; l <= top; l++) {
        product = vtimes(product, sums[l].less_one.sum);
        column += vtimes(forcing[l], product);
        row = vtimes(row + forcing[l], sums[l].full.sum);
    }
    return geometric_mean(column, row);
}

/* Their Approximation 2, (4.16). */
static vreal approximation_fcf(const pint_hierarchy *h, const vlevel *levels,
                               const level_sums *sums, const vreal *forcing) {
    const int top = h->levels - 1;
    vreal moduli = vsplat(1);
    vreal spread = vsplat(1);
    vreal decay = vsplat(1);
    vreal middle = vsplat(0);
    vreal coarse_forcing = vsplat(0);
    vreal row = vsplat(0);
    for (int l = 1; l <= top; l++) {
        row = vtimes(row + moduli * forcing[l], sums[l].full.sum);
        if (l > 1)
            coarse_forcing += forcing[l];
        if (l == top)
            break;
        spread *= sums[l].full.sum;
        if (l > 1)
            middle += moduli * forcing[l] * spread;
        moduli *= levels[l].modulus;
        decay *= sums[l].less_one.power;
    }
    vreal column = (middle + vtimes(sums[top].full.sum,
                                    spread * (decay * forcing[1] + moduli * coarse_forcing))) /
                   (lane)top;
    if (top > 1)
        column += forcing[1] * sums[1].full.sum;
    return vtimes(vabs(levels[0].power), geometric_mean(column, row));
}

static vreal approximation(const pint_hierarchy *h, pint_formula formula, const vlevel *levels) {
    vreal forcing[PINT_MAX_LEVELS] = {vsplat(0)};
    level_sums sums[PINT_MAX_LEVELS];
    find_forcings(h, levels, forcing);
    find_sums(h, levels, sums);
    return formula == PINT_APPROXIMATION_F ? approximation_f(h, sums, forcing)
                                           : approximation_fcf(h, levels, sums, forcing);
}

/* Southworth (2019), with `sine` = sin(θ/2). */
LANES_INLINE vreal tight(const pint_hierarchy *h, const vlevel *levels, lane sine) {
    const vreal gap = vselect(levels[1].gap > 0, levels[1].gap, vsplat(0));
    const vreal value = vtimes(relaxed_defect(h, levels),
                               1 / vsqrt(gap * gap + 4 * sine * sine * levels[1].modulus));
    return vselect(levels[1].gap < PINT_UNSTABLE_GAP, vsplat(PINT_NO_FIGURE), value);
}

PINT_FORMULA_KERNEL(LANES_NAME(pint_formula_kernel)) {
    const double n = (double)(h->steps[1] - h->relax[0].sweeps);
    const lane sine = pint_is_endless(h) || formula < PINT_TIGHT_LOWER
                          ? 0
                          : sin(PINT_PI / 2 / ((1 + (formula == PINT_TIGHT_UPPER)) * n + 1));
    if (h->levels < 2 || h->levels != modes->ladder->levels)
        __builtin_unreachable();
    for (int at = first; at < first + count; at += PINT_LANES) {
        vlevel levels[PINT_MAX_LEVELS];
        load_levels(modes, at, levels);
        if (formula == PINT_F_INEQUALITY)
            store_lanes(values + at, f_inequality(h, levels));
        else if (formula < PINT_TIGHT_LOWER)
            store_lanes(values + at, approximation(h, formula, levels));
        else
            store_lanes(values + at, n > 0 ? tight(h, levels, sine) : vsplat(0));
    }
}
