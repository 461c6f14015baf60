#include "spectrum/schedule.h"

#include "spectrum/open_changes.h"
#include "spectrum/sparse_lu.h"

static pint_status of_lists(pint_arena *arena, const pint_spectrum *s, pint_blocks *blocks,
                            double **matrices, pint_error *error) {
    const int count = s->changes.snapshots;
    *blocks = pint_blocks_of_modes(s);
    blocks->by_mode = false;
    for (int64_t i = 0; i < s->count * count; i++)
        blocks->is_complex |= cimag(s->changes.modes[i]) != 0;
    const int n = 1 + blocks->is_complex;
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        blocks->order[l] = n;
    double *to = *matrices = PINT_NEW(arena, double, s->count *count *n *n);
    for (int64_t i = 0; to && i < s->count; i++)
        for (int k = 0; k < count; k++, to += (ptrdiff_t)n * n)
            pint_put_entry((pint_real_matrix){n, n, to}, blocks->is_complex, 0, 0,
                           s->changes.modes[k * s->count + i]);
    return *matrices ? PINT_OK : pint_no_memory(error);
}

/* Column j is, in the user's unknowns, unit vector j of every block at once. */
static pint_array find_units(pint_algebra *g, const pint_blocks *blocks, int order) {
    const int n = blocks->order[0];
    const pint_array units = pint_array_zeros(g, order, n);
    double *own = PINT_NEW(&g->arena, double, blocks->count *n);
    if (!own)
        g->status = pint_no_memory(g->error);
    for (int j = 0; g->status == PINT_OK && j < n; j++) {
        for (int64_t i = 0; i < blocks->count * n; i++)
            own[i] = i % n == j;
        g->status = blocks->recover(blocks, g, own, pint_entry(units, 0, j));
    }
    return units;
}

static pint_status express_snapshot(pint_algebra *g, const pint_blocks *blocks, pint_array units,
                                    pint_lu *mass, int k, double *matrices) {
    const pint_spectrum *s = blocks->source;
    const int64_t n = blocks->order[0];
    const pint_array images = pint_array_zeros(g, units.rows, units.columns);
    double *own = PINT_NEW(&g->arena, double, blocks->count *n *n);
    pint_matrix snapshot;
    PINT_TRY(own ? g->status : pint_no_memory(g->error));
    PINT_TRY(pint_snapshot(&g->arena, s, k, &snapshot, g->error));
    for (int j = 0; j < n; j++) {
        pint_matrix_apply(&snapshot, pint_entry(units, 0, j), pint_entry(images, 0, j));
        PINT_TRY(pint_lu_solve(mass, (double *)pint_entry(images, 0, j), g->error));
    }
    PINT_TRY(blocks->express(blocks, g, images, own));
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < blocks->count * n; i++)
            matrices[((i / n * s->changes.snapshots + k) * n + j) * n + i % n] = *own++;
    return PINT_OK;
}

static pint_status express_all(pint_algebra *g, const pint_blocks *blocks, double *matrices) {
    const pint_spectrum *s = blocks->source;
    const pint_array units = find_units(g, blocks, s->matrix.order);
    pint_lu *mass = NULL;
    PINT_TRY(g->status);
    if (s->mass.order)
        PINT_TRY(pint_lu_open(&g->arena, &s->mass, 2, s->mass.name, &mass, g->error));
    for (int k = 0; k < s->changes.snapshots; k++) {
        pint_algebra own = {.error = g->error};
        PINT_TRY(pint_leave(&own.arena, express_snapshot(&own, blocks, units, mass, k, matrices)));
    }
    return PINT_OK;
}

/* Two means of the snapshots share no structure that the snapshots do not, so those are split, as
 * if they were L on two levels. */
static pint_status of_matrices(pint_arena *arena, const pint_spectrum *s, pint_splitting how,
                               pint_blocks *blocks, double **matrices, pint_error *error) {
    pint_spectrum *two = PINT_NEW(arena, pint_spectrum, 1);
    pint_matrix *other = PINT_NEW(arena, pint_matrix, 1);
    if (!two || !other)
        return pint_no_memory(error);
    *blocks = (pint_blocks){.order = {s->matrix.order}};
    if (s->mass.order > PINT_MAX_DENSE_ORDER)
        return PINT_OK;
    PINT_TRY(pint_mix_snapshots(arena, s->given.snapshots, s->changes.snapshots, 1, other, error));
    if (s->dropped)
        PINT_TRY(pint_matrix_drop(arena, other, s->dropped, error));
    *two = *s;
    two->given.coarse = other;
    two->given.coarse_count = 1;
    how.levels = 2;
    PINT_TRY(pint_blocks_of_matrices(arena, two, how, blocks, error));
    two->given = s->given;
    for (int l = 1; l < PINT_MAX_LEVELS; l++)
        blocks->order[l] = blocks->order[0];
    const int64_t n = blocks->order[0];
    *matrices = PINT_NEW(arena, double, blocks->count * s->changes.snapshots * n * n);
    if (!*matrices)
        return pint_no_memory(error);
    pint_algebra g = {.error = error};
    return blocks->count ? pint_leave(&g.arena, express_all(&g, blocks, *matrices)) : PINT_OK;
}

pint_status pint_blocks_of_snapshots(pint_arena *arena, const pint_spectrum *s, pint_splitting how,
                                     pint_blocks *blocks, pint_schedule *schedule,
                                     pint_error *error) {
    double *matrices = NULL;
    PINT_TRY(s->changes.modes ? of_lists(arena, s, blocks, &matrices, error)
                              : of_matrices(arena, s, how, blocks, &matrices, error));
    schedule->snapshots = s->changes.snapshots;
    schedule->matrices = matrices;
    return PINT_OK;
}
