/* A coarse step that is no Runge-Kutta method, and the fine step as a matrix beside it. */
#ifndef PINT_REHEARSAL_FITTED_STEP_H
#define PINT_REHEARSAL_FITTED_STEP_H

#include "spectrum/spectrum.h"
#include "stepper/method.h"

enum { PINT_MOST_DEGREE = 48, PINT_WIDEST_BAND = 3 };

/* Q⁻¹A; or, without those, scale·Π(1 + α·z + β·z²) over 1 + Σ below[j]·z^(2j+2), where z is dt·L
 * with the fine dt. */
typedef struct pint_fitted_step {
    pint_matrix a, q; /* of order 0 for none */
    int factors, band;
    double scale, factor[PINT_MOST_DEGREE][2], below[PINT_WIDEST_BAND];
    const char *name; /* that --method takes; NULL if only files can hold it */
} pint_fitted_step;

double complex pint_polynomial_at(const pint_fitted_step *step, double complex z);

/* "poly:SCALE:ALPHA:BETA:…", and ":over:" before `below`. */
const char *pint_polynomial_name(pint_arena *arena, const pint_fitted_step *step);
pint_status pint_parse_polynomial(const char *name, pint_fitted_step *step, pint_error *error);

/* "stencil:OFFSET=VALUE:…" on a periodic model, with "_" between the directions of an offset. Terms
 * after ":over" are added to Q. */
pint_status pint_parse_stencil(pint_arena *arena, const char *name, const pint_spectrum *problem,
                               pint_fitted_step *step, pint_error *error);

/* dt·M⁻¹L on the user's unknowns, which for the wave model are u and then v. A list is diagonal. */
pint_status pint_operator_matrix(pint_arena *arena, const pint_spectrum *problem, double dt,
                                 pint_matrix *z, pint_error *error);

/* Sets its A and Q. */
pint_status pint_polynomial_matrices(pint_arena *arena, const pint_matrix *z,
                                     pint_fitted_step *step, pint_error *error);

/* One step of a method, without the entries that are below rounding. */
pint_status pint_step_matrix(pint_arena *arena, const pint_spectrum *problem,
                             const pint_method *method, double dt, const pint_run *run,
                             pint_matrix *step, pint_error *error);

#endif
