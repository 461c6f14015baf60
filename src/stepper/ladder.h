/* The steppers of all levels, and what they make of a mode. */
#ifndef PINT_STEPPER_LADDER_H
#define PINT_STEPPER_LADDER_H

#include "core/backend.h"
#include "stepper/method.h"

/* Rounding grows with m in λ^m. Past the first m it is taken in long double unless the mode fades,
 * with m·(1 − |λ|) above PINT_FADING; past the second, always. */
enum { PINT_PLAIN_POWER = 64, PINT_FADING_POWER = 1 << 14, PINT_FADING = 5 };

typedef struct pint_rung {
    const pint_method *method; /* NULL when the eigenvalues of the steppers are given */
    int64_t factor;            /* steps of this level in one of the next; 1 on the last */
    double scale;              /* this level's step over the finest */

    /* For |z| < series_radius on the next level, the defect λ^m − λ_next is
     * λ_next·z^series_power·Σ series[k]·z^k. With no terms, it is zero for every z. */
    double series_radius;
    int series_power;
    int series_terms;
    double series[PINT_SERIES_TERMS];

    /* The stability function in double, for the vector kernel. */
    double numerator[PINT_COEFFICIENTS];
    double denominator[PINT_COEFFICIENTS];
    double gap[PINT_COEFFICIENTS][2 * PINT_COEFFICIENTS];
} pint_rung;

typedef struct pint_ladder {
    int levels; /* 0 for an analysis that needs z alone */
    bool given;
    bool vectorised;
    bool split;  /* some level steps a part of each mode explicitly */
    bool paired; /* the state is that of BDF2, a pair of values dt apart */
    pint_rung *rungs;
} pint_ladder;

/* methods[levels], or NULL if the steppers' eigenvalues are given; factors[levels − 1]. */
pint_status pint_ladder_build(pint_arena *arena, int levels, const pint_method *const *methods,
                              const int64_t *factors, pint_ladder *ladder, pint_error *error);

/* Makes the last level's `power` the result of `steps` steps. */
void pint_ladder_repeat_last(pint_ladder *ladder, int64_t steps);

/* One mode on one level. On the last level the defect is 0. */
typedef struct pint_level {
    pint_wide lambda;
    pint_wide power;  /* λ^m */
    pint_wide defect; /* λ^m − λ of the next level */
    long double modulus;
    long double gap; /* 1 − |λ| */
} pint_level;

/* |defect|·(1 + |λ| + |λ|² + …) for the next level's λ, whose gap is given. */
static inline double pint_summed_defect(long double defect, long double gap) {
    if (defect == 0)
        return 0;
    return gap > 0 ? (double)(defect / gap) : INFINITY;
}

enum { PINT_BATCH = 64 };

typedef struct pint_level_batch {
    double lambda_re[PINT_BATCH], lambda_im[PINT_BATCH];
    double power_re[PINT_BATCH], power_im[PINT_BATCH];
    double defect_re[PINT_BATCH], defect_im[PINT_BATCH];
    double modulus[PINT_BATCH], gap[PINT_BATCH];
} pint_level_batch;

/* What a smaller λ^m of the finest level leaves may underflow as a double, although an unstable
 * level would make it count again. */
#define PINT_FADED_POWER 1e-50

/* Up to PINT_BATCH modes, laid out for vector lanes. Entries past `count` repeat the last. */
typedef struct pint_modes {
    double z_re[PINT_BATCH], z_im[PINT_BATCH]; /* dt·ξ on the finest level */
    double complex explicit_z[PINT_BATCH];     /* the share of that which is stepped explicitly */
    pint_level_batch level[PINT_MAX_LEVELS];
    bool beyond_double[PINT_BATCH]; /* such a mode must be taken from pint_mode_levels */
    const pint_ladder *ladder;
    pint_backend backend;
    int count;
} pint_modes;

/* Fills in the levels from z, or from each level's lambda if those are given. Returns −1, or the
 * position of the first mode that is a pole, and then its level in *pole_level. */
int pint_ladder_evaluate(pint_modes *modes, int *pole_level);

/* levels[ladder->levels] of one mode, in long double. Returns −1, or the level of a pole. */
int pint_mode_levels(const pint_modes *modes, int position, pint_level *levels);
/* The same from the batch, where that is accurate. */
void pint_batch_levels(const pint_modes *modes, int position, pint_level *levels);
int pint_levels_at(const pint_ladder *ladder, pint_wide z, pint_level *levels);
int pint_split_levels_at(const pint_ladder *ladder, pint_wide z, pint_wide explicit_z,
                         pint_level *levels);

/* The kernels mark in beyond_double each mode that they cannot do accurately. */
#define PINT_LADDER_KERNEL(name) void name(pint_modes *modes)
PINT_DECLARE_BACKENDS(PINT_LADDER_KERNEL, pint_ladder_kernel);

#endif
