/* A vector of modes on every level, and the realisation run on it. For *_lanes.c files. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_MODE_LANES_H
#define PINT_METHODS_MGRIT_PROPAGATOR_MODE_LANES_H

#include "core/lanes.h"
#include "methods/mgrit/propagator/mode_kernels.h"

typedef struct vlevel {
    vcomplex lambda, power, defect;
    vreal modulus, gap;
} vlevel;

#if PINT_LANES == 1

LANES_INLINE void load_levels(const pint_modes *modes, int first, vlevel *levels) {
    pint_level wide[PINT_MAX_LEVELS];
    pint_mode_levels(modes, first, wide);
    for (int l = 0; l < modes->ladder->levels; l++)
        levels[l] = (vlevel){{creall(wide[l].lambda), cimagl(wide[l].lambda)},
                             {creall(wide[l].power), cimagl(wide[l].power)},
                             {creall(wide[l].defect), cimagl(wide[l].defect)},
                             wide[l].modulus,
                             wide[l].gap};
}

LANES_INLINE void gather_levels(const pint_modes *modes, const int *positions, vlevel *levels) {
    load_levels(modes, *positions, levels);
}

#else

#define LEVEL_FROM(LOAD, b)                                                                        \
    (vlevel) {                                                                                     \
        vmake(LOAD((b)->lambda_re), LOAD((b)->lambda_im)),                                         \
            vmake(LOAD((b)->power_re), LOAD((b)->power_im)),                                       \
            vmake(LOAD((b)->defect_re), LOAD((b)->defect_im)), LOAD((b)->modulus), LOAD((b)->gap)  \
    }

LANES_INLINE vlevel load_level(const pint_level_batch *level, int first) {
#define CONSECUTIVE(array) vload((array) + first)
    return LEVEL_FROM(CONSECUTIVE, level);
}

LANES_INLINE void load_levels(const pint_modes *modes, int first, vlevel *levels) {
    for (int l = 0; l < modes->ladder->levels; l++)
        levels[l] = load_level(&modes->level[l], first);
}

LANES_INLINE vreal vgather(const double *array, const int *positions) {
    vreal x = {0};
    FOR_LANES(i)
        x[i] = array[positions[i]];
    return x;
}

LANES_INLINE void gather_levels(const pint_modes *modes, const int *positions, vlevel *levels) {
#define SCATTERED(array) vgather(array, positions)
    for (int l = 0; l < modes->ladder->levels; l++)
        levels[l] = LEVEL_FROM(SCATTERED, &modes->level[l]);
}

#endif

LANES_INLINE void store_lanes(double *to, vreal x) {
#if PINT_LANES == 1
    *to = (double)x;
#else
    vstore(to, x);
#endif
}

LANES_INLINE vmask is_ordinary(vreal x) {
    return (x <= PINT_MOST_ORDINARY) & (vmagnitude(x) >= PINT_LEAST_ORDINARY);
}

typedef struct geometric {
    vreal sum;   /* g(a, n) = 1 + a + … + a^(n−1) */
    vreal power; /* a^n */
} geometric;

LANES_INLINE geometric one_more(geometric g, vreal a) {
    return (geometric){g.sum + g.power, vtimes(g.power, a)};
}

LANES_INLINE geometric twice_as_many(geometric g) {
    return (geometric){g.sum + g.sum * g.power, g.power * g.power};
}

enum { LONGEST_PLAIN_SUM = 1024 };

/* By doubling, so a ratio of 1 needs no special case. Near 1 the power comes from the gap. */
LANES_INLINE geometric geometric_sum(vreal a, vreal gap, int64_t n) {
    if (n == PINT_STEPS_INFINITE)
        return (geometric){vselect(gap > 0, 1 / gap, vsplat(INFINITY)), vsplat(0)};
    if (n <= 0)
        return (geometric){vsplat(0), vsplat(1)};
    geometric g = {vsplat(1), a};
    for (int bit = 62 - __builtin_clzll((uint64_t)n); bit >= 0; bit--) {
        g = twice_as_many(g);
        if ((n >> bit) & 1)
            g = one_more(g, a);
        if (n > LONGEST_PLAIN_SUM)
            g.power = vselect(g.power > 0.5, 1 - gap * g.sum, g.power);
    }
    return g;
}

LANES_INLINE geometric level_sum(const vlevel *level, int64_t n) {
    return geometric_sum(level->modulus, level->gap, n);
}

static inline int64_t fewer(int64_t steps, int64_t by) {
    return steps == PINT_STEPS_INFINITE ? steps : steps - by;
}

/* The extended kernel takes a root of each, as the product may leave even its range. */
LANES_INLINE vreal geometric_mean(vreal a, vreal b) {
#if PINT_LANES == 1
    return vtimes(vsqrt(a), vsqrt(b));
#else
    return vsqrt(a * b);
#endif
}

LANES_INLINE void fill_coefficients(const pint_hierarchy *h, const vlevel *levels,
                                    vcomplex *coefficients) {
    for (int l = 0; l < h->levels; l++, coefficients += PINT_COEFFICIENT_KINDS) {
        const lane w = h->relax[l].weight;
        coefficients[PINT_LAMBDA] = levels[l].lambda;
        coefficients[PINT_DEFECT] = levels[l].defect;
        coefficients[PINT_WEIGHTED_POWER] = vscale(levels[l].power, vsplat(w));
        coefficients[PINT_WEIGHTED_LAMBDA] = vscale(levels[l].lambda, vsplat(w));
        coefficients[PINT_WEIGHT] = vconstant(w);
        coefficients[PINT_MINUS_WEIGHT] = vconstant(-w);
        coefficients[PINT_ONE_MINUS_WEIGHT] = vconstant(1 - w);
        coefficients[PINT_ONE] = vconstant(1);
    }
}

/* Computes the step's nodes from the input and the states. */
LANES_INLINE void run_step(const pint_realisation *realisation, const pint_step *step,
                           const vcomplex *coefficients, vcomplex *nodes) {
    vcomplex *results = nodes + PINT_FIRST_STATE + realisation->states;
    for (int k = 0; k < step->operation_count; k++) {
        const pint_operation op = step->operations[k];
        assert(nodes + pint_max(op.sum, op.term) < results + k); /* only earlier nodes are read */
        results[k] = vmac(nodes[op.sum], coefficients[op.coefficient], nodes[op.term]);
    }
}

/* The same, and the states take their new values by way of spare[step->states]. */
LANES_INLINE void advance(const pint_realisation *realisation, const pint_step *step,
                          const vcomplex *coefficients, vcomplex *nodes, vcomplex *spare) {
    run_step(realisation, step, coefficients, nodes);
    for (int r = 0; r < step->states; r++)
        spare[r] = nodes[step->result[r]];
    for (int r = 0; r < step->states; r++)
        nodes[PINT_FIRST_STATE + r] = spare[r];
}

#endif
