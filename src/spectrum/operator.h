/* From the user's matrices to modes or a region that bound them. */
#ifndef PINT_SPECTRUM_OPERATOR_H
#define PINT_SPECTRUM_OPERATOR_H

#include "spectrum/spectrum.h"

/* Of spectrum->matrix and ->mass, which it reduces to the unknowns that can have an error. */
pint_status pint_analyse_operator(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

/* As pint_spectrum_listed, and finds the eigenvalues if they were skipped. */
pint_status pint_recall_eigenvalues(pint_arena *arena, const pint_spectrum *s, const pint_run *run,
                                    pint_spectrum *listed, pint_error *error);

/* If s->has_rival: the problem by its numerical range in place of its eigenvalues, or the other way
 * round. It borrows from `s`. The caller frees rival->arena, after a failure too. */
pint_status pint_rival_analysis(const pint_spectrum *s, const pint_run *run, pint_spectrum *rival,
                                pint_error *error);

/* Removes Dirichlet rows, from `companion` too, and constraints. */
pint_status pint_reduce_operator(pint_spectrum *s, pint_matrix *companion, pint_error *error);

#endif
