/* √(‖E‖₁‖E‖∞) of a V-cycle with F-relaxation below the finest level. Hessenthaler et al. (2020):
 * Theorems 4.3, 4.9 and SM2.1, for any depth and leftover steps.
 *
 * One vector of modes is a single chain of dependent products. So each level is a short pass over
 * the whole batch, in which the processor overlaps successive vectors. */
#ifndef PINT_METHODS_MGRIT_NORM_INEQUALITY_LANES_H
#define PINT_METHODS_MGRIT_NORM_INEQUALITY_LANES_H

#include "methods/mgrit/propagator/mode_lanes.h"

enum { MOST_VECTORS = PINT_LANES == 1 ? 1 : PINT_BATCH / PINT_LANES };

typedef struct vectors {
    const pint_modes *modes;
    int first, count;
    const vlevel *wide; /* the levels, for the extended kernel */
} vectors;

LANES_INLINE vlevel level_at(vectors all, int l, int v) {
#if PINT_LANES == 1
    return (void)v, all.wide[l];
#else
    return load_level(&all.modes->level[l], all.first + v * PINT_LANES);
#endif
}

/* What reaches a level from the finer ones. */
typedef struct descent {
    vcomplex defect;   /* λ_0^m_0·λ_1^(m_1−1)⋯λ_(l−1)^(m_(l−1)−1) − λ_l */
    vreal spread;      /* the sum over level 1 that a unit value on this level leads to */
    vreal from_finer;  /* into a point of this level, from the interval before it */
    vreal last_spread; /* the spread of its last point */
} descent;

typedef struct level_terms {
    vreal forcing, spread, inflow;
} level_terms;

/* The largest sums that the coarser levels lead to. */
typedef struct ascent {
    vreal column;
    vreal reach;         /* the spread of a forcing */
    vreal last, earlier; /* the row of a level's last point, and of any other */
} ascent;

/* g(a, j)·own + a^j·carried. It is monotone in j, so maxima over j need only the two ends. */
LANES_INLINE vreal blend(geometric g, vreal own, vreal carried) {
    return vtimes(g.sum, own) + vtimes(g.power, carried);
}

LANES_INLINE level_terms terms_of(const descent *d) {
    const vreal forcing = vabs(d->defect);
    return (level_terms){forcing, d->spread, d->from_finer + forcing};
}

/* On level 1 a spread is 1, and nothing comes from finer levels but the forcing. */
LANES_INLINE level_terms first_terms(vreal forcing) {
    return (level_terms){forcing, vsplat(1), forcing};
}

LANES_INLINE void begin(vectors all, int l, int64_t m, descent *d, level_terms *terms) {
    for (int v = 0; v < all.count; v++) {
        const vlevel level = level_at(all, l, v);
        const vcomplex defect = level_at(all, 0, v).defect;
        const level_terms t = terms[v] = first_terms(vabs(defect));
        const geometric less_one = level_sum(&level, m - 1);
        d[v] = (descent){vmac(level.defect, vpower(level.lambda, m - 1), defect),
                         less_one.sum + less_one.power, vtimes(less_one.sum, t.forcing), vsplat(1)};
    }
}

LANES_INLINE void descend(vectors all, int l, int64_t m, descent *d, level_terms *terms) {
    for (int v = 0; v < all.count; v++) {
        const vlevel level = level_at(all, l, v);
        const descent from = d[v];
        const level_terms t = terms[v] = terms_of(&from);
        const geometric less_one = level_sum(&level, m - 1);
        const vreal full = less_one.sum + less_one.power;
        d[v].defect = vmac(level.defect, vpower(level.lambda, m - 1), from.defect);
        d[v].spread = vtimes(full, from.spread);
        d[v].from_finer = vtimes(full, from.from_finer) + vtimes(less_one.sum, t.forcing);
    }
}

LANES_INLINE void turn(vectors all, int top, int64_t steps, const descent *d, ascent *a) {
    for (int v = 0; v < all.count; v++) {
        const vlevel level = level_at(all, top, v);
        const level_terms t = terms_of(&d[v]);
        const geometric less_one = level_sum(&level, fewer(steps, 1));
        const vreal reach = blend(less_one, t.spread, d[v].last_spread);
        a[v] = (ascent){vtimes(t.forcing, reach), reach,
                        vtimes(less_one.sum + less_one.power, t.inflow),
                        vtimes(less_one.sum, t.inflow)};
    }
}

LANES_INLINE ascent one_level_up(vlevel level, int64_t m, level_terms t, ascent a) {
    const geometric less_two = level_sum(&level, m - 2);
    const geometric less_one = one_more(less_two, level.modulus);
    const vreal own = vtimes(less_one.sum, t.spread);
    const vreal from_f_point =
        vtimes(t.forcing, vlarger(a.reach, blend(less_two, t.spread, a.reach)));
    return (ascent){vlarger(from_f_point, a.column + vtimes(t.forcing, own)),
                    vlarger(a.reach, own + vtimes(less_one.power, a.reach)), a.last,
                    vlarger(a.earlier, blend(less_one, t.inflow, a.earlier))};
}

LANES_INLINE void ascend(vectors all, int l, int64_t m, const level_terms *terms, ascent *a) {
    for (int v = 0; m > 1 && v < all.count; v++)
        a[v] = one_level_up(level_at(all, l, v), m, terms[v], a[v]);
}

static inline void spread_over_leftover(vectors all, int l, int64_t leftover,
                                        const level_terms *terms, descent *d) {
    for (int v = 0; leftover && v < all.count; v++) {
        const vlevel level = level_at(all, l, v);
        d[v].last_spread = blend(level_sum(&level, leftover), terms[v].spread, d[v].last_spread);
    }
}

static inline void rows_of_leftover(vectors all, int l, int64_t leftover, const level_terms *terms,
                                    ascent *a) {
    for (int v = 0; leftover && v < all.count; v++) {
        const vlevel level = level_at(all, l, v);
        const geometric less_one = level_sum(&level, leftover - 1);
        const vreal last = a[v].last;
        a[v].earlier = vmax(a[v].earlier, vlarger(last, blend(less_one, terms[v].inflow, last)));
        a[v].last = blend(one_more(less_one, level.modulus), terms[v].inflow, last);
    }
}

/* With a factor that the compiler knows, a pass has no loops over its bits. */
#define WITH_FACTOR(pass, all, l, m, ...)                                                          \
    do {                                                                                           \
        if ((m) == 2)                                                                              \
            pass(all, l, 2, __VA_ARGS__);                                                          \
        else if ((m) == 4)                                                                         \
            pass(all, l, 4, __VA_ARGS__);                                                          \
        else if ((m) == 8)                                                                         \
            pass(all, l, 8, __VA_ARGS__);                                                          \
        else                                                                                       \
            pass(all, l, m, __VA_ARGS__);                                                          \
    } while (0)

/* The last ascent, if m is not 1, fills the wait for the square root. */
LANES_INLINE void put_values(vectors all, int l, int64_t m, const level_terms *terms,
                             const ascent *below, int sweeps, double *values, bool *doubtful) {
    vmask ordinary = vtrue();
    for (int v = 0; v < all.count; v++) {
        const level_terms t = first_terms(terms[v].forcing);
        const ascent a = m > 1 ? one_level_up(level_at(all, l, v), m, t, below[v]) : below[v];
        /* vlarger may have passed over a NaN in these two, which must show. */
        const vreal overflow = vtimes(vsplat(0), a.reach + a.last);
        vreal value = geometric_mean(a.column + overflow, vlarger(a.last, a.earlier));
        for (int sweep = 0; sweep < sweeps; sweep++)
            value = vtimes(value, vabs(level_at(all, 0, v).power));
        store_lanes(&values[all.first + v * PINT_LANES], value);
        ordinary &= is_ordinary(value);
    }
    *doubtful = vany(vnot(ordinary));
}

/* As PINT_FORMULA_KERNEL, for three levels or more. */
static inline bool f_inequality(const pint_hierarchy *h, const pint_modes *modes, int first,
                                int count, double *values) {
    const int top = h->levels - 1;
    vlevel wide[PINT_MAX_LEVELS];
    if (PINT_LANES == 1)
        load_levels(modes, first, wide);
    const vectors all = {modes, first, PINT_LANES == 1 ? 1 : (count + PINT_LANES - 1) / PINT_LANES,
                         wide};
    descent d[MOST_VECTORS];
    level_terms terms[PINT_MAX_LEVELS][MOST_VECTORS];
    ascent a[MOST_VECTORS];
    for (int l = 1; l < top; l++) {
        if (l == 1)
            WITH_FACTOR(begin, all, 1, h->factor[1], d, terms[1]);
        else
            WITH_FACTOR(descend, all, l, h->factor[l], d, terms[l]);
        spread_over_leftover(all, l, pint_leftover(h, l), terms[l], d);
    }
    turn(all, top, h->steps[top], d, a);
    const bool whole = pint_leftover(h, 1) == 0;
    for (int l = top - 1; l > whole; l--) {
        WITH_FACTOR(ascend, all, l, h->factor[l], terms[l], a);
        rows_of_leftover(all, l, pint_leftover(h, l), terms[l], a);
    }
    const int64_t last_factor = whole ? h->factor[1] : 1;
    bool doubtful = false;
    WITH_FACTOR(put_values, all, 1, last_factor, terms[1], a, h->relax[0].sweeps, values,
                &doubtful);
    return doubtful;
}

#endif
