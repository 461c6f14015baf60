#include "methods/averaging/rehearsal.h"

#include "core/host.h"
#include "core/scalar.h"

typedef double complex *state;

typedef struct player {
    pint_arena arena;
    pint_stage *stage;
    const pint_rehearsal *coarse;
    ptrdiff_t n;
    int64_t substeps;
    double h;
    state half;          /* e^(λh/2) */
    state phases;        /* [stage][point][n]: e^(−iω·time) */
    state before, after; /* half the decay of a coarse step; the other half, with its turn */
    double *weights;     /* [point] */
    state work;
} player;

static int64_t substeps_in(const pint_stage *stage, double step) {
    return (int64_t)fmax(2, ceil(step / stage->substep - 1e-9));
}

double pint_rehearsal_cost(const pint_stage *stage, const pint_rehearsal *r) {
    return 4 * (double)substeps_in(stage, r->step) + r->method->stages * r->points;
}

static double complex rate_of(const pint_oscillator *p, ptrdiff_t i) {
    return pint_complex(p->decay ? -p->decay[i] : 0, -p->omega[i]);
}

static pint_status begin(player *s, double step) {
    s->n = s->stage->problem->n;
    s->substeps = substeps_in(s->stage, step);
    s->h = step / (double)s->substeps;
    s->half = PINT_NEW(&s->arena, double complex, s->n);
    s->work = PINT_NEW(&s->arena, double complex, (PINT_MAX_STAGES + 5) * s->n);
    for (ptrdiff_t i = 0; s->half && i < s->n; i++)
        s->half[i] = cexp(rate_of(s->stage->problem, i) * s->h / 2);
    return s->half && s->work ? PINT_OK : pint_no_memory(s->stage->error);
}

static void evaluate(const player *s, const double complex *z, state rate) {
    s->stage->evaluations++;
    s->stage->problem->nonlinear(s->stage->problem, z, rate);
}

/* Lawson's (1967) form of the classical method. */
static void flow(const player *s, state z) {
    const ptrdiff_t n = s->n;
    state y = s->work;
    state k = y + n;
    state sum = k + n;
    for (int64_t step = 0; step < s->substeps; step++) {
        evaluate(s, z, k);
        for (ptrdiff_t i = 0; i < n; i++) {
            z[i] *= s->half[i];
            sum[i] = s->half[i] * k[i];
            y[i] = z[i] + s->h / 2 * sum[i];
        }
        for (int middle = 1; middle <= 2; middle++) {
            evaluate(s, y, k);
            for (ptrdiff_t i = 0; i < n; i++) {
                sum[i] += 2 * k[i];
                y[i] = middle == 1 ? z[i] + s->h / 2 * k[i] : s->half[i] * (z[i] + s->h * k[i]);
            }
        }
        evaluate(s, y, k);
        for (ptrdiff_t i = 0; i < n; i++)
            z[i] = s->half[i] * (z[i] + s->h / 6 * sum[i]) + s->h / 6 * k[i];
    }
}

/* N does not depend on time, so every coarse step has the phases of the first. */
static pint_status prepare_coarse(player *s) {
    const pint_rehearsal *r = s->coarse;
    const pint_oscillator *p = s->stage->problem;
    s->phases = PINT_NEW(&s->arena, double complex,
                         (size_t)r->method->stages *(size_t)r->points *(size_t)s->n);
    s->before = PINT_NEW(&s->arena, double complex, 2 * s->n);
    s->weights = PINT_NEW(&s->arena, double, r->points);
    if (!s->phases || !s->before || !s->weights)
        return pint_no_memory(s->stage->error);
    s->after = s->before + s->n;
    for (ptrdiff_t i = 0; i < s->n; i++) {
        s->before[i] = exp(creal(rate_of(p, i)) * r->step / 2);
        s->after[i] = cexp(rate_of(p, i) * r->step) / s->before[i];
    }
    double total = 0;
    for (int k = 0; k < r->points; k++) {
        const double x = (2.0 * k + 1 - r->points) / (r->points + 1);
        total += s->weights[k] = exp(-4 / (1 - x * x));
        for (ptrdiff_t j = 0; j < r->method->stages; j++)
            for (ptrdiff_t i = 0; i < s->n; i++)
                s->phases[(j * r->points + k) * s->n + i] =
                    cexp(-I * p->omega[i] *
                         (r->step * (double)pint_row_sum(r->method, (int)j) + r->window * x / 2));
    }
    for (int k = 0; k < r->points; k++)
        s->weights[k] /= total;
    return PINT_OK;
}

static void coarse_step(const player *s, state z) {
    const pint_rehearsal *r = s->coarse;
    const ptrdiff_t n = s->n;
    state w = s->work;
    state turned = w + n;
    state force = turned + n;
    state means = force + n;
    const double complex *phase = s->phases;
    for (int j = 0; j <= r->method->stages; j++) {
        for (ptrdiff_t i = 0; i < n; i++) {
            w[i] = s->before[i] * z[i];
            for (int before = 0; before < j; before++)
                w[i] += r->step * (double)r->method->a[j][before] * means[before * n + i];
            means[j * n + i] = 0;
        }
        for (int k = 0; j < r->method->stages && k < r->points; k++, phase += n) {
            for (ptrdiff_t i = 0; i < n; i++)
                turned[i] = phase[i] * w[i];
            evaluate(s, turned, force);
            for (ptrdiff_t i = 0; i < n; i++)
                means[j * n + i] += s->weights[k] * conj(phase[i]) * force[i];
        }
    }
    for (ptrdiff_t i = 0; i < n; i++)
        z[i] = s->after[i] * w[i];
}

/* In the user's unknowns; infinite after an overflow. `other` may be NULL. */
static double distance(const player *s, const double complex *z, const double complex *other) {
    double sum = 0;
    for (ptrdiff_t i = 0; i < s->n; i++)
        s->work[i] = z[i] - (other ? other[i] : 0);
    pint_user_values(s->stage->problem, s->work, s->work + s->n);
    for (ptrdiff_t i = 0; i < s->n; i++)
        sum += pint_abs2(s->work[s->n + i]);
    return isnan(sum) ? INFINITY : sqrt(sum);
}

static pint_status carry_on(const pint_stage *stage, double fraction) {
    if (stage->problem->stopped && *stage->problem->stopped)
        return pint_fail(stage->error, PINT_CANCELLED, "--nonlinearity asked to stop");
    return pint_report_progress(stage->run, fraction, stage->error);
}

static pint_status survey(player *s, double time, double *amplitudes, double *reached) {
    const int64_t looks = (int64_t)fmin(1e4, ceil(time / s->stage->substep / 2));
    PINT_TRY(begin(s, time / (double)looks));
    state z = memcpy(s->work + 4 * s->n, s->stage->problem->initial, (size_t)s->n * sizeof *z);
    s->stage->size = distance(s, z, NULL);
    memset(amplitudes, 0, (size_t)s->n * sizeof *amplitudes);
    for (int64_t k = 0; k < looks; k++) {
        *reached = time * (double)k / (double)looks;
        flow(s, z);
        PINT_TRY(carry_on(s->stage, (double)k / (double)looks));
        s->stage->size = fmax(s->stage->size, distance(s, z, NULL));
        if (!isfinite(s->stage->size))
            return PINT_OK;
        for (ptrdiff_t i = 0; i < s->n; i++)
            amplitudes[i] += pint_abs2(z[i]) / (double)looks;
    }
    for (ptrdiff_t i = 0; i < s->n; i++)
        amplitudes[i] = sqrt(amplitudes[i]);
    *reached = time;
    return PINT_OK;
}

pint_status pint_survey(pint_stage *stage, double time, double *amplitudes, double *reached) {
    player s = {.stage = stage};
    return pint_leave(&s.arena, survey(&s, time, amplitudes, reached));
}

/* Takes every iterate one step on. `jump` is the flow less the coarse step, of the one before. */
static void advance(const player *s, int followed, state iterates, state jump) {
    const size_t bytes = (size_t)s->n * sizeof *jump;
    state fine = jump + s->n;
    memset(jump, 0, bytes);
    for (ptrdiff_t k = 0; k <= followed; k++) {
        state u = iterates + k * s->n;
        if (k < followed)
            flow(s, memcpy(fine, u, bytes));
        coarse_step(s, u);
        for (ptrdiff_t i = 0; i < s->n; i++) {
            const double complex next = fine[i] - u[i];
            u[i] += jump[i];
            jump[i] = next;
        }
    }
}

/* All iterates move through time together. A further one joins, from the true solution, only when
 * the last has drawn near to the tolerance. */
static pint_status rehearse(player *s, pint_rehearsal *r) {
    PINT_TRY(begin(s, r->step));
    PINT_TRY(prepare_coarse(s));
    const size_t bytes = (size_t)s->n * sizeof(double complex);
    state truth = PINT_NEW(&s->arena, double complex, (PINT_MOST_REHEARSED + 4) * s->n);
    if (!truth)
        return pint_no_memory(s->stage->error);
    state iterates = truth + 3 * s->n;
    memcpy(iterates, memcpy(truth, s->stage->problem->initial, bytes), bytes);
    for (int64_t step = 1; step <= r->steps && !r->failed; step++) {
        advance(s, r->followed, iterates, truth + s->n);
        flow(s, truth);
        PINT_TRY(carry_on(s->stage, (double)step / (double)r->steps));
        for (ptrdiff_t k = 0; k <= r->followed; k++) {
            const double error = distance(s, iterates + k * s->n, truth);
            r->errors[k] = fmax(r->errors[k], error > 0 ? error / s->stage->size : 0);
            r->halfway[k] = 2 * step <= r->steps ? r->errors[k] : r->halfway[k];
            r->failed |= !(r->errors[k] < 1e30);
        }
        if (r->errors[r->followed] > r->tol / 8 && r->followed < r->most)
            memcpy(iterates + ++r->followed * s->n, truth, bytes);
        r->failed |= !r->thorough && r->errors[r->followed] > r->tol;
    }
    return PINT_OK;
}

pint_status pint_rehearse(pint_stage *stage, pint_rehearsal *r) {
    player s = {.stage = stage, .coarse = r};
    r->followed = 0;
    r->failed = false;
    memset(r->errors, 0, sizeof r->errors);
    memset(r->halfway, 0, sizeof r->halfway);
    return pint_leave(&s.arena, rehearse(&s, r));
}
