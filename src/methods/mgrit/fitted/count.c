/* The iterations of a design. */
#include "core/lapack.h"
#include "core/random.h"
#include "methods/mgrit/fitted/design.h"
#include "methods/mgrit/tune/by_solver.h"
#include "read/memory.h"
#include "spectrum/step_files.h"

#include <pintbound/mgrit.h>
#include <string.h>

/* Unknowns of a matrix whose count is proven within the minute, and values that a cycle is run on.
 */
enum { MOST_PROVEN = 200, MOST_VALUES = 1 << 26 };
/* A random error has only a small share in the worst direction. */
static const double MARGIN = 0.03;

pint_status pint_build_fit(const pint_step_family *family, pint_fit *fit) {
    if (fit->step)
        return PINT_OK;
    fit->step = PINT_NEW(&family->p->arena, pint_fitted_step, 1);
    return fit->step ? family->build(family, fit) : pint_no_memory(family->p->error);
}

static pint_mgrit_options options_of(pint_arena *arena, const pint_space *space,
                                     const pint_hierarchy *h) {
    pint_record setting = {.arena = arena};
    pint_hierarchy_record(h, &setting);
    pint_mgrit_options o = {sizeof o, h->steps[0], .tol = space->tol,
                            .levels = pint_text(arena, "%d", h->levels),
                            .cycle = h->f_cycle ? "F" : "V"};
    if (arena->failed)
        return o;
    o.coarsen = pint_find_cell(&setting, "coarsen")->text;
    o.relax = pint_find_cell(&setting, "relax")->text;
    o.weight = pint_find_cell(&setting, "weight")->text;
    return o;
}

static pint_status count_on_sample(const pint_space *space, const pint_fitted_design *d,
                                   double stretch, double *iterations) {
    const pint_step_family *f = d->family;
    const size_t levels = (size_t)d->candidate.hierarchy.levels;
    const size_t count = (size_t)f->sample_count;
    pint_arena arena = {0};
    double *re = PINT_NEW(&arena, double, 2 * count * levels);
    for (size_t k = 0; re && k < count * levels; k++) {
        const double complex z = stretch * f->z[k / levels];
        const pint_fit *fit = d->fits[k % levels];
        double complex value = fit ? fit->on_sample[k / levels] : pint_fine_step_at(f->p, z);
        if (fit && f->scales && stretch != 1)
            value = pint_polynomial_at(fit->step, z);
        re[k] = creal(value);
        re[count * levels + k] = cimag(value);
    }
    const pint_mgrit_options o = options_of(&arena, space, &d->candidate.hierarchy);
    pint_spectrum *modes = NULL;
    pint_report *report = NULL;
    pint_status status = arena.failed
                             ? pint_no_memory(f->p->error)
                             : pint_spectrum_from_steppers(count, levels, re, re + count * levels,
                                                           &modes, f->p->error);
    if (status == PINT_OK)
        status = pint_mgrit(modes, &o, space->run, &report, f->p->error);
    *iterations =
        status == PINT_OK ? pint_report_number(report, PINT_SUMMARY, "iterations") : INFINITY;
    pint_report_free(report);
    pint_spectrum_free(modes);
    return pint_leave(&arena, status == PINT_BAD_DATA ? PINT_OK : status);
}

/* The errors of every level, and below the finest their right-hand sides. */
typedef struct cycle {
    const pint_hierarchy *h;
    pint_matrix steps[PINT_MAX_LEVELS];
    size_t n;
    double *u[PINT_MAX_LEVELS], *right[PINT_MAX_LEVELS], *spare;
} cycle;

static void step_to(const cycle *c, int l, int64_t i, double *to) {
    pint_matrix_times(&c->steps[l], 1, c->n, c->u[l] + (size_t)(i - 1) * c->n, to);
    if (l)
        cblas_daxpy((int)c->n, 1, c->right[l] + (size_t)i * c->n, 1, to, 1);
}

static void f_sweep(const cycle *c, int l) {
    for (int64_t i = 1; i <= c->h->steps[l]; i++)
        if (l + 1 == c->h->levels || i % c->h->factor[l])
            step_to(c, l, i, c->u[l] + (size_t)i * c->n);
}

static void go_down(const cycle *c, int l) {
    const size_t span = (size_t)c->h->factor[l] * c->n;
    for (int k = 0; k <= c->h->relax[l].sweeps; k++) {
        f_sweep(c, l);
        for (int64_t j = c->h->steps[l + 1]; j > 0; j--) {
            double *own = c->u[l] + (size_t)j * span;
            double *residual = c->right[l + 1] + (size_t)j * c->n;
            step_to(c, l, j * c->h->factor[l], residual);
            cblas_daxpy((int)c->n, -1, own, 1, residual, 1);
            if (k < c->h->relax[l].sweeps)
                cblas_daxpy((int)c->n, c->h->relax[l].weight, residual, 1, own, 1);
        }
    }
    memset(c->u[l + 1], 0, (size_t)(c->h->steps[l + 1] + 1) * c->n * sizeof(double));
}

/* Returns the size of the error at the C-points. An F-cycle is taken to be no worse. */
static double v_cycle(const cycle *c) {
    double square = 0;
    for (int l = 0; l + 1 < c->h->levels; l++)
        go_down(c, l);
    for (int l = c->h->levels - 1; l > 0; l--) {
        f_sweep(c, l);
        for (size_t j = 1; j <= (size_t)c->h->steps[l]; j++) {
            double *own = c->u[l - 1] + j * (size_t)c->h->factor[l - 1] * c->n;
            cblas_daxpy((int)c->n, 1, c->u[l] + j * c->n, 1, own, 1);
            square += l == 1 ? cblas_ddot((int)c->n, own, 1, own, 1) : 0;
        }
    }
    return sqrt(square);
}

static pint_status open_cycle(pint_arena *arena, const pint_space *space, pint_fitted_design *d,
                              double stretch, cycle *c) {
    pint_prediction *p = d->family->p;
    pint_matrix z;
    PINT_TRY(pint_step_matrix(arena, space->problem, p->timing.methods[0], stretch * space->dt,
                              space->run, c->steps, p->error));
    PINT_TRY(pint_operator_matrix(arena, space->problem, stretch * space->dt, &z, p->error));
    c->n = (size_t)z.order;
    if (z.im || (double)c->n * (double)c->h->steps[0] > MOST_VALUES)
        return pint_bad_usage(p->error, "fitting to a matrix that is not normal needs a real one, "
                                        "and at most 2^26 unknowns times steps");
    for (int l = 0; l < c->h->levels; l++) {
        c->u[l] = PINT_NEW(arena, double, (size_t)(c->h->steps[l] + 1) * c->n);
        if (l == 0)
            continue;
        c->right[l] = PINT_NEW(arena, double, (size_t)(c->h->steps[l] + 1) * c->n);
        PINT_TRY(pint_build_fit(d->family, d->fits[l]));
        pint_fitted_step step = *d->fits[l]->step;
        if (!step.a.order)
            PINT_TRY(pint_polynomial_matrices(arena, &z, &step, p->error));
        c->steps[l] = step.a;
    }
    return arena->failed ? pint_no_memory(p->error) : PINT_OK;
}

static pint_status count_by_running(const pint_space *space, pint_fitted_design *d, double stretch,
                                    int most, double *iterations) {
    pint_arena arena = {0};
    cycle c = {.h = &d->candidate.hierarchy};
    const pint_status status = open_cycle(&arena, space, d, stretch, &c);
    double square = 0;
    *iterations = INFINITY;
    /* Half of it is smooth in time, as the worst error is. */
    for (size_t k = c.n; status == PINT_OK && k < (size_t)(c.h->steps[0] + 1) * c.n; k++) {
        c.u[0][k] = pint_random(0, (int64_t)k) + pint_random(1, (int64_t)(k % c.n));
        square += (int64_t)(k / c.n) % c.h->factor[0] ? 0 : c.u[0][k] * c.u[0][k];
    }
    double size = 1;
    double factor = 0; /* a guess at the norm, whose powers are all that a large block can prove */
    for (int k = 1; status == PINT_OK && k <= most && size < 1e6 && isinf(*iterations); k++) {
        size = v_cycle(&c) / sqrt(square);
        if (k == 1 && c.n <= MOST_PROVEN && c.n > 32)
            factor = fmin(0.3, 2 * sqrt((double)c.n) * size);
        *iterations =
            size <= MARGIN * space->tol && pow(factor, k) <= space->tol ? (double)k : INFINITY;
        d->candidate.rate = pow(size, 1.0 / k);
    }
    return pint_leave(&arena, status);
}

static bool has_sharp_modes(const pint_space *space, const pint_step_family *family) {
    return family->sample_count &&
           (space->problem->range_factor <= 1 || !space->problem->matrix.order);
}

pint_status pint_count_quickly(const pint_space *space, pint_fitted_design *design, double stretch,
                               int most, double *iterations) {
    PINT_TRY(has_sharp_modes(space, design->family)
                 ? count_on_sample(space, design, stretch, iterations)
                 : count_by_running(space, design, stretch, most, iterations));
    *iterations = *iterations <= most ? *iterations : INFINITY;
    return PINT_OK;
}

/* As a user would give them, with the matrices in `run`. */
static pint_status name_steps(pint_arena *arena, const pint_fitted_design *d, pint_run *run,
                              const char **method) {
    pint_prediction *p = d->family->p;
    pint_data *data = PINT_NEW(arena, pint_data, 2 * PINT_MAX_LEVELS);
    *method = pint_or_empty(pint_report_text(p->report, PINT_INPUT, "method"));
    for (int l = 1; data && l < d->candidate.hierarchy.levels; l++) {
        const pint_fitted_step *step = d->fits[l]->step;
        const char *name =
            step->name ? step->name : pint_text(arena, "the stencil of level %d.mtx", l);
        *method = pint_text(arena, "%s,%s", *method, name);
        for (int k = 0; !step->name && k < 2 && (k ? step->q : step->a).order; k++) {
            *data = pint_data_of_matrix(arena, k ? pint_solve_name(arena, name) : name,
                                        k ? &step->q : &step->a);
            PINT_TRY(pint_add_data(arena, run, data++, p->error));
        }
    }
    return arena->failed ? pint_no_memory(p->error) : PINT_OK;
}

static bool says(const pint_report *report, const char *key, const char *text) {
    return strcmp(pint_or_empty(pint_report_text(report, PINT_SUMMARY, key)), text) == 0;
}

static pint_status count_as_solver(const pint_space *space, pint_forecast_options o,
                                   const pint_mgrit_options *own, const pint_run *run,
                                   pint_fitted_design *d) {
    pint_candidate *c = &d->candidate;
    pint_report *report = NULL;
    o.method = own->method;
    o.dt = own->dt;
    o.t_end = 0;
    o.coarsen = own->coarsen;
    o.levels = own->levels;
    o.relax = own->relax;
    o.weight = own->weight;
    o.cycle = own->cycle;
    o.min_coarse = space->solver->coarsens_itself;
    PINT_TRY(pint_forecast(space->problem, &o, run, &report, d->family->p->error));
    c->iterations = says(report, "verdict", "converges")
                        ? pint_report_number(report, PINT_SUMMARY, "iterations")
                        : INFINITY;
    c->ending = (pint_ending){c->iterations, pint_report_number(report, 0, "residual"), NAN,
                              .estimate = !says(report, "standing", "proven"), .last_change = NAN};
    c->time =
        pint_time_by_solver(space, &o, c, c->steppers->machine.processors, c->iterations, NULL);
    pint_report_free(report);
    return PINT_OK;
}

static pint_status count_whole(pint_arena *arena, const pint_space *space,
                               const pint_forecast_options *solver, pint_fitted_design *d) {
    pint_candidate *c = &d->candidate;
    pint_mgrit_options o = options_of(arena, space, &c->hierarchy);
    pint_run run = *space->run;
    pint_report *report = NULL;
    o.dt = space->problem->scaled ? 0 : space->dt;
    PINT_TRY(name_steps(arena, d, &run, &o.method));
    PINT_TRY(pint_mgrit(space->problem, &o, &run, &report, d->family->p->error));
    c->factor = pint_report_number(report, PINT_SUMMARY, "factor");
    c->iterations = says(report, "verdict", "converges")
                        ? pint_report_number(report, PINT_SUMMARY, "iterations")
                        : INFINITY;
    c->count = (pint_count){pint_report_number(report, PINT_SUMMARY, "least_iterations"),
                            c->iterations, .proven = says(report, "standing", "proven")};
    const double by_factor = pint_iterations_to(space->tol, c->factor);
    if (!c->count.proven && by_factor <= 2 * c->iterations && !space->problem->estimate) {
        c->iterations = by_factor;
        c->count = (pint_count){c->count.least, by_factor, true, .end = PINT_OUT_OF_WORK};
    }
    c->time = pint_fitted_time(space, d, c->iterations);
    pint_report_free(report);
    return solver && isfinite(c->time) ? count_as_solver(space, *solver, &o, &run, d) : PINT_OK;
}

pint_status pint_count_design(const pint_space *space, const pint_forecast_options *solver,
                              pint_fitted_design *d) {
    const pint_spectrum *s = space->problem;
    pint_candidate *c = &d->candidate;
    for (int l = 1; l < c->hierarchy.levels; l++)
        PINT_TRY(pint_build_fit(d->family, d->fits[l]));
    const bool whole = !has_sharp_modes(space, d->family);
    const int64_t unknowns = s->pencil.matrix.order ? s->pencil.matrix.order : s->count;
    if (whole ? unknowns <= MOST_PROVEN : s->kind != PINT_REGION && s->count <= 1 << 21) {
        pint_arena arena = {0};
        return pint_leave(&arena, count_whole(&arena, space, solver, d));
    }
    c->factor = whole ? c->rate : NAN;
    c->count = (pint_count){.iterations = c->iterations};
    c->ending = (pint_ending){c->iterations, NAN, NAN, .estimate = true, .last_change = NAN};
    if (solver)
        c->time = INFINITY;
    return PINT_OK;
}
