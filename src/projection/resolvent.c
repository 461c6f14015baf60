#include "projection/resolvent.h"

#include "core/host.h"

/* An eigenvalue of S nearer than this to 0 is a constraint, and one as near to 1 a steady state. */
static const double ROUNDING = 1e-11;
/* Added to an S that has constraints and is not symmetric, so that L stays finite. */
static const double LEAST_STEP = 1e-7;

static pint_status find_massless(pint_arena *arena, const pint_matrix *mass, pint_resolvent *r,
                                 pint_error *error) {
    r->massless = PINT_NEW(arena, bool, mass->order);
    if (!r->massless)
        return pint_no_memory(error);
    for (int i = 0; i < mass->order; i++)
        r->massless[i] = true;
    for (int k = 0; k < mass->start[mass->order]; k++)
        r->massless[mass->column[k]] &= pint_matrix_value(mass, k) == 0;
    return PINT_OK;
}

pint_status pint_resolvent_open(pint_arena *arena, const pint_spectrum *s, const pint_run *run,
                                pint_resolvent *r, pint_error *error) {
    const double *rayleigh = s->structure.rayleigh;
    const double step = r->step;
    r->shift = s->source.stiffness ? step * (step + rayleigh[1]) / (1 + step * rayleigh[0]) : step;
    r->levels = 1 + (int)pint_min(pint_max(s->given.transfer_count, s->given.coarse_count),
                                  PINT_MAX_LEVELS - 1);
    PINT_TRY(pint_grid_pencils(arena, s, r->levels, 0, r->split, r->grids, error));
    if (s->pencil.singular)
        PINT_TRY(find_massless(arena, &s->pencil.mass, r, error));
    for (int l = 0; l < r->levels; l++) {
        pint_matrix mass = r->grids[l].mass;
        PINT_TRY(pint_report_progress(run, 0, error));
        if (s->structure.damping.order && !mass.order)
            PINT_TRY(pint_matrix_identity(arena, r->grids->order, &mass, error));
        if (s->structure.damping.order)
            PINT_TRY(pint_matrix_sum(arena, 1, &mass, step, &s->structure.damping, &mass, error));
        PINT_TRY(pint_lu_open_shifted(arena, &mass, -r->shift, &r->grids[l].implicit_part, r->parts,
                                      &r->factors[l], error));
    }
    return PINT_OK;
}

pint_status pint_resolvent_solve(const pint_resolvent *r, int level, double *x, pint_error *error) {
    PINT_TRY(pint_lu_solve(r->factors[level], x, error));
    *r->solves += level == 0;
    for (int i = 0; level == 0 && r->massless && i < r->grids->order * r->parts; i++)
        x[i] = r->massless[i / r->parts] ? 0 : x[i];
    return PINT_OK;
}

pint_status pint_resolvent_apply(const pint_resolvent *r, int level, const double *x, double *y,
                                 pint_error *error) {
    const pint_grid_pencil *grid = &r->grids[level];
    pint_matrix_times(&grid->mass, r->parts, (size_t)grid->order * (size_t)r->parts, x, y);
    return pint_resolvent_solve(r, level, y, error);
}

static pint_array diagonal_operator(pint_algebra *g, double shift, pint_array vectors,
                                    pint_array *turn) {
    const double *values = pint_array_diagonalise(g, vectors);
    const pint_array l = pint_array_zeros(g, vectors.rows, vectors.rows);
    for (int i = 0; values && i < l.rows; i++) {
        const double h = fabs(values[i] / 2) < ROUNDING ? ROUNDING : values[i] / 2;
        *pint_entry(l, i, i) = fabs(h - 1) < ROUNDING ? 0 : (1 - 1 / h) / shift;
    }
    *turn = pint_array_adjoint(g, vectors);
    return l;
}

/* L = (I − S⁻¹)/σ */
pint_array pint_operator_of(pint_algebra *g, const pint_resolvent *r, pint_array h,
                            pint_array *turn) {
    const pint_array mirror = pint_array_adjoint(g, h);
    if (turn && pint_array_norm(pint_array_sum(g, h, -1, mirror)) <= 1e-7 * pint_array_norm(h))
        return diagonal_operator(g, r->shift, pint_array_sum(g, h, 1, mirror), turn);
    const double least = r->massless ? LEAST_STEP : 0;
    const pint_array one = pint_array_identity(g, h.rows);
    const pint_array l =
        pint_array_solve(g, pint_array_sum(g, h, least, one), pint_array_sum(g, h, -1, one));
    for (int i = 0; i < l.rows * l.columns; i++)
        l.at[i] /= r->shift;
    return l;
}

pint_matrix pint_small_matrix(pint_algebra *g, const char *name, pint_array a) {
    pint_matrix m = {.name = name};
    const int order = (int)pint_max(a.rows, a.columns);
    const pint_array square = pint_array_zeros(g, order, order);
    for (int j = 0; square.at && j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            *pint_entry(square, i, j) = *pint_entry(a, i, j);
    if (g->status == PINT_OK && !isfinite(pint_array_norm(a)))
        g->status =
            pint_bad_data(g->error, "the projection of %s is singular; check its mass", name);
    if (g->status == PINT_OK)
        g->status = pint_matrix_replace(&g->arena, &m, order, square.at, true, g->error);
    m.order = a.rows;
    m.width = a.columns;
    return m;
}
