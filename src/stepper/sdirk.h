/* A family of steppers made of backward Euler solves with one matrix: U_i = (1 − γz)⁻¹·U_(i−1) from
 * U_0 = u, and then u + Σ b_i·(U_i − U_(i−1))/γ. With one stage it is the θ-method. */
#ifndef PINT_STEPPER_SDIRK_H
#define PINT_STEPPER_SDIRK_H

#include "core/arena.h"
#include "stepper/tableau.h"

enum { PINT_MOST_SDIRK_STAGES = 3 };

typedef struct pint_sdirk {
    int stages;
    double gamma;
    double b[PINT_MOST_SDIRK_STAGES]; /* they sum to 1 */
} pint_sdirk;

void pint_sdirk_tableau(const pint_sdirk *s, pint_tableau *tableau);
/* From sdirk:GAMMA[:B2[:B3]], and back. */
pint_status pint_sdirk_parse(const char *name, pint_sdirk *s, pint_error *error);
const char *pint_sdirk_name(pint_arena *arena, const pint_sdirk *s);

#endif
