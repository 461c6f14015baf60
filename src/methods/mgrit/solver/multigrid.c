#include "methods/mgrit/solver/multigrid.h"

/* The coarsest level has no C-point but its first. */
static int64_t spacing(const pint_multigrid *mg, int l) {
    return l + 1 < mg->hierarchy->levels ? mg->hierarchy->factor[l] : INT64_MAX;
}

static void step_to(pint_multigrid *mg, int l, int64_t i, double complex *to) {
    const pint_grid_level *level = &mg->level[l];
    pint_take_step(&level->step, i, pint_at(&level->u, i - 1), to);
    if (l > 0)
        pint_add(level->u.n, 1, pint_at(&level->forcing, i), to);
    mg->clock.steps++;
}

static void relax_range(pint_multigrid *mg, int l, int64_t from, int64_t end) {
    for (int64_t i = from; i < end; i++)
        if (i % spacing(mg, l))
            step_to(mg, l, i, pint_at(&mg->level[l].u, i));
}

/* The last interval goes first, so that the next rank need not wait for the others. */
void pint_relax_f_points(pint_multigrid *mg, int l) {
    pint_timeline *u = &mg->level[l].u;
    const int64_t m = spacing(mg, l);
    const int64_t last_c = (u->end - 1) / m * m;
    const int64_t first_c = last_c >= u->first ? pint_ceil_div(u->first, m) * m : u->end;
    if (first_c < u->end) {
        relax_range(mg, l, last_c, u->end);
        if (u->end % m)
            pint_send_last(u, &mg->clock);
        relax_range(mg, l, first_c, last_c);
    }
    if (u->first % m)
        pint_receive_before(u, &mg->clock);
    relax_range(mg, l, u->first, first_c);
    if (first_c == u->end && u->end % m)
        pint_send_last(u, &mg->clock);
    pint_timeline_settle(u);
}

static void fetch_for_c_points(pint_multigrid *mg, int l) {
    pint_timeline *u = &mg->level[l].u;
    if (u->end % spacing(mg, l) == 0)
        pint_send_last(u, &mg->clock);
    if (u->first % spacing(mg, l) == 0)
        pint_receive_before(u, &mg->clock);
    pint_timeline_settle(u);
}

/* Backwards, so that with a factor of 1 each point still sees its neighbour's old value. */
static void relax_c_points(pint_multigrid *mg, int l) {
    const pint_timeline *u = &mg->level[l].u;
    const int64_t m = spacing(mg, l);
    fetch_for_c_points(mg, l);
    for (int64_t i = (u->end - 1) / m * m; i >= pint_max(u->first, 1); i -= m) {
        step_to(mg, l, i, mg->spare);
        pint_add(u->n, -1, pint_at(u, i), mg->spare);
        pint_add(u->n, mg->hierarchy->relax[l].weight, mg->spare, pint_at(u, i));
    }
}

void pint_multigrid_residual(pint_multigrid *mg) {
    const pint_grid_level *fine = mg->level;
    const int64_t m = spacing(mg, 0);
    fetch_for_c_points(mg, 0);
    for (int64_t i = (fine->u.end - 1) / m * m; i >= pint_max(fine->u.first, 1); i -= m) {
        step_to(mg, 0, i, pint_at(&fine->forcing, i / m));
        pint_add(fine->u.n, -1, pint_at(&fine->u, i), pint_at(&fine->forcing, i / m));
    }
}

/* The coarse forcing is what the fine level reaches, less what the coarse step reaches. */
static void restrict_from(pint_multigrid *mg, int l) {
    const pint_grid_level *fine = &mg->level[l];
    pint_grid_level *coarse = &mg->level[l + 1];
    const int64_t m = spacing(mg, l);
    for (int64_t i = coarse->u.first; i < coarse->u.end; i++)
        pint_restrict(&fine->grid, fine->u.n, pint_at(&fine->u, i * m), pint_at(&coarse->u, i));
    fetch_for_c_points(mg, l);
    pint_exchange(&coarse->u, &mg->clock);
    for (int64_t i = pint_max(coarse->u.first, 1); i < coarse->u.end; i++) {
        step_to(mg, l, i * m, mg->spare);
        pint_restrict(&fine->grid, fine->u.n, mg->spare, pint_at(&coarse->forcing, i));
        pint_take_step(&coarse->step, i, pint_at(&coarse->u, i - 1), mg->spare);
        mg->clock.steps++;
        pint_add(coarse->u.n, -1, mg->spare, pint_at(&coarse->forcing, i));
    }
}

/* On a coarser grid, by what the coarse level added to the restricted value. */
static void correct(const pint_multigrid *mg, int l, const double complex *coarse,
                    double complex *fine) {
    const pint_grid_level *level = &mg->level[l];
    const int n = level[1].u.n;
    if (!level->grid.prolong.order) {
        pint_copy(n, coarse, fine);
        return;
    }
    pint_restrict(&level->grid, level->u.n, fine, mg->spare);
    pint_add(n, -1, coarse, mg->spare);
    pint_prolong(&level->grid, level->u.n, mg->spare, mg->spare + n);
    pint_add(level->u.n, -1, mg->spare + n, fine);
}

static void cycle(pint_multigrid *mg, int l, bool f_cycle, bool is_relaxed) {
    const pint_relaxation *relax = &mg->hierarchy->relax[l];
    const bool coarsest = l + 1 == mg->hierarchy->levels;
    if (coarsest || !(is_relaxed || relax->starts_with_c))
        pint_relax_f_points(mg, l);
    if (coarsest)
        return;
    for (int sweep = 0; sweep < relax->sweeps; sweep++) {
        relax_c_points(mg, l);
        pint_relax_f_points(mg, l);
    }
    restrict_from(mg, l);
    const bool twice = f_cycle && l + 2 < mg->hierarchy->levels;
    if (twice)
        cycle(mg, l + 1, true, false);
    cycle(mg, l + 1, false, twice);
    const pint_timeline *coarse = &mg->level[l + 1].u;
    for (int64_t i = coarse->first; i < coarse->end; i++)
        correct(mg, l, pint_at(coarse, i), pint_at(&mg->level[l].u, i * spacing(mg, l)));
    pint_relax_f_points(mg, l);
}

void pint_multigrid_cycle(pint_multigrid *mg) { cycle(mg, 0, mg->hierarchy->f_cycle, true); }
