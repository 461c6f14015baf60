/* The matrices of each level, as the user gave them or the model has them. */
#ifndef PINT_SPECTRUM_TIERS_H
#define PINT_SPECTRUM_TIERS_H

#include "core/limits.h"
#include "spectrum/spectrum.h"

/* A matrix of order 0 is that of the level above, or R·(that)·P after a transfer. */
typedef struct pint_sparse_tier {
    int order;
    pint_matrix matrix, explicit_part; /* the first is the step itself, if those are given */
    pint_matrix prolong, restriction;  /* to the next level; order 0 for none */
} pint_sparse_tier;

/* tiers[levels], with their sizes checked. `halvings` is for a model. */
pint_status pint_gather_tiers(pint_arena *arena, const pint_spectrum *spectrum, int levels,
                              uint32_t halvings, pint_sparse_tier *tiers, pint_error *error);

/* A model's matrix, and its advection if it has that. */
pint_status pint_model_tier(pint_arena *arena, const pint_model *model, pint_matrix *matrix,
                            pint_matrix *advection, pint_error *error);

/* --coarsen-space, as a bit for each of the first levels below which the grid is halved. */
pint_status pint_parse_halvings(pint_arena *arena, const pint_spectrum *spectrum, const char *text,
                                int levels, uint32_t *halvings, pint_error *error);

/* An error if that option asks for a halving, and no grid allows one. */
pint_status pint_require_halvings(const char *text, uint32_t halvings, pint_error *error);

#endif
