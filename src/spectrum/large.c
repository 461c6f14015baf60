#include "spectrum/large.h"

#include "core/limits.h"
#include "spectrum/parts.h"
#include "spectrum/tiers.h"

bool pint_pencil_is_complex(const pint_spectrum *s) {
    const pint_given_levels *given = &s->given;
    bool found = s->pencil.matrix.im || s->pencil.mass.im || s->pencil.companion.im;
    for (int l = 0; l < given->transfer_count; l++)
        found |= given->prolong[l].im || given->restriction[l].im;
    for (int l = 0; l < given->coarse_count; l++)
        found |= given->coarse[l].im != NULL;
    return found;
}

static pint_status find_largest_part(const pint_pencil *pencil, int *largest, pint_error *error) {
    pint_arena scratch = {0};
    pint_parts parts;
    const pint_sparse_tier tier = {pencil->matrix.order, .matrix = pencil->matrix,
                                   .explicit_part = pencil->companion};
    const pint_status status =
        pint_find_parts(&scratch, &tier, 1, &pencil->mass, false, &parts, error);
    *largest = 0;
    for (int k = 0; status == PINT_OK && k < parts.count; k++)
        *largest = (int)pint_max(*largest, parts.start[k + 1] - parts.start[k]);
    return pint_leave(&scratch, status);
}

pint_status pint_measure_pencil(pint_spectrum *s, pint_error *error) {
    const pint_pencil *pencil = &s->pencil;
    const bool structure = s->source.stiffness;
    const bool levels = s->given.transfer_count || s->given.coarse_count;
    int order = pencil->matrix.order;
    if (!structure && !levels && (!pencil->mass.order || pencil->weighs))
        PINT_TRY(find_largest_part(pencil, &order, error));
    /* Symmetric matrices fall apart into modes. The others stay one block, which BDF2 doubles. */
    const bool falls_apart = !pencil->companion.order && !levels &&
                             (!pencil->mass.order || pencil->weighs) &&
                             pint_matrix_is_hermitian(&pencil->matrix, 1);
    const int most = falls_apart
                         ? PINT_MAX_DENSE_ORDER
                         : PINT_MAX_BLOCK_ORDER / 2 >> (structure + pint_pencil_is_complex(s));
    s->large = pint_may_project(s) && (order > most || pencil->singular);
    s->unbounded |= s->large && (s->treatment.only_followed || pint_changes(s));
    return PINT_OK;
}

static pint_status coarsen(pint_arena *arena, const pint_grid_pencil *fine, pint_matrix *a,
                           pint_error *error) {
    return fine->prolong.order
               ? pint_matrix_galerkin(arena, &fine->restriction, a, &fine->prolong, error)
               : PINT_OK;
}

pint_status pint_grid_pencils(pint_arena *arena, const pint_spectrum *s, int levels,
                              uint32_t halvings, bool split, pint_grid_pencil *grids,
                              pint_error *error) {
    pint_sparse_tier tiers[PINT_MAX_LEVELS];
    pint_spectrum whole = *s;
    whole.matrix = s->pencil.matrix;
    whole.explicit_part = s->pencil.companion;
    PINT_TRY(pint_gather_tiers(arena, &whole, levels, halvings, tiers, error));
    for (int l = 0; l < levels; l++) {
        pint_grid_pencil *own = &grids[l];
        const pint_sparse_tier *tier = &tiers[l];
        *own = l ? own[-1] : (pint_grid_pencil){.mass = s->pencil.mass};
        PINT_TRY(coarsen(arena, own, &own->mass, error));
        if (tier->matrix.order) {
            own->explicit_part = split ? tier->explicit_part : (pint_matrix){0};
            own->implicit_part = tier->matrix;
            if (own->explicit_part.order)
                PINT_TRY(pint_matrix_sum(arena, 1, &tier->matrix, -1, &own->explicit_part,
                                         &own->implicit_part, error));
        } else {
            PINT_TRY(coarsen(arena, own, &own->implicit_part, error));
            PINT_TRY(coarsen(arena, own, &own->explicit_part, error));
        }
        own->order = tier->order;
        own->prolong = tier->prolong;
        own->restriction = tier->restriction;
    }
    return PINT_OK;
}
