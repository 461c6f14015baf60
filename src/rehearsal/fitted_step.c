#include "rehearsal/fitted_step.h"

#include "core/host.h"
#include "core/names.h"
#include "core/number_text.h"
#include "rehearsal/sparse_step.h"
#include "spectrum/blocks.h"
#include "spectrum/step_files.h"

#include <string.h>

enum { MOST_STEPPED = 20000, MOST_ENTRIES = 1 << 23 };

double complex pint_polynomial_at(const pint_fitted_step *step, double complex z) {
    double complex value = step->scale;
    for (int k = 0; k < step->factors; k++)
        value *= 1 + z * (step->factor[k][0] + z * step->factor[k][1]);
    double complex below = 0;
    for (int j = step->band - 1; j >= 0; j--)
        below = (below + step->below[j]) * z * z;
    return step->band ? value / (1 + below) : value;
}

const char *pint_polynomial_name(pint_arena *arena, const pint_fitted_step *step) {
    const char *name = pint_text(arena, "poly:%s", pint_exact_text(step->scale).text);
    for (int k = 0; k < 2 * step->factors; k++)
        name = pint_text(arena, "%s:%s", name, pint_exact_text(step->factor[k / 2][k % 2]).text);
    for (int j = 0; j < step->band; j++)
        name = pint_text(arena, "%s%s:%s", name, j ? "" : ":over",
                         pint_exact_text(step->below[j]).text);
    return name;
}

/* The number after one of `marks`. Takes NULL, and gives it for anything else. */
static const char *scan_after(const char *c, const char *marks, double *value) {
    pint_decimal number = {0};
    if (!c || !*c || !strchr(marks, *c))
        return NULL;
    const bool negative = c[1] == '-';
    c = pint_scan_decimal(c + 1 + negative, '.', 0, &number);
    *value = negative ? -number.value : number.value;
    return isfinite(number.value) ? c : NULL;
}

static bool goes_on(const char *c) { return c && *c && !pint_starts_with(c, ":over"); }

pint_status pint_parse_polynomial(const char *name, pint_fitted_step *step, pint_error *error) {
    *step = (pint_fitted_step){0};
    const char *c = scan_after(name + strlen("poly"), ":", &step->scale);
    for (; goes_on(c) && step->factors < PINT_MOST_DEGREE; step->factors++)
        for (int k = 0; k < 2; k++)
            c = scan_after(c, ":", &step->factor[step->factors][k]);
    const bool divides = c && pint_starts_with(c, ":over");
    for (c = divides ? c + strlen(":over") : c;
         divides && goes_on(c) && step->band < PINT_WIDEST_BAND;)
        c = scan_after(c, ":", &step->below[step->band++]);
    if (!c || *c)
        return pint_bad_usage(error,
                              "--method %.40s: write poly:SCALE, and :ALPHA:BETA for each "
                              "of at most %d factors",
                              name, PINT_MOST_DEGREE);
    return PINT_OK;
}

static const char *add_term(const pint_model *model, const char *c, pint_grid *entries) {
    double offset[3] = {0};
    double value = 0;
    for (int d = 0; d < model->dim && d < 3; d++) {
        c = scan_after(c, d ? "_" : ":", &offset[d]);
        c = fabs(offset[d]) <= (double)model->n && offset[d] == floor(offset[d]) ? c : NULL;
    }
    c = scan_after(c, "=", &value);
    for (int64_t row = 0; c && row < model->points; row++) {
        int64_t column = 0;
        for (int64_t d = 0, stride = 1; d < model->dim && d < 3; d++, stride *= model->n)
            column += (row / stride % model->n + (int64_t)offset[d] + model->n) % model->n * stride;
        pint_entries_add(entries, row, column, value);
    }
    return c;
}

pint_status pint_parse_stencil(pint_arena *arena, const char *name, const pint_spectrum *problem,
                               pint_fitted_step *step, pint_error *error) {
    const pint_model *model = &problem->model;
    const size_t room = (size_t)model->points * pint_count_marks(name, "=");
    if (!problem->source.model || model->boundary != PINT_PERIODIC ||
        room > 8 * (size_t)MOST_ENTRIES)
        return pint_bad_usage(error, "--method stencil: is for a periodic --model, with at most "
                                     "2^26 entries; give a file from --steppers");
    *step = (pint_fitted_step){.name = name};
    const char *c = name + strlen("stencil");
    for (pint_matrix *m = &step->a; m && c && *c; m = m == &step->a ? &step->q : NULL) {
        pint_arena scratch = {0};
        pint_grid entries;
        const pint_status status = pint_entries_begin(&scratch, "a stencil", (size_t)model->points,
                                                      room, false, &entries, error);
        for (int64_t i = 0; status == PINT_OK && m == &step->q && i < model->points; i++)
            pint_entries_add(&entries, i, i, 1);
        for (c += m == &step->q ? strlen(":over") : 0; status == PINT_OK && goes_on(c);)
            c = add_term(model, c, &entries);
        PINT_TRY(pint_leave(&scratch, status == PINT_OK
                                          ? pint_matrix_from_grid(arena, &entries, m, error)
                                          : status));
    }
    return c && !*c ? PINT_OK
                    : pint_bad_usage(error, "--method %.40s: write stencil:OFFSET=VALUE:...", name);
}

static pint_status first_order_form(pint_arena *arena, pint_matrix *l, pint_error *error) {
    const int n = l->order;
    pint_grid entries;
    PINT_TRY(pint_entries_begin(arena, l->name, 2 * (size_t)n, (size_t)n + (size_t)l->start[n],
                                false, &entries, error));
    for (int i = 0; i < n; i++) {
        pint_entries_add(&entries, i, n + i, 1);
        for (int k = l->start[i]; k < l->start[i + 1]; k++)
            pint_entries_add(&entries, n + i, l->column[k], l->re[k]);
    }
    return pint_matrix_from_grid(arena, &entries, l, error);
}

static pint_status find_pencil(pint_arena *arena, const pint_spectrum *s, pint_grid_pencil *grid,
                               pint_error *error) {
    *grid = (pint_grid_pencil){0};
    if (s->source.stiffness || s->pencil.singular ||
        (!s->pencil.matrix.order && !s->source.model && s->kind != PINT_LIST))
        return pint_bad_usage(error, "a step as a matrix needs L of u' = Lu: a model, eigenvalues, "
                                     "or --matrix without constraints");
    if (s->source.model) {
        PINT_TRY(pint_model_matrix(arena, &s->model, &grid->implicit_part, error));
        if (s->model.equation == PINT_WAVE)
            PINT_TRY(first_order_form(arena, &grid->implicit_part, error));
    } else if (s->pencil.matrix.order) {
        *grid = (pint_grid_pencil){.implicit_part = s->pencil.matrix, .mass = s->pencil.mass};
    } else {
        PINT_TRY(pint_matrix_identity(arena, (int32_t)s->count, &grid->implicit_part, error));
        grid->implicit_part.re = s->re;
        grid->implicit_part.im = s->im;
    }
    grid->order = grid->implicit_part.order;
    return PINT_OK;
}

pint_status pint_operator_matrix(pint_arena *arena, const pint_spectrum *problem, double dt,
                                 pint_matrix *z, pint_error *error) {
    pint_grid_pencil grid;
    PINT_TRY(find_pencil(arena, problem, &grid, error));
    PINT_TRY(pint_matrix_sum(arena, dt, &grid.implicit_part, 0, &(pint_matrix){0}, z, error));
    return pint_divide_step(arena, z, &grid.mass, error);
}

static pint_status find_denominator(pint_arena *arena, const pint_matrix *z, pint_fitted_step *step,
                                    pint_error *error) {
    PINT_TRY(pint_matrix_identity(arena, z->order, &step->q, error));
    pint_matrix power = step->q;
    for (int j = 0; j < 2 * step->band; j++) {
        PINT_TRY(pint_matrix_product(arena, z, &power, &power, error));
        if (j % 2)
            PINT_TRY(
                pint_matrix_sum(arena, 1, &step->q, step->below[j / 2], &power, &step->q, error));
    }
    return PINT_OK;
}

pint_status pint_polynomial_matrices(pint_arena *arena, const pint_matrix *z,
                                     pint_fitted_step *step, pint_error *error) {
    if (step->band)
        PINT_TRY(find_denominator(arena, z, step, error));
    pint_arena scratch = {0};
    pint_matrix p;
    pint_status status = pint_matrix_identity(&scratch, z->order, &p, error);
    for (int k = 0; k < step->factors && status == PINT_OK; k++) {
        pint_matrix power = p;
        for (int j = 0; j < 1 + (step->factor[k][1] != 0) && status == PINT_OK; j++) {
            status = pint_matrix_product(&scratch, z, &power, &power, error);
            if (status == PINT_OK)
                status = pint_matrix_sum(&scratch, 1, &p, step->factor[k][j], &power, &p, error);
        }
        if (status == PINT_OK && p.start[p.order] > MOST_ENTRIES)
            status = pint_bad_usage(error, "as a matrix, a polynomial may have at most 2^23 "
                                           "entries; use a coarser mesh");
    }
    if (status == PINT_OK)
        status = pint_matrix_sum(arena, step->scale, &p, 0, &(pint_matrix){0}, &step->a, error);
    return pint_leave(&scratch, status);
}

static pint_status step_columns(pint_sparse_stepper *s, const pint_method *method, double dt,
                                const pint_run *run, pint_grid *entries, pint_error *error) {
    const int n = s->grid.order;
    const size_t room = (size_t)pint_min((int64_t)n * n, MOST_ENTRIES);
    double *u = PINT_NEW(s->arena, double, 2 * n);
    PINT_TRY(u ? pint_entries_begin(s->arena, "the fine step", (size_t)n, room, s->parts == 2,
                                    entries, error)
               : pint_no_memory(error));
    for (int j = 0; j < n; j++) {
        memset(u, 0, 2 * (size_t)n * sizeof *u);
        u[(ptrdiff_t)j * s->parts] = 1;
        PINT_TRY(pint_report_progress(run, (double)j / n, error));
        PINT_TRY(pint_sparse_step(s, method, dt, NULL, u, error));
        for (int i = 0; i < n; i++) {
            const double complex value = pint_value_at(u, s->parts == 2, i);
            if (fabs(creal(value)) + fabs(cimag(value)) < 1e-20)
                continue;
            if (entries->count == room)
                return pint_bad_usage(error, "as a matrix, the fine step may have at most 2^23 "
                                             "entries; use a coarser mesh");
            pint_entries_add(entries, i, j, value);
        }
    }
    return PINT_OK;
}

pint_status pint_step_matrix(pint_arena *arena, const pint_spectrum *problem,
                             const pint_method *method, double dt, const pint_run *run,
                             pint_matrix *step, pint_error *error) {
    pint_arena scratch = {0};
    pint_sparse_stepper s = {.arena = &scratch};
    pint_grid entries;
    pint_status status = find_pencil(&scratch, problem, &s.grid, error);
    s.parts = s.grid.implicit_part.im || s.grid.mass.im ? 2 : 1;
    if (status == PINT_OK && (method->tableau.stages == 0 || s.grid.order > MOST_STEPPED))
        status = pint_bad_usage(error,
                                "a fine step as a matrix needs a Runge-Kutta method, and "
                                "at most %d unknowns",
                                MOST_STEPPED);
    if (status == PINT_OK)
        status = step_columns(&s, method, dt, run, &entries, error);
    if (status == PINT_OK)
        status = pint_matrix_from_grid(arena, &entries, step, error);
    return pint_leave(&scratch, status);
}
