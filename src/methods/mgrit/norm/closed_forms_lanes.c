/* Closed forms whose cost does not depend on the steps. docs/mgrit-theory.md derives them. */
#include "methods/mgrit/norm/inequality_lanes.h"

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

typedef struct level_sums {
    geometric less_one, full; /* of m − 1 and m terms; m is n on the coarsest */
} level_sums;

LANES_INLINE void find_sums(const pint_hierarchy *h, const vlevel *levels, level_sums *sums) {
    for (int l = 1; l < h->levels; l++) {
        const int64_t m = l == h->levels - 1 ? h->steps[l] : h->factor[l];
        sums[l].less_one = level_sum(&levels[l], fewer(m, 1));
        sums[l].full = one_more(sums[l].less_one, levels[l].modulus);
    }
}

LANES_INLINE vreal two_level_inequality(const pint_hierarchy *h, const vlevel *levels) {
    return vtimes(relaxed_defect(h, levels),
                  level_sum(&levels[1], fewer(h->steps[1], h->relax[0].sweeps)).sum);
}

/* Hessenthaler et al. (2020): Approximation 1, (4.13) to (4.15). */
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
    assert(h->levels >= 2 && h->levels == modes->ladder->levels);
    if (h->levels < 2 || h->levels != modes->ladder->levels)
        __builtin_unreachable();
    if (formula == PINT_F_INEQUALITY && h->levels > 2)
        return f_inequality(h, modes, first, count, values);
    vmask ordinary = vtrue();
    for (int at = first; at < first + count; at += PINT_LANES) {
        vlevel levels[PINT_MAX_LEVELS];
        load_levels(modes, at, levels);
        vreal value = vsplat(0);
        if (formula == PINT_F_INEQUALITY)
            value = two_level_inequality(h, levels);
        else if (formula < PINT_TIGHT_LOWER)
            value = approximation(h, formula, levels);
        else if (n > 0)
            value = tight(h, levels, sine);
        store_lanes(values + at, value);
        ordinary &= is_ordinary(value);
    }
    return vany(vnot(ordinary));
}
