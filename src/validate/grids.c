#include "validate/grids.h"

#include "spectrum/tiers.h"
#include "validate/timeline.h"

static pint_status project(pint_arena *arena, const pint_solver_grid *grid, pint_matrix *a,
                           pint_error *error) {
    return pint_matrix_galerkin(arena, &grid->restriction, a, &grid->prolong, error);
}

static pint_status make_coarser(const pint_spectrum *spectrum, const pint_solver_grid *above,
                                const pint_sparse_tier *tier, pint_system *s, pint_error *error) {
    const pint_system *fine = above->system;
    *s = (pint_system){fine->arena, tier->order,         fine->l,
                       fine->mass,  fine->explicit_part, .klu = fine->klu};
    if (above->prolong.order && !spectrum->mass.order)
        PINT_TRY(pint_identity(s->arena, s->n, &s->mass, error));
    else if (above->prolong.order)
        PINT_TRY(project(s->arena, above, &s->mass, error));
    if (!tier->matrix.order) {
        PINT_TRY(project(s->arena, above, &s->l, error));
        return project(s->arena, above, &s->explicit_part, error);
    }
    s->l = tier->matrix;
    s->explicit_part = tier->explicit_part;
    if (fine->step.order)
        s->step = tier->matrix;
    if (!fine->stiffness.order)
        return PINT_OK;
    PINT_TRY(pint_matrix_sum(s->arena, -1, &s->l, 0, &(pint_matrix){0}, &s->stiffness, error));
    return pint_take_first_order_form(s, error);
}

pint_status pint_open_grids(pint_system *finest, const pint_spectrum *spectrum, int levels,
                            const char *coarsen_space, pint_solver_grid *grids, pint_error *error) {
    pint_sparse_tier tiers[PINT_MAX_LEVELS] = {0};
    uint32_t halvings = 0;
    PINT_TRY(pint_parse_halvings(finest->arena, spectrum, coarsen_space, levels, &halvings, error));
    if (halvings && finest->convection.order)
        return pint_bad_usage(error, "--burgers is solved on one grid; leave out --coarsen-space");
    if (!finest->diagonal && !spectrum->relaxed)
        PINT_TRY(pint_gather_tiers(finest->arena, spectrum, levels, halvings, tiers, error));
    for (int l = 0; l < levels; l++) {
        grids[l] = (pint_solver_grid){l ? grids[l - 1].system : finest, tiers[l].prolong,
                                      tiers[l].restriction};
        if (l == 0 || !(tiers[l].matrix.order || tiers[l - 1].prolong.order))
            continue;
        grids[l].system = grids[l].system->coarser = PINT_NEW(finest->arena, pint_system, 1);
        PINT_TRY(grids[l].system
                     ? make_coarser(spectrum, &grids[l - 1], &tiers[l], grids[l].system, error)
                     : pint_no_memory(error));
    }
    return PINT_OK;
}

static void apply_to_fields(const pint_matrix *a, int fields, const double complex *from,
                            double complex *to) {
    for (ptrdiff_t k = 0; k < fields; k++)
        pint_multiply(a, from + k * a->width, to + k * a->order);
}

void pint_restrict(const pint_solver_grid *grid, int n, const double complex *from,
                   double complex *to) {
    if (grid->prolong.order)
        apply_to_fields(&grid->restriction, n / grid->prolong.order, from, to);
    else
        pint_copy(n, from, to);
}

void pint_prolong(const pint_solver_grid *grid, int n, const double complex *from,
                  double complex *to) {
    if (grid->prolong.order)
        apply_to_fields(&grid->prolong, n / grid->prolong.order, from, to);
    else
        pint_copy(n, from, to);
}

typedef struct lifted {
    pint_solver_grid grid;
    pint_step_operator coarse;
} lifted;

static void lifted_step(const pint_step_operator *s, const double complex *from,
                        double complex *to) {
    const lifted *own = s->form;
    pint_restrict(&own->grid, s->n, from, s->work);
    own->coarse.step(&own->coarse, s->work, s->work);
    pint_prolong(&own->grid, s->n, s->work, to);
}

pint_status pint_lift_step(const pint_solver_grid *grid, pint_step_operator *step,
                           pint_error *error) {
    if (!grid->prolong.order)
        return PINT_OK;
    lifted *own = PINT_NEW(grid->system->arena, lifted, 1);
    double complex *work = PINT_NEW(grid->system->arena, double complex, step->n);
    if (!own || !work)
        return pint_no_memory(error);
    *own = (lifted){*grid, *step};
    *step = (pint_step_operator){lifted_step, grid->system,
                                 step->n / step->system->n * grid->system->n, own, .work = work};
    return PINT_OK;
}
