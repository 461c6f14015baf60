/* Matrices that are symmetric but for the way they were assembled or saved. */
#ifndef PINT_SPECTRUM_SYMMETRY_H
#define PINT_SPECTRUM_SYMMETRY_H

#include "spectrum/spectrum.h"

/* Makes the matrix `sign` times its conjugate transpose, if it misses that by the rounding of its
 * entries and at most `relative` of each row. *lost, unless NULL, gets what was more than rounding,
 * as a Hermitian matrix. */
pint_status pint_symmetrise(pint_arena *arena, pint_matrix *matrix, double sign, double relative,
                            pint_matrix *lost, pint_error *error);

/* These note in s->doubt what they changed. */
pint_status pint_symmetrise_mass(pint_spectrum *s, pint_error *error);
pint_status pint_symmetrise_operator(pint_spectrum *s, pint_error *error);

/* Half a unit in the last saved digit of `value`; 0 if the matrix was typed, or saved exactly. */
double pint_saved_rounding(const pint_matrix *matrix, double value);

/* Whether what was taken from L moves a run of this length by more than `accuracy`. */
pint_status pint_asymmetry_matters(const pint_spectrum *s, double horizon, double accuracy,
                                   bool *matters, pint_error *error);

/* Refuses what is likely half of a symmetric matrix. `symmetric`: such a one is expected. */
pint_status pint_refuse_triangle(const pint_matrix *a, bool symmetric, pint_error *error);

#endif
