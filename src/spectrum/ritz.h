/* First estimates of the numerical range of a filled matrix, whose factorisations are dear. */
#ifndef PINT_SPECTRUM_RITZ_H
#define PINT_SPECTRUM_RITZ_H

#include "spectrum/extreme.h"

/* A value that the range reaches, and a guess of how much further it goes. */
typedef struct pint_ritz {
    double value, shortfall;
} pint_ritz;

/* Whether the matrix is large and full enough for this to pay. */
bool pint_suits_ritz(const pint_matrix *matrix, const pint_matrix *mass);

/* Fills in found[count], for the directions and accuracies in sought[count]. */
pint_status pint_ritz_values(const pint_matrix *matrix, const pint_extreme *sought, int count,
                             const pint_run *run, pint_ritz *found, pint_error *error);

#endif
