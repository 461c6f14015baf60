/* A real solver's propagator on a few vectors of space, measured by running it. */
#ifndef PINT_VALIDATE_RESPONSE_H
#define PINT_VALIDATE_RESPONSE_H

#include "validate/trial.h"

typedef struct pint_response {
    int points, vectors;   /* C-points after the first, and orthonormal vectors of space */
    int most;              /* vectors that there is room for */
    double complex *basis; /* [most + 1] states */
    double complex
        *matrix; /* by columns most·points apart; entry k·points + i is vector k at point i + 1 */
} pint_response;

pint_status pint_response_begin(pint_trial *t, int64_t points, int most, pint_response *r);
/* Adds what is new in `state` to the basis, if that is more than rounding beside `size`, and gives
 * coefficients[most] unless that is NULL. False if there is no room. */
bool pint_response_span(const pint_trial *t, pint_response *r, const double complex *state,
                        double size, double complex *coefficients);
/* Replaces the first column by the vector of unit length that the matrix stretches most. */
pint_status pint_response_peak(pint_trial *t, pint_response *r);

#endif
