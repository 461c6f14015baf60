/* The user's system, in the eigenvectors of L. */
#include "core/array.h"
#include "core/dense.h"
#include "core/lapack.h"
#include "core/number_text.h"
#include "methods/averaging/problem.h"
#include "read/eigenvalue_file.h"
#include "read/memory.h"
#include "spectrum/open_changes.h"

#include <float.h>

/* A Jordan block, once rounded, has eigenvectors of a condition near 1e8. */
static const double DEFECTIVE_CONDITION = 1e6;

/* Products of C99 complex numbers test for NaN, which takes longer than the product. */
static void apply(int n, const double complex *a, const double complex *x, double complex *y) {
    for (int i = 0; i < n; i++)
        y[i] = 0;
    for (int j = 0; j < n; j++, a += n)
        for (int i = 0; i < n; i++)
            y[i] += pint_complex(creal(a[i]) * creal(x[j]) - cimag(a[i]) * cimag(x[j]),
                                 creal(a[i]) * cimag(x[j]) + cimag(a[i]) * creal(x[j]));
}

void pint_user_values(const pint_oscillator *p, const double complex *z, double complex *u) {
    if (p->written)
        apply(p->n, p->basis, z, u);
    else
        memcpy(u, z, (size_t)p->n * sizeof *z);
    for (int i = 0; p->is_real && i < p->n; i++)
        u[i] = creal(u[i]);
}

static void call_function(const pint_oscillator *p, const double complex *u,
                          double complex *force) {
    double *argument = (double *)(p->work + 2 * (ptrdiff_t)p->n);
    const int parts = p->function->is_complex ? 2 : 1;
    bool finite = !*p->stopped;
    for (int i = 0; i < p->n * parts; i++) {
        argument[i] = i % parts ? cimag(u[i / parts]) : creal(u[i / parts]);
        finite &= isfinite(argument[i]) != 0;
    }
    if (finite)
        *p->stopped = p->function->map(p->function->context, argument);
    for (ptrdiff_t i = 0; i < p->n; i++) {
        const double imaginary = parts == 2 ? argument[2 * i + 1] : 0;
        force[i] = finite && !*p->stopped ? pint_complex(argument[parts * i], imaginary) : NAN;
    }
}

static void nonlinear(const pint_oscillator *p, const double complex *z, double complex *rate) {
    double complex *u = p->work;
    double complex *force = u + p->n;
    pint_user_values(p, z, u);
    for (int i = 0; i < p->n; i++)
        force[i] = 0;
    if (p->function)
        call_function(p, u, force);
    for (const pint_term *t = p->written->terms; t < p->written->terms + p->written->term_count;
         t++) {
        double complex product = t->coefficient;
        for (int k = 0; k < t->degree; k++)
            product = p->is_real ? product * creal(u[t->from[k]]) : product * u[t->from[k]];
        force[t->to] += product;
    }
    apply(p->n, p->inverse, force, rate);
}

/* Balanced first, so that the units of the unknowns do not pass for a defect. */
static pint_status diagonalise(pint_algebra *g, const char *name, pint_array linear,
                               pint_oscillator *p) {
    const int n = p->n;
    const pint_array values = pint_array_zeros(g, n, 1);
    const pint_array one = pint_array_zeros(g, n, n);
    const pint_array vectors = {n, n, p->basis};
    double *scale = PINT_NEW(&g->arena, double, n);
    PINT_TRY(scale ? g->status : pint_no_memory(g->error));
    lapack_int first = 0;
    lapack_int last = 0;
    PINT_TRY(PINT_LAPACK(g->error, zgebal, 'S', n, linear.at, n, &first, &last, scale));
    const double rounding = 8 * n * DBL_EPSILON * pint_array_norm(linear);
    PINT_TRY(
        PINT_LAPACK(g->error, zgeev, 'N', 'V', n, linear.at, n, values.at, NULL, 1, vectors.at, n));
    const pint_array copy = pint_array_copy(g, vectors);
    double condition = 0;
    PINT_TRY(g->status);
    PINT_TRY(pint_vector_condition(n, copy.at, &condition, g->error));
    if (!(condition < DEFECTIVE_CONDITION))
        return pint_bad_data(
            g->error,
            "%s: \"linear\" is defective, or nearly: its eigenvectors have condition %s. Move the "
            "coupling that makes it so, as in x' = v of a free mass, into \"terms\"",
            name, pint_rounded(condition, 2).text);
    for (int j = 0; j < n; j++) {
        p->omega[j] = fabs(cimag(values.at[j])) > rounding ? -cimag(values.at[j]) : 0;
        p->decay[j] = fabs(creal(values.at[j])) > rounding ? -creal(values.at[j]) : 0;
        *pint_entry(one, j, j) = 1;
        for (int i = 0; i < n; i++)
            *pint_entry(vectors, i, j) *= scale[i];
        cblas_zdscal(n, 1 / cblas_dznrm2(n, pint_entry(vectors, 0, j), 1),
                     pint_entry(vectors, 0, j), 1);
    }
    const pint_array inverse = pint_array_solve(g, vectors, one);
    PINT_TRY(g->status);
    memcpy(p->inverse, inverse.at, (size_t)n * (size_t)n * sizeof *inverse.at);
    apply(n, p->inverse, p->written->initial, p->initial);
    return PINT_OK;
}

static pint_status adopt_function(pint_arena *arena, const char *name, const pint_run *run,
                                  pint_oscillator *p, pint_error *error) {
    pint_data *function = PINT_NEW(arena, pint_data, 1);
    PINT_TRY(function ? pint_adopt(function, sizeof *function, pint_find_data(run, name), error)
                      : pint_no_memory(error));
    if (!function->map || function->rows != (size_t)p->n || (!p->is_real && !function->is_complex))
        return pint_bad_usage(error, "--nonlinearity: '%.80s' must be a %sfunction of %d unknowns",
                              name, p->is_real ? "" : "complex ", p->n);
    p->function = function;
    p->is_real = !function->is_complex;
    p->evaluation_work += 500;
    return PINT_OK;
}

static pint_status open_system(pint_arena *arena, pint_algebra *g, const pint_averaging_options *o,
                               const pint_written_system *s, pint_reading how, pint_oscillator *p) {
    const int n = s->order;
    *p = (pint_oscillator){.n = n,
                           .omega = PINT_NEW(arena, double, n),
                           .decay = PINT_NEW(arena, double, n),
                           .initial = pint_dense_new(arena, n, 1),
                           .nonlinear = nonlinear,
                           .refinement = 1,
                           .watched = -1,
                           .basis = pint_dense_new(arena, n, n),
                           .work = pint_dense_new(arena, n, 3),
                           .evaluation_work = 40 + 2.0 * n * n,
                           .written = s,
                           .inverse = pint_dense_new(arena, n, n),
                           .stopped = PINT_NEW(arena, bool, 1)};
    if (arena->failed)
        return pint_no_memory(g->error);
    if (!s->has_terms && !o->nonlinearity)
        return pint_bad_data(g->error, "%s: the system has no \"terms\"; add them", o->system);
    pint_matrix given;
    PINT_TRY(pint_linear_part(arena, o->system, s, how, &given, &p->linear_path, g->error));
    const pint_array linear = pint_matrix_dense(g, &given);
    PINT_TRY(g->status);
    p->is_real = pint_array_is_real(linear) && pint_array_is_real((pint_array){n, 1, s->initial});
    for (size_t i = 0; i < s->term_count; i++) {
        p->is_real &= cimag(s->terms[i].coefficient) == 0;
        p->evaluation_work += 1 + s->terms[i].degree;
    }
    if (o->nonlinearity)
        PINT_TRY(adopt_function(arena, o->nonlinearity, how.run, p, g->error));
    return diagonalise(g, o->system, linear, p);
}

pint_status pint_problem_open(pint_arena *arena, const pint_averaging_options *o,
                              const pint_spectrum_source *source, const pint_run *run,
                              pint_oscillator *problem, pint_error *error) {
    if (!o->system == !o->problem || (o->nonlinearity && !o->system))
        return pint_bad_usage(error, "give either your own --system, or a --problem: decay, "
                                     "oscillation:R, three-scale, spring or shallow-water:BURGER");
    if (o->problem)
        return pint_oscillator_open(arena, o->problem, problem, error);
    pint_written_system *written = PINT_NEW(arena, pint_written_system, 1);
    pint_file file;
    pint_status status = pint_fetch_text(run, o->system, &file, error);
    if (status == PINT_OK)
        status = written ? pint_parse_system(arena, &file, written, error) : pint_no_memory(error);
    pint_file_free(&file);
    PINT_TRY(status);
    pint_reading how = {.run = run};
    if (source)
        PINT_TRY(pint_reading_of(source, run, &how, error));
    pint_algebra g = {.error = error};
    return pint_leave(&g.arena, open_system(arena, &g, o, written, how, problem));
}
