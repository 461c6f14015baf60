/* A problem for averaging, as z' = −iωz − δz + N(z) in the eigenvectors of its linear part: the
 * user's, or one of Rosemeier, Haut and Wingate (2023). */
#ifndef PINT_METHODS_AVERAGING_PROBLEM_H
#define PINT_METHODS_AVERAGING_PROBLEM_H

#include "core/arena.h"
#include "core/scalar.h"
#include "read/system_file.h"
#include <pintbound/averaging.h>
#include <pintbound/spectrum.h>

typedef struct pint_oscillator {
    int n;
    double *omega, *decay; /* δ, split off by Strang's rule; may be NULL */
    double complex *initial;
    void (*nonlinear)(const struct pint_oscillator *self, const double complex *u,
                      double complex *rate);
    /* w = e^(iωt)·u, where it is known in closed form. */
    void (*exact)(const struct pint_oscillator *self, double time, double complex *w);
    int refinement; /* else the reference takes this many steps for each fine one */
    int watched;    /* the component that the paper's tables report */
    double complex *basis, *work;
    size_t frequency_count; /* of the modulation equation */
    double *frequencies, *weights;
    double evaluation_work; /* of N, in multiplications */

    /* Of the user's system, whose unknowns are basis·z. Its frequencies are for the prediction to
     * find. */
    const pint_written_system *written;
    double complex *inverse;
    const char *linear_path;
    bool is_real;
    const pint_data *function; /* a part of N; or NULL */
    bool *stopped;             /* by that function */
} pint_oscillator;

/* From --system or --problem. `source` says how to read its matrix, or is NULL. */
pint_status pint_problem_open(pint_arena *arena, const pint_averaging_options *options,
                              const pint_spectrum_source *source, const pint_run *run,
                              pint_oscillator *problem, pint_error *error);

static inline bool pint_names_problem(const pint_averaging_options *o) {
    return o->system || o->problem || o->nonlinearity;
}

/* The user's unknowns; for a built-in problem, z itself. */
void pint_user_values(const pint_oscillator *problem, const double complex *z, double complex *u);

/* decay, oscillation[:R], three-scale, spring or shallow-water[:BURGER]. */
pint_status pint_oscillator_open(pint_arena *arena, const char *text, pint_oscillator *problem,
                                 pint_error *error);
pint_status pint_shallow_water_open(pint_arena *arena, double burger, pint_oscillator *problem,
                                    pint_error *error);

#endif
