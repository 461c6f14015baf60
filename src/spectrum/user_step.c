#include "spectrum/user_step.h"

#include "core/host.h"
#include "core/lapack.h"
#include "core/names.h"
#include "core/number_text.h"
#include "core/random.h"
#include "read/eigenvalue_file.h"
#include "read/memory.h"
#include "spectrum/blocks.h"

#include <float.h>

/* An iterative solve inside a step may leave this much of the vector, or of its change. */
static const double MOST_NOISE = 1e-4;
static const double MOST_NOISE_IN_CHANGE = 1e-2;

/* The rounding of the offset must vanish beside the image of a unit vector. */
static const double OVER_OFFSET = 0x1p16;

/* A threshold, as of a temperature in kelvin, shows only on states that are as large. */
static const double LARGE_AMPLITUDE = 0x1p12;

static pint_status read_about(pint_spectrum *s, const pint_run *run, pint_error *error) {
    pint_grid grid;
    PINT_TRY(pint_read_values(&s->arena, s->source.about, &s->source, run, PINT_NO, &grid, error));
    for (int i = 0; i < s->given.function_count; i++) {
        if (grid.count != s->given.functions[i].rows)
            return pint_bad_data(
                error, "--about: %s has %zu values, but %s has %zu unknowns; give one for each",
                grid.name, grid.count, s->given.functions[i].name, s->given.functions[i].rows);
        if (grid.im && !s->given.functions[i].is_complex)
            return pint_bad_data(error, "--about: %s is complex, but the step is real", grid.name);
    }
    s->given.about = PINT_NEW(&s->arena, double complex, grid.count);
    for (size_t i = 0; s->given.about && i < grid.count; i++)
        s->given.about[i] = pint_complex(grid.re[i], grid.im ? grid.im[i] : 0);
    return PINT_OK;
}

pint_status pint_open_user_steps(pint_spectrum *s, const pint_run *run, pint_error *error) {
    const pint_strings names = pint_split(&s->arena, s->source.step, ',');
    pint_data *functions = s->given.functions = PINT_NEW(&s->arena, pint_data, names.count);
    if (s->arena.failed)
        return pint_no_memory(error);
    if (names.count > PINT_MAX_LEVELS)
        return pint_bad_usage(error, "--step lists more than %d levels", PINT_MAX_LEVELS);
    for (size_t i = 0; i < names.count; i++) {
        PINT_TRY(pint_adopt(&functions[i], sizeof *functions, pint_find_data(run, names.items[i]),
                            error));
        if (!functions[i].step)
            return pint_bad_usage(error, "--step: '%.80s' is no function that takes a step",
                                  names.items[i]);
        if (functions[i].rows < 1 || functions[i].rows > PINT_MAX_SPARSE_ORDER)
            return pint_bad_usage(error, "--step: give the number of unknowns, from 1 to %d",
                                  PINT_MAX_SPARSE_ORDER);
        if (!functions[i].is_complex != !functions->is_complex)
            return pint_bad_usage(error, "--step: all levels must be real, or all complex");
        functions[i].name = names.items[i];
    }
    s->given.function_count = (int)names.count;
    return s->source.about ? read_about(s, run, error) : PINT_OK;
}

/* y = f(base + weight·x), where either vector may be NULL. */
static pint_status call(pint_step_caller *c, const pint_user_step *s, double t,
                        const double complex *base, double weight, const double complex *x,
                        double complex *y) {
    const pint_data *f = s->function;
    PINT_TRY(pint_report_progress(c->run, c->done, c->error));
    for (int i = 0; i < s->order; i++)
        pint_put_value(s->argument, f->is_complex != 0, i,
                       (base ? base[i] : 0) + (x ? weight * x[i] : 0));
    c->calls++;
    if (f->step(f->context, s->level, t, s->dt, s->argument))
        return pint_fail(c->error, PINT_CANCELLED, "%s asked to stop", f->name);
    for (int i = 0; i < s->order; i++) {
        y[i] = pint_value_at(s->argument, f->is_complex != 0, i);
        c->nonlinear = !isfinite(creal(y[i])) || !isfinite(cimag(y[i]));
        if (c->nonlinear)
            return pint_bad_data(
                c->error,
                "%s returned NaN or infinity in unknown %d, counted from 0, with dt = %s on level "
                "%d%s",
                f->name, i, pint_rounded(s->dt, 6).text, s->level,
                base ? "" : "; if it is nonlinear, give its initial value as initial=u0");
    }
    return PINT_OK;
}

static double largest_of(int n, const double complex *x) { return cabs(x[cblas_izamax(n, x, 1)]); }

/* About a state, by central differences. */
pint_status pint_user_step_apply(pint_step_caller *c, const pint_user_step *s,
                                 const double complex *x, double complex *y) {
    const double complex *about = c->given->about;
    const double weight = ldexp(s->amplitude, -ilogb(DBL_MIN + largest_of(s->order, x)));
    PINT_TRY(call(c, s, 0, about, weight, x, y));
    if (about)
        PINT_TRY(call(c, s, 0, about, -weight, x, s->scratch));
    for (int i = 0; i < s->order; i++)
        y[i] = about ? (y[i] - s->scratch[i]) / (2 * weight) : (y[i] - s->offset[i]) / weight;
    return PINT_OK;
}

/* About a state, f(u) is near f(about) + Φ·(u − about). */
pint_status pint_user_step_offset(pint_step_caller *c, const pint_user_step *s, double t,
                                  double complex *offset) {
    const double complex *about = c->given->about;
    if (about)
        PINT_TRY(pint_user_step_apply(c, s, about, offset));
    PINT_TRY(call(c, s, t, about, 0, NULL, s->scratch));
    for (int i = 0; i < s->order; i++)
        offset[i] = s->scratch[i] - (about ? offset[i] : 0);
    return PINT_OK;
}

/* Weighs `got`, which it overwrites, against what a linear step would make of x. */
static bool is_noise(pint_step_caller *c, int n, const double complex *x,
                     const double complex *expected, double complex *got) {
    double defect = 0;
    for (int i = 0; i < n; i++) {
        defect = hypot(defect, cabs(got[i] - expected[i]));
        got[i] -= x[i];
    }
    const double size = fmax(cblas_dznrm2(n, x, 1), cblas_dznrm2(n, expected, 1));
    c->noise = fmax(c->noise, defect / size);
    return defect <= fmax(1e-13 * size,
                          fmin(MOST_NOISE * size, MOST_NOISE_IN_CHANGE * cblas_dznrm2(n, got, 1)));
}

static pint_status not_linear(pint_step_caller *c, const pint_user_step *s, const char *where) {
    c->nonlinear = true;
    return pint_bad_data(
        c->error,
        "%s is not linear: on level %d it misses superposition by %s of the vector%s. Give its "
        "initial value as initial=u0, or a state to linearise at as about=u; or, if it solves "
        "iteratively, tighten that tolerance",
        s->function->name, s->level, pint_rounded(c->noise, 2).text, where);
}

/* Sums show a limiter, and a weak power grows with the amplitude, as noise does not. */
static pint_status test_linearity(pint_step_caller *c, const pint_user_step *s, pint_algebra *g) {
    const int n = s->order;
    const pint_array all = pint_array_zeros(g, n, 3);
    PINT_TRY(g->status);
    double complex *x = s->probe;
    double complex *fx = s->image;
    double complex *y = pint_entry(all, 0, 0);
    double complex *fy = pint_entry(all, 0, 1);
    double complex *got = pint_entry(all, 0, 2);

    const double complex weight = s->function->is_complex ? -0.5 + I : -1.25;
    for (int i = 0; i < n; i++) {
        x[i] = pint_random(0, i);
        y[i] = pint_random(0, n + i);
    }
    PINT_TRY(pint_user_step_apply(c, s, x, fx));
    PINT_TRY(pint_user_step_apply(c, s, y, fy));
    for (int i = 0; i < n; i++) {
        y[i] = weight * y[i] - 0.75 * x[i];
        fy[i] = weight * fy[i] - 0.75 * fx[i];
    }
    PINT_TRY(pint_user_step_apply(c, s, y, got));
    bool linear = is_noise(c, n, y, fy, got);
    pint_user_step other = *s;
    other.amplitude *= c->given->about ? -0.25 : -64;
    if (linear)
        PINT_TRY(pint_user_step_apply(c, &other, x, got));
    const double noise = c->noise;
    linear = linear && is_noise(c, n, x, fx, got) &&
             (c->given->about || c->noise < fmax(1e-9, 16 * noise));
    other.amplitude = LARGE_AMPLITUDE;
    if (linear && !c->given->about && s->amplitude < LARGE_AMPLITUDE) {
        PINT_TRY(pint_user_step_apply(c, &other, x, got));
        linear = is_noise(c, n, x, fx, got);
    }
    if (!linear && c->given->about)
        return pint_bad_data(c->error,
                             "%s has no derivative at --about on level %d, or is too noisy to show "
                             "one; tighten the tolerances of its solves, or choose another state",
                             s->function->name, s->level);
    return linear ? PINT_OK : not_linear(c, s, "");
}

pint_status pint_user_step_test_time(pint_step_caller *c, const pint_user_step *s, double t,
                                     const double complex *offset) {
    const int n = s->order;
    const double amplitude = fmax(s->amplitude, OVER_OFFSET * largest_of(n, offset));
    PINT_TRY(call(c, s, t, NULL, amplitude, s->probe, s->scratch));
    for (int i = 0; i < n; i++)
        s->scratch[i] = (s->scratch[i] - offset[i]) / amplitude;
    if (is_noise(c, n, s->probe, s->image, s->scratch))
        return PINT_OK;
    c->unsteady = true;
    return pint_bad_data(c->error,
                         "%s changes with time by more than a forcing, on level %d at t = %s",
                         s->function->name, s->level, pint_rounded(t, 6).text);
}

static pint_status follow(pint_step_caller *c, const pint_user_step *s, const double complex *start,
                          int64_t steps, pint_algebra *g) {
    enum { TESTED_STATES = 16 };
    const int n = s->order;
    const pint_array all = pint_array_zeros(g, n, 4);
    PINT_TRY(g->status);
    double complex *u = memcpy(all.at, start, (size_t)n * sizeof *u);
    double complex *next = pint_entry(all, 0, 1);
    double complex *expected = pint_entry(all, 0, 2);
    double complex *offset = pint_entry(all, 0, 3);
    const double first = largest_of(n, start);
    /* The tolerance of an iterative solve shows on a state that has all but died away. */
    for (int64_t k = 0; k < steps && largest_of(n, u) >= 1e-3 * first && largest_of(n, u) < 1e100;
         k++) {
        const double t = (double)k * s->dt;
        PINT_TRY(call(c, s, t, NULL, 1, u, next));
        if (k % pint_ceil_div(steps, TESTED_STATES) == 0 && largest_of(n, u) > 0) {
            PINT_TRY(pint_user_step_offset(c, s, t, offset));
            PINT_TRY(pint_user_step_apply(c, s, u, expected));
            for (int i = 0; i < n; i++) {
                expected[i] += offset[i];
                offset[i] = next[i];
            }
            if (!is_noise(c, n, u, expected, offset))
                return not_linear(c, s, ", on the way from the initial value");
        }
        memcpy(u, next, (size_t)n * sizeof *u);
    }
    return PINT_OK;
}

pint_status pint_user_step_test_run(pint_step_caller *c, const pint_user_step *s,
                                    const double complex *start, int64_t steps) {
    pint_algebra g = {.error = c->error};
    return pint_leave(&g.arena, follow(c, s, start, steps, &g));
}

/* A step may hang or fail on states far from its own, so it is first tried near the start. */
static pint_status test_near_start(pint_step_caller *c, const pint_user_step *s) {
    const pint_data *f = s->function;
    for (int i = 0; i < s->order; i++)
        s->probe[i] = pint_complex(f->real[i], f->imag ? f->imag[i] : 0);
    PINT_TRY(call(c, s, 0, NULL, 1, s->probe, s->image));
    PINT_TRY(call(c, s, 0, NULL, 0.75, s->probe, s->offset));
    PINT_TRY(call(c, s, 0, NULL, 0.5, s->probe, s->scratch));
    for (int i = 0; i < s->order; i++)
        s->scratch[i] = 2 * s->offset[i] - s->scratch[i];
    const double noise = c->noise;
    if (!is_noise(c, s->order, s->probe, s->image, s->scratch))
        return not_linear(c, s, "");
    c->noise = noise;
    return PINT_OK;
}

pint_status pint_user_step_begin(pint_step_caller *c, int level, double dt, pint_user_step *s) {
    const pint_data *f = &c->given->functions[pint_min(level, c->given->function_count - 1)];
    const int n = (int)f->rows;
    *s = (pint_user_step){f,
                          level,
                          n,
                          dt,
                          1,
                          PINT_NEW(c->arena, double complex, n),
                          PINT_NEW(c->arena, double complex, n),
                          PINT_NEW(c->arena, double complex, n),
                          PINT_NEW(c->arena, double complex, n),
                          PINT_NEW(c->arena, double, 2 * n)};
    if (c->arena->failed)
        return pint_no_memory(c->error);
    if (f->real && !c->given->about)
        PINT_TRY(test_near_start(c, s));
    const double state = c->given->about ? largest_of(n, c->given->about) : 0;
    if (c->given->about)
        s->amplitude = cbrt(DBL_EPSILON) * (state > 0 ? state : 1);
    PINT_TRY(pint_user_step_offset(c, s, 0, s->offset));
    if (!c->given->about)
        s->amplitude = ldexp(1, ilogb(fmax(1, OVER_OFFSET * largest_of(n, s->offset))));
    const double noise = c->noise;
    pint_algebra g = {.error = c->error};
    pint_user_step gentle = *s; /* a nonlinear step might not survive the full amplitude */
    gentle.amplitude = fmax(1, s->amplitude / OVER_OFFSET);
    pint_status status = gentle.amplitude < s->amplitude ? test_linearity(c, &gentle, &g) : PINT_OK;
    c->noise = status == PINT_OK ? noise : c->noise;
    status = status == PINT_OK ? test_linearity(c, s, &g) : status;
    return pint_leave(&g.arena, status);
}
