#include "validate/burgers.h"

#include "validate/timeline.h"

enum { MOST_NEWTON_STEPS = 200 };

pint_status pint_become_burgers(pint_system *system, const pint_spectrum *spectrum,
                                double complex *initial, pint_error *error) {
    pint_model model = spectrum->model;
    if (!spectrum->source.model || model.equation != PINT_ADVECTION_DIFFUSION ||
        model.boundary != PINT_PERIODIC || model.dim != 1 || model.speed == 0)
        return pint_bad_usage(error, "--burgers needs a periodic --model advection-diffusion in "
                                     "one dimension, with a speed");
    model.nu[0] = 0;
    system->speed = model.speed;
    for (int i = 0; i < system->n; i++)
        initial[i] = model.speed * (1 + sin(2 * PINT_PI * i / system->n) / 4);
    return pint_model_matrix(system->arena, &model, &system->convection, error);
}

void pint_add_rate(const pint_system *system, double weight, const double complex *u,
                   double complex *to) {
    const pint_matrix *const parts[] = {&system->l, &system->convection};
    for (int part = 0; part < 2; part++)
        for (int i = 0; i < parts[part]->order; i++)
            for (int k = parts[part]->start[i]; k < parts[part]->start[i + 1]; k++) {
                const double complex value = u[parts[part]->column[k]];
                const double complex excess = value - system->speed;
                to[i] += weight * pint_matrix_value(parts[part], k) *
                         (part ? excess * excess / (2 * system->speed) : value);
            }
}

void pint_theta_residual(const pint_system *system, double theta, double dt,
                         const double complex *before, const double complex *now,
                         double complex *to) {
    for (int k = 0; k < system->n; k++)
        to[k] = before[k] - now[k];
    pint_add_rate(system, dt * theta, now, to);
    pint_add_rate(system, dt * (1 - theta), before, to);
}

static void combine_stages(const pint_step_operator *s, int row, const double complex *from,
                           const double complex *rates, double complex *to) {
    pint_copy(s->system->n, from, to);
    for (int j = 0; j < s->tableau->stages; j++)
        pint_add(s->system->n, s->dt * (double)s->tableau->a[row][j], rates + j * s->system->n, to);
}

/* Newton's method, with the Jacobian kept at u = speed. */
void pint_burgers_step(const pint_step_operator *s, const double complex *from,
                       double complex *to) {
    const int n = s->system->n;
    const int unknowns = n * s->tableau->stages;
    double complex *rates = s->work;
    double complex *change = rates + unknowns;
    double complex *stage = change + unknowns;
    for (int k = 0; k < unknowns; k++)
        rates[k] = 0;
    double size = INFINITY;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        for (int i = 0; i < s->tableau->stages; i++) {
            combine_stages(s, i, from, rates, stage);
            for (int k = i * n; k < (i + 1) * n; k++)
                change[k] = -rates[k];
            pint_add_rate(s->system, 1, stage, change + i * n);
        }
        pint_solve(s->stages, change);
        pint_add(unknowns, 1, change, rates);
        const double before = size;
        size = 0;
        for (int k = 0; k < unknowns; k++)
            size += pint_abs2(s->dt * change[k] / s->system->speed) / unknowns;
        if (size < 1e-32 || (size < 1e-24 && size >= before))
            break;
    }
    combine_stages(s, s->tableau->stages, from, rates, to);
    if (!(size < 1e-24))
        to[0] = NAN;
}

pint_status pint_linearise_burgers(const pint_system *system, const double complex *state,
                                   pint_system *linear, pint_error *error) {
    const pint_matrix *const parts[] = {&system->l, &system->convection};
    pint_grid entries;
    *linear = (pint_system){.arena = system->arena,
                            .n = system->n,
                            .mass = system->mass,
                            .weight = system->weight,
                            .klu = system->klu};
    PINT_TRY(
        pint_entries_begin(system->arena, "the Jacobian", (size_t)system->n,
                           (size_t)parts[0]->start[system->n] + (size_t)parts[1]->start[system->n],
                           false, &entries, error));
    for (int part = 0; part < 2; part++)
        for (int i = 0; i < system->n; i++)
            for (int k = parts[part]->start[i]; k < parts[part]->start[i + 1]; k++)
                pint_entries_add(
                    &entries, i, parts[part]->column[k],
                    parts[part]->re[k] *
                        (part ? creal(state[parts[part]->column[k]]) / system->speed - 1 : 1));
    return pint_matrix_from_grid(system->arena, &entries, &linear->l, error);
}
