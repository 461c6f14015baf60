#include "rehearsal/nonlinear_flow.h"

#include "core/lapack.h"
#include "core/number_text.h"
#include "projection/basis.h"
#include "rehearsal/newton.h"

#include <float.h>

/* A state this large has diverged, and is no longer handed to a step. */
static const double DIVERGED = 1e100;

typedef struct nonlinear_flow {
    const pint_spectrum *spectrum;
    const pint_flow *flow;
    pint_schedule clock;
    pint_newton newton;
    double complex *state;
} nonlinear_flow;

static pint_status fail(int level, double start, double end, const char *how, pint_error *error) {
    return pint_fail(error, PINT_FAILED, "the step of level %d from t = %s to %s %s", level,
                     pint_rounded(start, 6).text, pint_rounded(end, 6).text, how);
}

static pint_status step(void *context, int level, int64_t from, int64_t to, double *u,
                        pint_error *error) {
    nonlinear_flow *s = context;
    const pint_given_levels *given = &s->spectrum->given;
    const int length = (int)s->flow->length[level];
    const double start = pint_time_at(&s->clock, from);
    const double end = pint_time_at(&s->clock, to);
    const double h = s->clock.times ? end - start : (double)(to - from) * s->clock.dt;
    if (!(cblas_dasum(length, u, 1) < DIVERGED)) {
        u[0] = INFINITY;
        return PINT_OK;
    }
    if (given->functions) {
        const pint_data *f = &given->functions[pint_min(level, given->function_count - 1)];
        if (f->step(f->context, level, start, h, u))
            return pint_fail(error, PINT_CANCELLED, "%s asked to stop", f->name);
        return isfinite(cblas_dasum(length, u, 1))
                   ? PINT_OK
                   : fail(level, start, end, "failed, or returned NaN or infinity", error);
    }
    const int n = s->newton.system->order;
    pint_from_numbers(n, s->flow->parts, u, s->state);
    const pint_status status =
        pint_newton_step(&s->newton, &s->flow->methods[level]->tableau, h, s->state, error);
    pint_to_numbers(n, s->flow->parts, s->state, u);
    return status == PINT_FAILED
               ? fail(level, start, end, "failed, as Newton's method did not converge", error)
               : status;
}

static pint_status open_system(pint_arena *arena, nonlinear_flow *s, pint_flow *flow,
                               pint_error *error) {
    const pint_written_system *system = s->spectrum->changes.system;
    bool real = flow->parts == 1 && !s->spectrum->matrix.im;
    for (size_t i = 0; i < system->term_count; i++)
        real &= cimag(system->terms[i].coefficient) == 0;
    flow->parts = 2 - real;
    flow->work = "steps";
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        flow->length[l] = (size_t)system->order * (size_t)flow->parts;
    s->newton = (pint_newton){system, &s->spectrum->matrix, .arena = arena};
    s->state = pint_dense_new(arena, system->order, 1);
    return pint_newton_open(&s->newton, error);
}

static pint_status add_transfer(const pint_given_levels *given, int l, pint_flow *flow,
                                pint_error *error) {
    const pint_data *fine = &given->functions[pint_min(l, given->function_count - 1)];
    const pint_data *coarse = &given->functions[pint_min(l + 1, given->function_count - 1)];
    const int sizes[] = {(int)fine->rows, (int)coarse->rows};
    if (l < given->transfer_count) {
        flow->prolong[l] = given->prolong[l];
        flow->restriction[l] = given->restriction[l];
        flow->transfers |= 1U << l;
    }
    const pint_matrix *p = &flow->prolong[l];
    const pint_matrix *r = &flow->restriction[l];
    if (p->order ? p->order == sizes[0] && p->width == sizes[1] && r->order == sizes[1] &&
                       r->width == sizes[0] && (flow->parts == 2 || !(p->im || r->im))
                 : sizes[0] == sizes[1])
        return PINT_OK;
    return pint_bad_data(error,
                         "--step: level %d has %d unknowns and level %d has %d; give --prolong and "
                         "--restrict of those sizes",
                         l, sizes[0], l + 1, sizes[1]);
}

static pint_status open_functions(pint_arena *arena, const pint_given_levels *given,
                                  pint_flow *flow, pint_error *error) {
    flow->parts = 1 + (given->functions->is_complex != 0);
    flow->work = "calls of your step";
    flow->methods = NULL;
    for (int l = 0; l < PINT_MAX_LEVELS; l++) {
        const pint_data *f = &given->functions[pint_min(l, given->function_count - 1)];
        flow->length[l] = f->rows * (size_t)flow->parts;
        flow->epsilon = fmax(flow->epsilon, f->epsilon);
        if (l + 1 < PINT_MAX_LEVELS)
            PINT_TRY(add_transfer(given, l, flow, error));
        if (l == 0 || l >= given->function_count || !f->real)
            continue;
        double *own = flow->initial[l] = PINT_NEW(arena, double, flow->length[l]);
        for (size_t i = 0; own && i < f->rows; i++)
            pint_put_value(own, flow->parts == 2, (int64_t)i,
                           pint_complex(f->real[i], f->imag ? f->imag[i] : 0));
    }
    return PINT_OK;
}

pint_status pint_nonlinear_flow(pint_arena *arena, const pint_spectrum *spectrum,
                                pint_nonlinear_run run, pint_flow *flow, pint_error *error) {
    nonlinear_flow *s = PINT_NEW(arena, nonlinear_flow, 1);
    if (!s)
        return pint_no_memory(error);
    *s = (nonlinear_flow){spectrum, flow, .clock = run.clock};
    const bool real = pint_array_is_real(run.initial);
    *flow = (pint_flow){.parts = 2 - real,
                        .fields = 1,
                        .gram = run.euclidean ? (pint_matrix){0} : spectrum->mass,
                        .epsilon = DBL_EPSILON,
                        .methods = run.methods,
                        .step = step,
                        .context = s};
    PINT_TRY(spectrum->changes.system ? open_system(arena, s, flow, error)
                                      : open_functions(arena, &spectrum->given, flow, error));
    if (flow->parts == 1 && (!real || flow->gram.im))
        return pint_bad_data(error, "--step: the initial value or the mass is complex, but the "
                                    "step is real");
    flow->initial[0] = PINT_NEW(arena, double, flow->length[0]);
    if (arena->failed)
        return pint_no_memory(error);
    pint_to_numbers(run.initial.rows, flow->parts, run.initial.at, flow->initial[0]);
    return PINT_OK;
}
