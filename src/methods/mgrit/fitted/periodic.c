/* Stencils on a periodic model, from their symbols (De Sterck et al. 2021). */
#include "methods/mgrit/fitted/family.h"
#include "methods/mgrit/fitted/minimax.h"
#include "spectrum/transform.h"

#include <stdlib.h>

enum {
    WIDEST = 48,
    MOST_POINTS = 200,
    MOST_FITTED = 900,
    MOST_MODES = 1 << 21,
    MOST_CHECKED = 1 << 14
};

typedef struct periodic {
    const pint_model *model;
    double entries;
    double complex *roots; /* e^(2πik/n) */
    int64_t *sample;       /* the modes that are fitted */
    pint_transform_plan *plan;
    /* Of the span in hand. */
    int64_t span;
    double complex *target, *kernel; /* on every mode; and on the grid */
} periodic;

static double complex wave_at(const periodic *s, int64_t mode, const int *offset) {
    const int64_t n = s->model->n;
    int64_t phase = 0;
    for (int d = 0; d < s->model->dim && d < 3; d++, mode /= n)
        phase += mode % n * (offset[d] + n);
    return s->roots[phase % n];
}

static void take_span(const pint_step_family *self, int64_t span) {
    periodic *s = self->context;
    if (s->span == span)
        return;
    s->span = span;
    for (int64_t i = 0; i < s->model->modes; i++)
        s->kernel[i] = s->target[i] = pint_steps_of(
            pint_fine_step_at(self->p, self->p->timing.dt * pint_model_mode(s->model, i)), span);
    pint_model_transform(s->plan, true, s->kernel);
}

/* The kernel is a column of the step, so a row has the opposite offsets. */
static void offset_of(const pint_model *model, int64_t point, int *offset) {
    for (int d = 0; d < model->dim && d < 3; d++, point /= model->n) {
        const int64_t own = (model->n - point % model->n) % model->n;
        offset[d] = (int)(2 * own > model->n ? own - model->n : own);
    }
}

/* On a line, the neighbours that hold most of the kernel. Else its largest entries. */
static void choose_offsets(const periodic *s, int width, int (*offsets)[3]) {
    const int64_t n = s->model->points;
    int64_t last = -1;
    double held = 0;
    double most = -1;
    for (int64_t i = 0; s->model->dim == 1 && i < n + width; i++) {
        held += cabs(s->kernel[i % n]) - (i >= width ? cabs(s->kernel[i - width]) : 0);
        last = i + 1 >= width && held > most ? i : last;
        most = i + 1 >= width ? fmax(most, held) : most;
    }
    for (int j = 0; j < width; j++) {
        if (s->model->dim == 1) {
            offset_of(s->model, (last - j) % n, offsets[j]);
            continue;
        }
        const double ceiling = j ? cabs(s->kernel[last]) : INFINITY;
        const int64_t before = last;
        most = -1;
        for (int64_t i = 0; i < n; i++) {
            const double size = cabs(s->kernel[i]);
            if ((size < ceiling || (size == ceiling && i > before)) && size > most) {
                most = size;
                last = i;
            }
        }
        offset_of(s->model, last, offsets[j]);
    }
}

static double quality_of(const periodic *s, const pint_fit *fit) {
    const int64_t stride = s->model->modes / MOST_CHECKED | 1;
    double quality = 0;
    for (int64_t mode = 0; mode < s->model->modes; mode += mode < MOST_CHECKED / 4 ? 1 : stride) {
        double complex parts[2] = {0, 1};
        for (int j = 0; j < fit->width + 2 * fit->band; j++)
            parts[j >= fit->width] += fit->coefficients[j] * wave_at(s, mode, fit->offsets[j]);
        quality = fmax(quality, pint_quality_at(parts[0] / parts[1], s->target[mode], fit->steps));
    }
    return quality;
}

static pint_status fit_stencil(const pint_step_family *self, pint_fit *fit) {
    const periodic *s = self->context;
    pint_arena *arena = &self->p->arena;
    const int columns = fit->width + 2 * fit->band;
    pint_algebra g = {.error = self->p->error};
    const pint_array basis = pint_array_zeros(&g, self->sample_count, columns + 1);
    int(*offsets)[3] = pint_alloc(arena, (size_t)columns, sizeof *offsets);
    fit->coefficients = PINT_NEW(arena, double, columns);
    fit->on_sample = PINT_NEW(arena, double complex, self->sample_count);
    if (!basis.at || !offsets || arena->failed)
        return pint_leave(&g.arena, pint_no_memory(g.error));
    take_span(self, fit->span);
    choose_offsets(s, fit->width, offsets);
    for (int j = 0; j < 2 * fit->band; j++)
        offsets[fit->width + j][0] = (j / 2 + 1) * (j % 2 ? -1 : 1);
    for (int i = 0; i < self->sample_count; i++) {
        for (int j = 0; j < columns; j++)
            *pint_entry(basis, i, j) = wave_at(s, s->sample[i], offsets[j]);
        *pint_entry(basis, i, columns) = s->target[s->sample[i]];
    }
    fit->offsets = (const int(*)[3])offsets;
    const pint_minimax problem = {pint_array_columns(basis, 0, columns), fit->width,
                                  pint_entry(basis, 0, columns), .steps = fit->steps};
    PINT_TRY(pint_leave(&g.arena,
                        pint_fit_minimax(problem, fit->coefficients, fit->on_sample, g.error)));
    fit->quality = quality_of(s, fit);
    fit->cost = pint_stencil_cost(fit->width, fit->band, s->entries);
    for (int k = 0; k < 3 * columns; k++)
        fit->halo = (int)pint_max(fit->halo, abs(offsets[k / 3][k % 3]));
    return PINT_OK;
}

static pint_status build(const pint_step_family *self, pint_fit *fit) {
    pint_arena *arena = &self->p->arena;
    const char *name = "stencil";
    for (int j = 0; j < fit->width + 2 * fit->band; j++) {
        name = j == fit->width ? pint_text(arena, "%s:over", name) : name;
        for (int d = 0; d < self->problem->model.dim && d < 3; d++)
            name = pint_text(arena, "%s%c%d", name, d ? '_' : ':', fit->offsets[j][d]);
        name = pint_text(arena, "%s=%s", name, pint_exact_text(fit->coefficients[j]).text);
    }
    return pint_parse_stencil(arena, name, self->problem, fit->step, self->p->error);
}

/* Of `count` waves from 0 to n/2: all the longest, and then ever fewer. */
static int64_t wave_number(int64_t n, int count, int k) {
    const double share = (double)k / (count - 1);
    const int64_t spare = n / 2 + 1 - count;
    return k + llround((double)spare * share * share);
}

/* Conjugate modes give the same equations, so the last direction has only half its waves. */
static int choose_sample(const pint_model *model, int64_t *sample) {
    static const int most[] = {256, 20, 6};
    const int count = (int)pint_min(most[model->dim - 1], model->n / 2 + 1);
    const int both = 2 * count - 1;
    const int total = count * (int)pow(both, model->dim - 1);
    for (int i = 0; i < total; i++) {
        sample[i] = 0;
        for (int64_t d = 0, rest = i, stride = 1; d < model->dim;
             d++, rest /= both, stride *= model->n) {
            const int k = (int)(rest % both);
            const int64_t wave = wave_number(model->n, count, k < count ? k : both - k);
            sample[i] += stride * (k < count ? wave : model->n - wave);
        }
    }
    return total;
}

pint_status pint_periodic_stencils(pint_step_family *family) {
    const pint_model *model = &family->problem->model;
    pint_prediction *p = family->p;
    if (family->problem->kind != PINT_MODEL || model->boundary != PINT_PERIODIC ||
        model->equation == PINT_WAVE || model->modes > MOST_MODES || model->n < 8)
        return PINT_OK;
    periodic *s = family->context = PINT_NEW(&p->arena, periodic, 1);
    if (!s)
        return pint_no_memory(p->error);
    *s = (periodic){model, .roots = PINT_NEW(&p->arena, double complex, model->n),
                    .sample = PINT_NEW(&p->arena, int64_t, MOST_FITTED),
                    .target = PINT_NEW(&p->arena, double complex, model->modes),
                    .kernel = PINT_NEW(&p->arena, double complex, model->modes)};
    family->fine = PINT_NEW(&p->arena, double complex, MOST_FITTED);
    family->z = PINT_NEW(&p->arena, double complex, MOST_FITTED);
    PINT_TRY(p->arena.failed ? pint_no_memory(p->error)
                             : pint_plan_transform(&p->arena, model, &s->plan, p->error));
    for (int64_t k = 0; k < model->n; k++)
        s->roots[k] = cexp(2 * PINT_PI * I * (double)k / (double)model->n);
    family->sample_count = choose_sample(model, s->sample);
    for (int i = 0; i < family->sample_count; i++) {
        family->z[i] = p->timing.dt * pint_model_mode(model, s->sample[i]);
        family->fine[i] = pint_fine_step_at(p, family->z[i]);
    }
    s->entries = 1;
    for (int offset = -12; offset <= 12; offset++) {
        const int k = offset - model->stencil.first;
        s->entries += model->dim * (offset && ((abs(offset) == 1 && model->nu[0] > 0) ||
                                               (k >= 0 && k < model->stencil.count)));
    }
    family->most_width =
        (int)pint_min(model->dim == 1 ? WIDEST : MOST_POINTS, (model->points - 1) / 2);
    family->most_band = model->dim == 1 ? PINT_WIDEST_BAND : 0;
    family->fit = fit_stencil;
    family->build = build;
    return PINT_OK;
}
