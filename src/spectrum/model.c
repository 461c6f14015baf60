#include "spectrum/model.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

#include <stdio.h>
#include <string.h>

enum { KEY_N, KEY_DIM, KEY_LENGTH, KEY_BC, KEY_NU, KEY_NU2, KEY_NU3, KEY_SPEED, KEY_STENCIL, KEYS };
/* Every sweep asks for the modes again. A longer line does without a table, to stay small. */
enum { LONGEST_TABLE = 1 << 15 };
static const char *const key_names[] = {"n",   "dim", "length", "bc",     "nu",
                                        "nu2", "nu3", "speed",  "stencil"};
static const char *const equations[] = {"heat", "advection", "advection-diffusion", "wave"};

static bool takes_key(pint_equation equation, int key) {
    if (key >= KEY_NU && key <= KEY_NU3)
        return equation == PINT_HEAT || equation == PINT_ADVECTION_DIFFUSION;
    if (key == KEY_STENCIL)
        return equation == PINT_ADVECTION || equation == PINT_ADVECTION_DIFFUSION;
    return key != KEY_SPEED || equation != PINT_HEAT;
}

static pint_status split_keys(pint_arena *arena, const char *text, pint_equation equation,
                              const char **values, pint_error *error) {
    const pint_strings pairs = pint_split(arena, text, ',');
    for (size_t i = 0; i < pairs.count; i++) {
        const pint_strings pair =
            pint_split(arena, pairs.items[i] + strspn(pairs.items[i], " "), '=');
        if (arena->failed)
            break;
        if (pair.count != 2)
            return pint_bad_usage(
                error, "--model: '%.80s' is not KEY=VALUE; write it like heat:n=31,nu=0.1",
                pairs.items[i]);
        int key = 0;
        PINT_TRY(pint_choose("--model key", pair.items[0], key_names, KEYS, &key, error));
        if (!takes_key(equation, key))
            return pint_bad_usage(error, "--model: %s has no key %s; leave it out",
                                  equations[equation], key_names[key]);
        if (values[key])
            return pint_bad_usage(error, "--model: %s is given twice; keep one", key_names[key]);
        values[key] = pair.items[1];
    }
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

/* Leaves *number alone if the key is not given. */
static pint_status read_real(const char *const *values, int key, double *number,
                             pint_error *error) {
    if (!values[key])
        return PINT_OK;
    char option[32];
    snprintf(option, sizeof option, "--model %s", key_names[key]);
    PINT_TRY(pint_parse_real(option, values[key], number, error));
    double least = key == KEY_SPEED ? -1e50 : 0;
    if (key == KEY_LENGTH)
        least = 1e-50;
    if (*number > 1e50 || *number < least)
        return pint_bad_usage(error, "%s must be from %s to 1e50", option,
                              least == -1e50 ? "-1e50" : pint_rounded(least, 1).text);
    return PINT_OK;
}

static pint_status read_grid_keys(const char *const *values, pint_model *m, pint_error *error) {
    static const char *const boundaries[] = {"dirichlet", "periodic", "neumann"};
    int64_t dim = 1;
    int boundary = pint_model_advects(m) ? PINT_PERIODIC : PINT_DIRICHLET;
    if (!values[KEY_N])
        return pint_bad_usage(error, "--model: give the unknowns per direction, as in %s:n=31",
                              equations[m->equation]);
    PINT_TRY(pint_parse_count("--model n", values[KEY_N], 1, PINT_MAX_MODES, &m->n, error));
    if (values[KEY_DIM])
        PINT_TRY(pint_parse_count("--model dim", values[KEY_DIM], 1, 3, &dim, error));
    if (values[KEY_BC])
        PINT_TRY(pint_choose("--model bc", values[KEY_BC], boundaries, PINT_COUNT(boundaries),
                             &boundary, error));
    PINT_TRY(read_real(values, KEY_LENGTH, &m->length, error));
    const int per_point = m->equation == PINT_WAVE ? 2 : 1;
    if (per_point * pow((double)m->n, (double)dim) > (double)PINT_MAX_MODES)
        return pint_bad_usage(error,
                              "--model: that is more than 1e12 modes; lower n, or use --region");
    m->dim = (int)dim;
    m->boundary = (pint_boundary)boundary;
    m->points = m->n * (dim > 1 ? m->n : 1) * (dim > 2 ? m->n : 1);
    m->modes = per_point * m->points;
    m->width = m->length / (double)(m->n + (boundary == PINT_DIRICHLET));
    return PINT_OK;
}

static pint_status read_equation_keys(const char *const *values, pint_model *m, pint_error *error) {
    if (m->equation == PINT_ADVECTION_DIFFUSION && !values[KEY_NU])
        return pint_bad_usage(error,
                              "--model: advection-diffusion needs its viscosity, as in nu=0.01");
    m->speed = m->equation != PINT_HEAT;
    PINT_TRY(read_real(values, KEY_SPEED, &m->speed, error));
    m->nu[0] = m->equation == PINT_WAVE ? m->speed * m->speed : m->equation == PINT_HEAT;
    for (int d = 0; d < 3; d++) {
        if (values[KEY_NU + d] && d >= m->dim)
            return pint_bad_usage(error, "--model: %s needs dim=%d", key_names[KEY_NU + d], d + 1);
        m->nu[d] = m->nu[0];
        PINT_TRY(read_real(values, KEY_NU + d, &m->nu[d], error));
    }
    if (!pint_model_advects(m))
        return PINT_OK;
    const char *usual = m->equation == PINT_ADVECTION ? "u1" : "c2";
    return pint_stencil_parse("--model stencil", values[KEY_STENCIL] ? values[KEY_STENCIL] : usual,
                              &m->stencil, error);
}

/* A negative speed mirrors the stencil, so that upwind stays upwind. */
double complex pint_model_line(const pint_model *m, int direction, int64_t k) {
    const double n = (double)m->n;
    double theta =
        PINT_PI * (m->boundary == PINT_DIRICHLET ? (double)(k + 1) / (n + 1) : (double)k / n);
    if (m->boundary == PINT_PERIODIC)
        theta = PINT_PI * (2 * (double)(2 * k > m->n ? k - m->n : k) / n);
    const double half = 2 * sin(theta / 2) / m->width;
    const double diffusion = 0 - m->nu[direction] * half * half;
    if (!pint_model_advects(m))
        return diffusion;
    return diffusion - fabs(m->speed) / m->width *
                           pint_stencil_symbol(&m->stencil, m->speed < 0 ? -theta : theta);
}

pint_status pint_model_parse(pint_arena *arena, const char *text, pint_model *model,
                             pint_error *error) {
    const size_t length = strcspn(text, ":");
    const char *name = pint_printf(arena, "%.*s", (int)length, text);
    if (!name)
        return pint_no_memory(error);
    int equation = 0;
    PINT_TRY(pint_choose("--model", name, equations, PINT_COUNT(equations), &equation, error));
    *model = (pint_model){.equation = (pint_equation)equation, .length = 1, .orders = {2, 2}};
    const char *values[KEYS] = {0};
    if (text[length] && text[length + 1])
        PINT_TRY(split_keys(arena, text + length + 1, model->equation, values, error));
    PINT_TRY(read_grid_keys(values, model, error));
    PINT_TRY(read_equation_keys(values, model, error));
    if (model->dim == 1 && model->n > LONGEST_TABLE)
        return PINT_OK;
    const pint_model advection = pint_model_without_diffusion(model);
    model->lines = PINT_NEW(arena, double complex, (model->dim + 1) * model->n);
    for (int64_t k = 0; model->lines && k < model->n; k++) {
        for (int d = 0; d < model->dim; d++)
            model->lines[d * model->n + k] = pint_model_line(model, d, k);
        if (pint_model_advects(model))
            model->lines[model->dim * model->n + k] = pint_model_line(&advection, 0, k);
    }
    return model->lines ? PINT_OK : pint_no_memory(error);
}

double complex pint_model_mode(const pint_model *model, int64_t index) {
    int64_t point = model->equation == PINT_WAVE ? index / 2 : index;
    double complex sum = model->lines ? 0 : pint_model_line(model, 0, point);
    for (int d = 0; model->lines && d < model->dim; d++, point /= model->n)
        sum += model->lines[d * model->n + point % model->n];
    if (model->equation != PINT_WAVE)
        return sum;
    return pint_complex(0, (index % 2 ? -1 : 1) * sqrt(fabs(creal(sum))));
}

pint_model pint_model_without_diffusion(const pint_model *model) {
    pint_model advection = *model;
    advection.nu[0] = advection.nu[1] = advection.nu[2] = 0;
    advection.lines = NULL;
    return advection;
}

double complex pint_model_advection(const pint_model *model, int64_t index) {
    double complex sum = 0;
    if (model->lines) {
        for (int d = 0; d < model->dim; d++, index /= model->n)
            sum += model->lines[model->dim * model->n + index % model->n];
        return sum;
    }
    const pint_model advection = pint_model_without_diffusion(model);
    for (int d = 0; d < model->dim; d++, index /= model->n)
        sum += pint_model_line(&advection, d, index % model->n);
    return sum;
}

bool pint_model_halve(const pint_model *model, pint_model *coarse) {
    const pint_model fine = *model;
    const bool walls = fine.boundary == PINT_DIRICHLET;
    if (fine.n < 2 || fine.n % 2 != walls)
        return false;
    *coarse = fine;
    coarse->n = fine.n / 2;
    coarse->width = 2 * fine.width;
    coarse->lines = NULL;
    coarse->points = 1;
    for (int d = 0; d < fine.dim; d++)
        coarse->points *= coarse->n;
    coarse->modes = fine.modes / fine.points * coarse->points;
    return true;
}
