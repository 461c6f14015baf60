/* The bounds of one hierarchy as an analysis for the scan, with the algorithm chosen for each. */
#ifndef PINT_METHODS_MGRIT_NORM_FIGURES_H
#define PINT_METHODS_MGRIT_NORM_FIGURES_H

#include "methods/mgrit/propagator/blocks.h"
#include "methods/mgrit/propagator/depths.h"

typedef enum pint_bound {
    PINT_EXACT,
    PINT_INEQUALITY,
    PINT_APPROXIMATION,
    PINT_RESIDUAL,
    PINT_ALL_POINTS,
    PINT_LOWER,
    PINT_UPPER,
    PINT_RECURSION, /* only where the cycle has too many states for the others */
    PINT_BOUNDS
} pint_bound;

extern const char *const pint_bound_keys[PINT_BOUNDS];

#define PINT_BOUND_BIT(bound) (1U << (bound))

typedef struct pint_bounds {
    pint_analysis analysis; /* has a figure for each bound that was asked for */
    pint_hierarchy hierarchy;
    int figure[PINT_BOUNDS]; /* −1 if it was not */
    const char *names[PINT_BOUNDS];
    const char *absent[PINT_BOUNDS]; /* why one that was asked for has no value, or NULL */
    pint_depths error, residual, all_points;
    double per_octave;
    pint_block_job job; /* in their place, for blocks */
} pint_bounds;

typedef struct pint_bounds_request {
    unsigned wanted; /* bits */
    bool dense;
    bool relaxed;              /* `residual` is measured after the relaxation */
    const pint_blocks *blocks; /* NULL for modes */
    bool paired, equation;     /* as in pint_block_job */
    double per_octave; /* of the grid of norms, for a rough and quick search; 0 for the finest */
    double modes_to_afford; /* an `inequality` that would take long for so many is left out */
} pint_bounds_request;

/* `bounds` must stay where it is. */
pint_status pint_bounds_prepare(pint_arena *arena, const pint_hierarchy *hierarchy,
                                pint_bounds_request request, pint_bounds *bounds,
                                pint_error *error);

/* Whether the figure of a mode with these levels, or NULL for any, is only a looser bound. */
bool pint_bound_is_loose(const pint_bounds *bounds, pint_bound bound, const pint_level *levels);

/* A closed form for a batch of modes. Values that are far below the incumbent may lack digits. */
void pint_evaluate_formula(const pint_hierarchy *hierarchy, pint_formula formula,
                           const pint_modes *modes, double incumbent, double *values);

bool pint_propagator_vanishes(const pint_hierarchy *hierarchy, const pint_modes *modes,
                              int position);

/* Whether PINT_F_INEQUALITY is this hierarchy's `inequality`. */
bool pint_has_closed_inequality(const pint_hierarchy *hierarchy);

#endif
