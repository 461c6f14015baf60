/* What an averaging window does to each frequency, and the choice of one. */
#ifndef PINT_METHODS_AVERAGING_WINDOW_H
#define PINT_METHODS_AVERAGING_WINDOW_H

#include "methods/averaging/frequencies.h"
#include "stepper/tableau.h"

/* D(x) = ∫ρ(s)·cos(xs) ds for the bump kernel, to 1e-15. */
double pint_kernel_damping(double x);

typedef struct pint_averager {
    const pint_frequencies *set;
    double *table; /* of D */
    double complex *exact,
        *sampled;    /* by frequency: the mean of e^(iωt) over a step, and the method's */
    double *repeats; /* how the squared defects of all steps add up */
    double step;
    double longest; /* of the windows that are tried: none outlasts the run */
} pint_averager;

pint_status pint_averager_make(pint_arena *arena, const pint_frequencies *set,
                               pint_averager *averager, pint_error *error);

/* For `steps` steps of a method; one with no stages integrates exactly. */
void pint_averager_aim(pint_averager *averager, const pint_tableau *method, double step,
                       double steps);

/* The root of the summed squares that the window leaves, which the choice minimises. */
double pint_accumulated_defect(const pint_averager *averager, double window);

typedef struct pint_window_choice {
    double best, least, most; /* the range is within a factor 1.5 of the best's defect */
} pint_window_choice;

pint_window_choice pint_choose_window(const pint_averager *averager);

/* Window k of `count`, evenly in the logarithm over all that could matter. */
double pint_trial_window(const pint_averager *averager, double k, int count);

/* One where there is no window. */
double pint_quadrature_points(const pint_averager *averager, double window);

enum { PINT_RESOLVED, PINT_AVERAGED, PINT_NEITHER, PINT_FATES };

typedef struct pint_window_effect {
    double damping, defect; /* the largest; the defect is weighted */
    double count[PINT_FATES], lowest[PINT_FATES], highest[PINT_FATES];
    double quadrature_points;
} pint_window_effect;

pint_window_effect pint_window_effect_of(const pint_averager *averager, double window);

#endif
