/* With an explicit part, other grids or snapshots a run is no function of one operator. The space
 * grows by their steps, and each is projected on it. That converges more slowly. */
#include "core/host.h"
#include "core/lapack.h"
#include "projection/subspace.h"
#include "spectrum/open_changes.h"
#include "spectrum/symmetry.h"

#include <string.h>

static size_t length_on(const pint_resolvent *r, int level) {
    return (size_t)r->grids[level].order * (size_t)r->parts;
}

/* y = one step of IMEX Euler on a level, and those of the levels below, prolonged. */
static pint_status step_from(pint_arena *scratch, const pint_resolvent *r, int level,
                             const double *x, double *y, pint_error *error) {
    const pint_grid_pencil *grid = &r->grids[level];
    pint_matrix_times(&grid->mass, r->parts, length_on(r, level), x, y);
    pint_matrix_add_product(&grid->explicit_part, r->parts, r->shift, x, y);
    PINT_TRY(pint_resolvent_solve(r, level, y, error));
    if (level + 1 == r->levels)
        return PINT_OK;
    const size_t n = length_on(r, level + 1);
    double *coarse = PINT_NEW(scratch, double, 2 * n);
    if (!coarse)
        return pint_no_memory(error);
    pint_matrix_times(&grid->restriction, r->parts, n, x, coarse);
    PINT_TRY(step_from(scratch, r, level + 1, coarse, coarse + n, error));
    if (grid->prolong.order)
        pint_matrix_add_product(&grid->prolong, r->parts, 1, coarse + n, y);
    else
        cblas_daxpy((int)n, 1, coarse + n, 1, y, 1);
    return PINT_OK;
}

static pint_status apply(void *context, int generator, int from, double *y, pint_error *error) {
    const pint_subspace *s = context;
    pint_arena scratch = {0};
    (void)generator;
    return pint_leave(&scratch, step_from(&scratch, s->resolvent, 0,
                                          pint_basis_vector(&s->krylov.basis, from), y, error));
}

/* The first vectors of a level's basis. */
typedef struct span {
    const pint_basis *basis;
    int size, level;
} span;

/* The projection of a·x, or with `solves` of (M − σL)⁻¹·a·x. Of order 0, a is the identity. */
static pint_array project(pint_subspace *s, span to, const pint_matrix *a, bool solves, span from) {
    const pint_resolvent *r = s->resolvent;
    const pint_array small = pint_array_zeros(&s->g, to.size, from.size);
    double *y = (double *)(void *)pint_array_zeros(&s->g, to.basis->order, 1).at;
    double along[PINT_MOST_VECTORS] = {0};
    for (int j = 0; j < small.columns && s->g.status == PINT_OK; j++) {
        pint_matrix_times(a, r->parts, length_on(r, to.level), pint_basis_vector(from.basis, j), y);
        if (solves)
            s->g.status = pint_resolvent_solve(r, to.level, y, s->g.error);
        pint_basis_coordinates(to.basis, to.size, y, along);
        pint_from_numbers(to.size, 1, along, pint_entry(small, 0, j));
    }
    return small;
}

/* With X for (M − σL)⁻¹E, the explicit part is (I − σL)·X. */
static void project_level(pint_subspace *s, span own, pint_array *parts) {
    const pint_resolvent *r = s->resolvent;
    const pint_grid_pencil *grid = &r->grids[own.level];
    parts[0] = pint_operator_of(&s->g, r, project(s, own, &grid->mass, true, own), NULL);
    parts[1] = (pint_array){0};
    if (!grid->explicit_part.order)
        return;
    const pint_array x = project(s, own, &grid->explicit_part, true, own);
    parts[1] = pint_array_sum(&s->g, x, -r->shift, pint_array_product(&s->g, parts[0], x));
}

/* What the restriction makes of the fine vectors, in the norm of the coarse mass if that is one. */
static pint_status restrict_span(pint_arena *scratch, pint_subspace *s, span fine, span *coarse) {
    const pint_resolvent *r = s->resolvent;
    const pint_grid_pencil *grid = &r->grids[fine.level];
    pint_error *error = s->g.error;
    *coarse = (span){fine.basis, fine.size, fine.level + 1};
    if (!grid->prolong.order)
        return PINT_OK;
    pint_matrix gram = s->problem->pencil.weighs ? grid[1].mass : (pint_matrix){0};
    PINT_TRY(pint_symmetrise(scratch, &gram, 1, 1e-8, NULL, error));
    if (!pint_matrix_is_hermitian(&gram, 1))
        gram = (pint_matrix){0};
    pint_basis *b = PINT_NEW(scratch, pint_basis, 1);
    double *x = PINT_NEW(scratch, double, length_on(r, coarse->level));
    PINT_TRY(b && x ? pint_basis_begin(scratch, gram, grid[1].order, r->parts, b, error)
                    : pint_no_memory(error));
    for (int j = 0; j < fine.size; j++) {
        pint_matrix_times(&grid->restriction, r->parts, pint_basis_length(b),
                          pint_basis_vector(fine.basis, j), x);
        PINT_TRY(pint_basis_extend(b, x, 1e-10, NULL, error));
    }
    *coarse = (span){b, b->count, fine.level + 1};
    return PINT_OK;
}

static pint_status project_below(pint_arena *scratch, pint_subspace *s, span fine,
                                 const pint_run *run, pint_given_levels *levels) {
    const pint_resolvent *r = s->resolvent;
    pint_algebra *g = &s->g;
    pint_matrix *all = PINT_NEW(&g->arena, pint_matrix, 4 * r->levels);
    if (!all)
        return pint_no_memory(g->error);
    *levels = (pint_given_levels){.prolong = all,
                                  .restriction = all + r->levels,
                                  .coarse = all + 2 * (ptrdiff_t)r->levels,
                                  .coarse_explicit = all + 3 * (ptrdiff_t)r->levels,
                                  .coarse_count = r->levels - 1};
    for (int l = 0; l + 1 < r->levels; l++) {
        const pint_grid_pencil *grid = &r->grids[l];
        const char *name = grid[1].implicit_part.name;
        span coarse;
        pint_array parts[2];
        PINT_TRY(pint_report_progress(run, (double)l / r->levels, g->error));
        PINT_TRY(restrict_span(scratch, s, fine, &coarse));
        project_level(s, coarse, parts);
        levels->coarse[l] = pint_small_matrix(
            g, name, parts[1].at ? pint_array_sum(g, parts[0], 1, parts[1]) : parts[0]);
        if (parts[1].at)
            levels->coarse_explicit[l] = pint_small_matrix(g, name, parts[1]);
        if (grid->prolong.order) {
            levels->prolong[l] = pint_small_matrix(g, grid->prolong.name,
                                                   project(s, fine, &grid->prolong, false, coarse));
            levels->restriction[levels->transfer_count++] = pint_small_matrix(
                g, grid->restriction.name, project(s, coarse, &grid->restriction, false, fine));
        }
        PINT_TRY(g->status);
        fine = coarse;
    }
    return PINT_OK;
}

pint_status pint_project_coupled(pint_subspace *s, int wanted, const pint_run *run,
                                 pint_small_problem *small) {
    pint_krylov *k = &s->krylov;
    const char *name = s->problem->pencil.matrix.name;
    k->apply = apply;
    PINT_TRY(pint_krylov_grow(k, wanted, run, s->g.error));
    const span own = {&k->basis, (int)pint_min(wanted, pint_krylov_size(k)), 0};
    pint_array parts[2];
    project_level(s, own, parts);
    small->reduction = (pint_reduction){&k->basis, .size = own.size};
    small->implicit_part = parts[0];
    small->matrices.matrix = pint_small_matrix(&s->g, name, parts[0]);
    if (parts[1].at)
        small->matrices.companion = pint_small_matrix(&s->g, name, parts[1]);
    PINT_TRY(s->g.status);
    pint_arena scratch = {0};
    return pint_leave(&scratch, project_below(&scratch, s, own, run, &small->levels));
}

enum { MOST_GENERATORS = 3 };

/* A backward Euler step with the first, the middle or the last snapshot. */
static pint_status apply_snapshot(void *context, int generator, int from, double *y,
                                  pint_error *error) {
    const pint_subspace *s = context;
    const pint_resolvent *r = s->resolvent;
    pint_matrix_times(&r->grids->mass, r->parts, length_on(r, 0),
                      pint_basis_vector(&s->krylov.basis, from), y);
    return pint_resolvent_solve(&s->snapshots[generator], 0, y, error);
}

static pint_status factorise_snapshots(pint_subspace *s, const pint_run *run) {
    const pint_resolvent *r = s->resolvent;
    const int last = s->problem->changes.snapshots - 1;
    const int count = s->krylov.generators = (int)pint_min(MOST_GENERATORS, last + 1);
    s->krylov.apply = apply_snapshot;
    s->krylov.least = 1e-10;
    pint_resolvent *all = PINT_NEW(&s->g.arena, pint_resolvent, count);
    for (int k = 0; all && k < count; k++) {
        pint_matrix l;
        all[k] = *r;
        PINT_TRY(pint_report_progress(run, 0, s->g.error));
        PINT_TRY(pint_snapshot(&s->g.arena, s->problem, k * last / (count - 1), &l, s->g.error));
        PINT_TRY(pint_lu_open_shifted(&s->g.arena, &r->grids->mass, -r->shift, &l, r->parts,
                                      all[k].factors, s->g.error));
    }
    s->snapshots = all;
    return all ? PINT_OK : pint_no_memory(s->g.error);
}

/* The mean is projected through its S, and what each snapshot adds to it as an explicit part is. */
pint_status pint_project_snapshots(pint_subspace *s, int wanted, const pint_run *run,
                                   pint_small_problem *small) {
    const pint_resolvent *r = s->resolvent;
    const int count = s->problem->changes.snapshots;
    pint_algebra *g = &s->g;
    if (!s->snapshots)
        PINT_TRY(factorise_snapshots(s, run));
    PINT_TRY(pint_krylov_grow(&s->krylov, wanted, run, g->error));
    const span own = {&s->krylov.basis, (int)pint_min(wanted, pint_krylov_size(&s->krylov)), 0};
    const pint_array mean =
        pint_operator_of(g, r, project(s, own, &r->grids->mass, true, own), NULL);
    pint_matrix *all = small->levels.snapshots = PINT_NEW(&g->arena, pint_matrix, count);
    for (int k = 0; all && k < count && g->status == PINT_OK; k++) {
        pint_arena scratch = {0};
        pint_matrix change;
        g->status = pint_snapshot(&scratch, s->problem, k, &change, g->error);
        if (g->status == PINT_OK)
            g->status = pint_matrix_sum(&scratch, 1, &change, -1, &r->grids->implicit_part, &change,
                                        g->error);
        if (g->status == PINT_OK)
            g->status = pint_report_progress(run, (double)k / count, g->error);
        const pint_array x = project(s, own, &change, true, own);
        pint_arena_free(&scratch);
        all[k] = pint_small_matrix(g, s->problem->changes.names[k],
                                   pint_array_sum(g, pint_array_sum(g, mean, 1, x), -r->shift,
                                                  pint_array_product(g, mean, x)));
    }
    small->reduction = (pint_reduction){own.basis, .size = own.size};
    small->implicit_part = mean;
    small->matrices.matrix = pint_small_matrix(g, s->problem->pencil.matrix.name, mean);
    return all ? g->status : pint_no_memory(g->error);
}
