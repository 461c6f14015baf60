#include "methods/mgrit/norm/recursion.h"

#include <gsl/gsl_pow_int.h>

/* As fmin for an `a` that is no NaN, without its call. Every mode of every scan comes here. */
static double least_of(double a, double b) { return b < a ? b : a; }

/* At least 1 + a + … + a^(n−1). */
static double geometric_bound(double modulus, double gap, int64_t n) {
    const double count = n == PINT_STEPS_INFINITE ? INFINITY : (double)n;
    if (gap >= 0) /* it may be −0 */
        return n == 2 ? 1 + modulus : least_of(count, 1 / fabs(gap));
    return modulus > 1 ? count * pow(modulus, count) : count;
}

static double size_of_sweeps(const pint_relaxation *relax, const pint_level_sizes *own, int count) {
    double size = 1;
    for (int sweep = 0; sweep < count; sweep++)
        size *= fabs(1 - relax->weight) +
                relax->weight * (sweep == 0 && relax->starts_with_c ? own->modulus : own->power);
    return size;
}

/* What the next level's exact solution makes of a defect. */
static double gathered(double defect, const pint_level_sizes *next, int64_t steps) {
    return defect == 0 ? 0 : defect * geometric_bound(next->modulus, next->gap, steps);
}

void pint_recursion_of(const pint_hierarchy *h, const pint_level_sizes *levels, pint_recursion *r) {
    r->hierarchy = h;
    for (int l = 0; l + 1 < h->levels; l++) {
        const pint_level_sizes *own = &levels[l];
        const double relaxed = size_of_sweeps(&h->relax[l], own, h->relax[l].sweeps);
        const double missed = gathered(own->defect, own + 1, h->steps[l + 1]);
        r->level[l] = (pint_parts_of_level){
            relaxed * missed,
            relaxed * (1 + missed),
            {geometric_bound(own->modulus, own->gap, h->factor[l]),
             sqrt(geometric_bound(own->modulus * own->modulus, own->gap * (1 + own->modulus),
                                  h->factor[l])),
             own->gap < 0 ? pow(own->modulus, (double)h->factor[l]) : 1},
            relaxed};
        if (l == 0)
            r->entry = relaxed * own->defect;
    }
    const double gap = fmin(1 - levels->power, (double)h->factor[0] * levels->gap);
    r->condition =
        (1 + levels->power) *
        geometric_bound(levels->power, gap, pint_is_endless(h) ? h->steps[1] : h->steps[1] + 1);
}

void pint_recursion_add_transfer(pint_recursion *r, const pint_level_sizes *levels, int level,
                                 pint_transfer_sizes bare, pint_transfer_sizes swept) {
    const pint_relaxation *relax = &r->hierarchy->relax[level];
    const bool sweeps = relax->sweeps > relax->starts_with_c;
    const double others = size_of_sweeps(relax, &levels[level], relax->sweeps - sweeps);
    const double weight = sweeps ? relax->weight : 0;
    pint_parts_of_level *own = &r->level[level];
    own->two_level = own->passed = 0;
    for (int term = 0; term < 2; term++) {
        const pint_transfer_sizes *t = term ? &swept : &bare;
        const double share = others * (term ? weight : fabs(1 - weight));
        const double missed =
            gathered(t->defect, &levels[level + 1], r->hierarchy->steps[level + 1]);
        own->two_level += share * (t->complement + t->prolong * missed);
        own->passed += share * t->prolong * (t->restriction + missed);
    }
}

void pint_recursion_of_mode(const pint_hierarchy *h, const pint_modes *modes, int i,
                            pint_recursion *r) {
    pint_level_sizes sizes[PINT_MAX_LEVELS];
    sizes[0] = (pint_level_sizes){0};
    for (int l = 0; l < h->levels; l++) {
        const pint_level_batch *b = &modes->level[l];
        /* The 1e-150 keeps a square that underflows from passing for zero. */
        const double defect = b->defect_im[i] == 0
                                  ? fabs(b->defect_re[i])
                                  : 1e-150 + sqrt(b->defect_re[i] * b->defect_re[i] +
                                                  b->defect_im[i] * b->defect_im[i]);
        sizes[l] = (pint_level_sizes){
            b->modulus[i], b->gap[i],
            1e-150 + sqrt(b->power_re[i] * b->power_re[i] + b->power_im[i] * b->power_im[i]),
            modes->beyond_double[i] ? INFINITY : defect};
    }
    pint_recursion_of(h, sizes, r);
}

/* What a V-cycle and an F-cycle leave on all the points of a level below the finest. */
typedef struct leftover {
    double v, f;
} leftover;

static leftover leftover_above(const pint_parts_of_level *own, pint_norm_kind kind, leftover next) {
    return (leftover){own->spread[kind] * (own->two_level + own->passed * next.v),
                      own->spread[kind] * (own->two_level + own->passed * next.v * next.f)};
}

static double or_infinity(double bound) { return isnan(bound) ? INFINITY : bound * (1 + 1e-12); }

static double beyond_two_levels(const pint_recursion *r, pint_norm_kind kind) {
    leftover left = {0};
    for (int l = r->hierarchy->levels - 2; l > 0; l--)
        left = leftover_above(&r->level[l], kind, left);
    return or_infinity(r->level[0].passed * left.v * (r->hierarchy->f_cycle ? left.f : 1));
}

double pint_recursive_bound(const pint_recursion *r, pint_norm_kind kind) {
    return or_infinity(r->level[0].two_level + beyond_two_levels(r, kind));
}

/* A causal matrix that repeats after p points has a 1-norm of at most p times its maximum norm. */
double pint_recursive_power(const pint_recursion *r, int power) {
    double period = 1;
    for (int l = 1; l + 1 < r->hierarchy->levels; l++)
        period *= (double)r->hierarchy->factor[l];
    const double first = or_infinity(r->level[0].two_level);
    const double rest = beyond_two_levels(r, PINT_MAX_NORM);
    const double once = first + least_of(beyond_two_levels(r, PINT_TWO_NORM), sqrt(period) * rest);
    return power == 1 ? once
                      : least_of(gsl_pow_uint(once, power),
                                 sqrt(period) * gsl_pow_uint(first + rest, power));
}

double pint_conversion(const pint_recursion *r, pint_error_measure propagator, bool all_points) {
    if (propagator == PINT_ERROR_PROPAGATOR)
        return all_points ? r->level[0].spread[PINT_TWO_NORM] : 1;
    return pint_has_cf_relaxation(r->hierarchy) ? r->condition : 1;
}

double pint_converted_power(const pint_recursion *r, pint_error_measure propagator, bool all_points,
                            int power) {
    return or_infinity(pint_conversion(r, propagator, all_points) * pint_recursive_power(r, power));
}

void pint_truncation_errors(const pint_recursion *r, pint_norm_kind kind, double *errors) {
    const pint_hierarchy *h = r->hierarchy;
    leftover left[PINT_MAX_LEVELS];
    left[1] = left[h->levels - 1] = (leftover){0};
    for (int l = h->levels - 2; l > 0; l--)
        left[l] = leftover_above(&r->level[l], kind, left[l + 1]);
    /* What a change in each cycle of level l is multiplied by, on its way to E. */
    double by_v = r->level[0].passed * (h->f_cycle ? left[1].f : 1);
    double by_f = h->f_cycle ? r->level[0].passed * left[1].v : 0;
    for (int l = 1; l + 1 < h->levels; l++) {
        errors[l + 1] = or_infinity(by_v * left[l].v + by_f * left[l].f);
        const double through = r->level[l].spread[kind] * r->level[l].passed;
        by_v = through * (by_v + by_f * left[l + 1].f);
        by_f *= through * left[l + 1].v;
    }
    errors[h->levels] = 0;
}
