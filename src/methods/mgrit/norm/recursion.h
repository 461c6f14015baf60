/* Bounds on a mode in O(levels), from the norms of the parts of each level (docs/mgrit-theory.md).
 */
#ifndef PINT_METHODS_MGRIT_NORM_RECURSION_H
#define PINT_METHODS_MGRIT_NORM_RECURSION_H

#include "methods/mgrit/propagator/realisation.h"
#include "stepper/ladder.h"

/* A level's propagator at its C-points is T + M·K, where M is what the next level leaves. */
typedef struct pint_parts_of_level {
    double two_level, passed; /* ‖T‖ and ‖K‖, in every norm */
    double spread[3];         /* ‖P‖, by pint_norm_kind */
    double relaxed;           /* the norm of its sweeps */
} pint_parts_of_level;

typedef enum pint_norm_kind { PINT_ONE_NORM, PINT_TWO_NORM, PINT_MAX_NORM } pint_norm_kind;

typedef struct pint_recursion {
    const pint_hierarchy *hierarchy;
    pint_parts_of_level level[PINT_MAX_LEVELS];
    double entry;     /* the first diagonal of E, about */
    double condition; /* of the fine level's Schur complement */
} pint_recursion;

/* Of a level: |λ|, 1 − |λ|, |λ^m| and the size of its defect. Norms of blocks serve as well. */
typedef struct pint_level_sizes {
    double modulus, gap, power, defect;
} pint_level_sizes;

void pint_recursion_of(const pint_hierarchy *h, const pint_level_sizes *levels, pint_recursion *r);

/* The norms of a level's P, I − P·R, R and defect in space. */
typedef struct pint_transfer_sizes {
    double prolong, complement, restriction, defect;
} pint_transfer_sizes;

/* Corrects one level of r for its transfer. `swept` has the factor Φ^m of the nearest sweep inside
 * the norms, where it damps what the coarse grid cannot see. */
void pint_recursion_add_transfer(pint_recursion *r, const pint_level_sizes *levels, int level,
                                 pint_transfer_sizes bare, pint_transfer_sizes swept);

/* Every bound is infinite for a mode that the batch does not hold accurately. */
void pint_recursion_of_mode(const pint_hierarchy *h, const pint_modes *modes, int position,
                            pint_recursion *r);

/* On ‖E‖. */
double pint_recursive_bound(const pint_recursion *r, pint_norm_kind kind);
/* On ‖E^power‖₂, by the better of the 2-norm and the maximum norm. */
double pint_recursive_power(const pint_recursion *r, int power);
/* The factor from a bound on the error at the C-points to one on this propagator. Without CF
 * relaxation a residual obeys the same recursion, transposed. */
double pint_conversion(const pint_recursion *r, pint_error_measure propagator, bool all_points);
/* pint_recursive_power times that. */
double pint_converted_power(const pint_recursion *r, pint_error_measure propagator, bool all_points,
                            int power);
/* errors[levels + 1]: how far E moves if only so many levels are kept, the last solved exactly. */
void pint_truncation_errors(const pint_recursion *r, pint_norm_kind kind, double *errors);

#endif
