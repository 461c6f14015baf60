#include "rehearsal/sparse_flow.h"

#include "core/lapack.h"
#include "projection/basis.h"
#include "rehearsal/sparse_step.h"

#include <float.h>
#include <string.h>

typedef struct sparse_flow {
    pint_sparse_run run;
    pint_sparse_stepper *steppers[PINT_MAX_LEVELS];
    bool paired, transfers;
    double *force, *spare, *next;
} sparse_flow;

/* At a point in time, as the mass of a level times the restriction of M⁻¹f. NULL for none. */
static pint_status force_at(sparse_flow *s, int level, int64_t point, const double **force,
                            pint_error *error) {
    const pint_array all = s->run.data->forcing;
    pint_sparse_stepper *fine = s->steppers[0];
    *force = all.at ? s->force : NULL;
    if (!all.at)
        return PINT_OK;
    pint_to_numbers(all.rows, fine->parts,
                    pint_entry(all, 0, (int)pint_min(point, all.columns - 1)), s->force);
    if (level == 0 || !s->transfers)
        return PINT_OK;
    PINT_TRY(pint_shifted_solve(fine, 0, s->force, error));
    for (int l = 0; l < level; l++) {
        assert(s->steppers[l + 1]);
        const size_t n = pint_stepper_length(s->steppers[l + 1]);
        pint_matrix_times(&s->steppers[l]->grid.restriction, fine->parts, n, s->force, s->spare);
        memcpy(s->force, s->spare, n * sizeof *s->force);
    }
    pint_matrix_times(&s->steppers[level]->grid.mass, fine->parts,
                      pint_stepper_length(s->steppers[level]), s->force, s->spare);
    *force = s->spare;
    return PINT_OK;
}

/* Shifts the pair by a value that is h after its second, which is `before` after its first. */
static pint_status advance_pair(sparse_flow *s, int level, double h, double before, int64_t point,
                                double *u, pint_error *error) {
    pint_sparse_stepper *own = s->steppers[level];
    const size_t n = pint_stepper_length(own);
    const double *force = NULL;
    PINT_TRY(force_at(s, level, point, &force, error));
    if (s->run.methods[level]->form != PINT_BDF2) {
        memcpy(u, u + n, n * sizeof *u);
        return pint_sparse_step(own, s->run.methods[level], h, force, u + n, error);
    }
    const double past = h * h / (before * (before + 2 * h));
    const double weight = h * (before + h) / (before + 2 * h);
    for (size_t i = 0; i < n; i++) {
        s->next[i] = (1 + past) * u[n + i] - past * u[i];
        u[i] = u[n + i];
    }
    pint_matrix_times(&own->grid.mass, own->parts, n, s->next, u + n);
    if (force)
        cblas_daxpy((int)n, weight, force, 1, u + n, 1);
    return pint_shifted_solve(own, weight, u + n, error);
}

static pint_status step(void *context, int level, int64_t from, int64_t to, double *u,
                        pint_error *error) {
    sparse_flow *s = context;
    const double dt = s->run.dt;
    if (s->paired) {
        const double far = (double)(2 * (to - from) - 1) * dt;
        PINT_TRY(advance_pair(s, level, far, dt, 2 * to, u, error));
        return advance_pair(s, level, dt, far, 2 * to + 1, u, error);
    }
    const double *force = NULL;
    PINT_TRY(force_at(s, level, to, &force, error));
    return pint_sparse_step(s->steppers[level], s->run.methods[level], (double)(to - from) * dt,
                            force, u, error);
}

/* A pair that lacks its second value gets it by BDF2's tableau, the trapezoidal rule. */
static pint_status find_initial(sparse_flow *s, double *u, pint_error *error) {
    const pint_array given = s->run.data->initial;
    pint_sparse_stepper *fine = s->steppers[0];
    const size_t n = pint_stepper_length(fine);
    for (int j = 0; j <= s->paired; j++)
        pint_to_numbers(given.rows, fine->parts,
                        pint_entry(given, 0, (int)pint_min(j, given.columns - 1)),
                        u + (size_t)j * n);
    if (!s->paired || given.columns == 2)
        return PINT_OK;
    const double *force = NULL;
    PINT_TRY(force_at(s, 0, 1, &force, error));
    return pint_sparse_step(fine, s->run.methods[0], s->run.dt, force, u + n, error);
}

pint_status pint_sparse_flow(pint_arena *arena, const pint_spectrum *spectrum, pint_sparse_run run,
                             pint_flow *flow, pint_error *error) {
    pint_grid_pencil grids[PINT_MAX_LEVELS];
    assert(run.levels > 0);
    PINT_TRY(pint_grid_pencils(arena, spectrum, run.levels, run.halvings, true, grids, error));
    sparse_flow *s = PINT_NEW(arena, sparse_flow, 1);
    pint_sparse_stepper *steppers = PINT_NEW(arena, pint_sparse_stepper, run.levels);
    if (!s || !steppers)
        return pint_no_memory(error);
    *s = (sparse_flow){run, .paired = run.methods[0]->form == PINT_BDF2};
    *flow = (pint_flow){
        .parts = 1 + (pint_pencil_is_complex(spectrum) || !pint_run_data_is_real(run.data)),
        .fields = 1 + s->paired,
        .epsilon = DBL_EPSILON,
        .work = "steps with the full matrix",
        .step = step,
        .context = s};
    if (spectrum->pencil.weighs && !run.euclidean)
        flow->gram = spectrum->pencil.mass;
    size_t longest = 0;
    for (int l = 0; l < run.levels; l++) {
        steppers[l] = (pint_sparse_stepper){arena, grids[l], .parts = flow->parts};
        s->steppers[l] = &steppers[l];
        flow->length[l] = pint_stepper_length(&steppers[l]) * (size_t)flow->fields;
        flow->prolong[l] = grids[l].prolong;
        flow->transfers |= (grids[l].prolong.order ? 1U : 0U) << l;
        flow->restriction[l] = grids[l].restriction;
        longest = flow->length[l] > longest ? flow->length[l] : longest;
    }
    s->transfers = flow->transfers;
    s->force = PINT_NEW(arena, double, longest);
    s->spare = PINT_NEW(arena, double, longest);
    s->next = PINT_NEW(arena, double, longest);
    flow->initial[0] = PINT_NEW(arena, double, flow->length[0]);
    return arena->failed ? pint_no_memory(error) : find_initial(s, flow->initial[0], error);
}
