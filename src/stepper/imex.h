/* Implicit-explicit pairs of Runge-Kutta methods. */
#ifndef PINT_STEPPER_IMEX_H
#define PINT_STEPPER_IMEX_H

#include "stepper/stability.h"

/* NULL past the last. */
const char *pint_imex_name(size_t index);
void pint_imex_tableaux(size_t index, pint_tableau *implicit, pint_tableau *explicit_half);

/* From the trees of two colours, up to 4. */
int pint_imex_order(const pint_tableau *implicit, const pint_tableau *explicit_half);

/* The step for u' = (z + x)u, with x stepped explicitly. False at a pole. */
bool pint_imex_at(const pint_tableau *implicit, const pint_tableau *explicit_half, pint_wide z,
                  pint_wide x, pint_amplification *out);

#endif
