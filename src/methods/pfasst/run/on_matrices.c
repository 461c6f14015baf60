#include "methods/pfasst/run/equation.h"
#include "projection/basis.h"
#include "rehearsal/sparse_step.h"
#include "spectrum/tiers.h"

#include <string.h>

typedef struct on_matrices {
    pint_sparse_stepper steppers[PINT_SDC_LEVELS];
    pint_matrix explicit_parts[PINT_SDC_LEVELS]; /* apart, so that no solve includes them */
    bool imex;
    pint_error *error;
} on_matrices;

static pint_status evaluate(void *context, int level, double t, const double *u, double *rates) {
    (void)t;
    on_matrices *m = context;
    pint_sparse_stepper *s = &m->steppers[level];
    const size_t n = pint_stepper_length(s);
    for (int part = 0; part <= m->imex; part++, rates += n) {
        memset(rates, 0, n * sizeof *rates);
        pint_matrix_add_product(part ? &m->explicit_parts[level] : &s->grid.implicit_part, s->parts,
                                1, u, rates);
        if (s->grid.mass.order)
            PINT_TRY(pint_shifted_solve(s, 0, rates, m->error));
    }
    return PINT_OK;
}

static pint_status solve(void *context, int level, double t, double weight, const double *right,
                         double *u) {
    (void)t;
    on_matrices *m = context;
    pint_sparse_stepper *s = &m->steppers[level];
    pint_matrix_times(&s->grid.mass, s->parts, pint_stepper_length(s), right, u);
    return weight == 0 && !s->grid.mass.order ? PINT_OK
                                              : pint_shifted_solve(s, weight, u, m->error);
}

static pint_status transfer(void *context, int level, bool prolongs, const double *from,
                            double *to) {
    const pint_sparse_stepper *s = &((const on_matrices *)context)->steppers[level];
    pint_matrix_times(prolongs ? &s->grid.prolong : &s->grid.restriction, s->parts,
                      pint_stepper_length(prolongs ? s : s + 1), from, to);
    return PINT_OK;
}

static pint_status measure(void *context, const double *vector, double *largest) {
    const pint_sparse_stepper *s = ((const on_matrices *)context)->steppers;
    *largest = pint_largest_modulus(pint_stepper_length(s), s->parts, vector);
    return PINT_OK;
}

static pint_status take_data(pint_prediction *p, on_matrices *m, const pint_run_data *data,
                             pint_sdc_problem *problem) {
    pint_sparse_stepper *fine = m->steppers;
    const size_t n = problem->length[0];
    double *all = PINT_NEW(&p->arena, double, n *(size_t)(1 + data->forcing.columns));
    if (!all)
        return pint_no_memory(p->error);
    pint_to_numbers(fine->grid.order, fine->parts, data->initial.at, all);
    for (int j = 0; j < data->forcing.columns; j++) {
        double *own = all + (size_t)(j + 1) * n;
        pint_to_numbers(fine->grid.order, fine->parts, pint_entry(data->forcing, 0, j), own);
        if (fine->grid.mass.order)
            PINT_TRY(pint_shifted_solve(fine, 0, own, p->error));
    }
    for (size_t i = 0; i < data->warnings.count; i++)
        pint_warn(p->report, "%s", data->warnings.items[i]);
    const double size = pint_matrix_norm(&fine->grid.implicit_part) /
                        (fine->grid.mass.order ? pint_matrix_norm(&fine->grid.mass) : 1);
    problem->initial = all;
    problem->forcing = all + n;
    problem->forcing_count = data->forcing.columns;
    problem->steady = data->steady;
    problem->roundoff =
        pint_sdc_roundoff(data->largest[0], data->largest[1], p->timing.dt, p->timing.dt * size);
    return PINT_OK;
}

static pint_status set_up(pint_prediction *p, const pint_sdc_setting *setting, uint32_t halvings,
                          const pint_run_data *data, pint_sdc_problem *problem) {
    pint_grid_pencil grids[PINT_SDC_LEVELS];
    on_matrices *m = PINT_NEW(&p->arena, on_matrices, 1);
    if (!m)
        return pint_no_memory(p->error);
    PINT_TRY(pint_grid_pencils(&p->arena, p->spectrum, setting->levels, halvings, setting->imex,
                               grids, p->error));
    *m = (on_matrices){.imex = setting->imex, .error = p->error};
    *problem = (pint_sdc_problem){.evaluate = evaluate,
                                  .solve = solve,
                                  .transfer = transfer,
                                  .measure = measure,
                                  .context = m};
    const int parts = 1 + (pint_pencil_is_complex(p->spectrum) || !pint_run_data_is_real(data));
    for (int l = 0; l < setting->levels; l++) {
        m->steppers[l] = (pint_sparse_stepper){&p->arena, grids[l], .parts = parts};
        m->explicit_parts[l] = grids[l].explicit_part;
        m->steppers[l].grid.explicit_part = (pint_matrix){0};
        problem->length[l] = pint_stepper_length(&m->steppers[l]);
    }
    return take_data(p, m, data, problem);
}

pint_status pint_sdc_on_matrices(pint_prediction *p, const pint_sdc_setting *setting,
                                 const char *coarsen_space, pint_run_request run,
                                 pint_sdc_problem *problem) {
    pint_algebra g = {.error = p->error};
    pint_run_data data;
    uint32_t halvings = 0;
    PINT_TRY(pint_parse_halvings(&p->arena, p->spectrum, coarsen_space, setting->levels, &halvings,
                                 p->error));
    PINT_TRY(pint_require_halvings(coarsen_space, halvings, p->error));
    if (coarsen_space)
        pint_put_text(&p->report->input, "coarsen_space", coarsen_space);
    pint_put_text(&p->report->summary, "analysis", "whole");
    pint_put_text(&p->report->input, "initial", run.initial);
    pint_put_text(&p->report->input, "forcing", run.forcing);
    pint_status status = pint_read_run_data(&g, p->spectrum, &p->run, run, &data);
    if (status == PINT_OK)
        status = set_up(p, setting, halvings, &data, problem);
    return pint_leave(&g.arena, status);
}
