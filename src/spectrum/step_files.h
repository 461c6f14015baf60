/* A step Q⁻¹A in two files: NAME.mtx has A, and NAME-solve.mtx has Q unless that is the identity.
 */
#ifndef PINT_SPECTRUM_STEP_FILES_H
#define PINT_SPECTRUM_STEP_FILES_H

#include "spectrum/matrix.h"

/* The name of Q for that of A. */
const char *pint_solve_name(pint_arena *arena, const char *name);

/* Gives *q an order of 0 if there is none. `a` was read from `name`. */
pint_status pint_read_solve(pint_arena *arena, const char *name, const pint_matrix *a,
                            pint_reading how, pint_matrix *q, pint_error *error);

/* a ← q⁻¹a, which is dense. */
pint_status pint_divide_step(pint_arena *arena, pint_matrix *a, const pint_matrix *q,
                             pint_error *error);

/* Matrix Market, with every digit. Its heading says whether it `needs_solve`, so that a Q left
 * over from another design is never taken for its own. NULL without memory. */
const char *pint_step_file_text(pint_arena *arena, const pint_matrix *m, bool needs_solve);

/* The same matrix for a pint_run. Without memory the arena fails. */
pint_data pint_data_of_matrix(pint_arena *arena, const char *name, const pint_matrix *m);

#endif
