/* Stencils for a matrix, each row fitted to the symbol of that row of the fine steps. */
#include "core/host.h"
#include "methods/mgrit/fitted/family.h"
#include "methods/mgrit/fitted/minimax.h"

#include <stdlib.h>

enum { WIDEST = 48, ANGLES = 72, SAMPLE_ROWS = 12, BANDED = 12, MOST_ENTRIES = 1 << 22 };

typedef struct by_rows {
    pint_matrix powers[64]; /* of the fine step, by the logarithm of the span */
    double angles[ANGLES];
    double entries;
    bool banded;
} by_rows;

static int offset_of(int n, int row, int column) {
    const int ahead = (column - row + n) % n;
    return 2 * ahead > n ? ahead - n : ahead;
}

static void drop_small(pint_matrix *m) {
    int kept = 0;
    for (int i = 0, k = 0; i < m->order; i++) {
        for (; k < m->start[i + 1]; k++) {
            m->column[kept] = m->column[k];
            m->re[kept] = m->re[k];
            kept += fabs(m->re[k]) > 1e-15;
        }
        m->start[i + 1] = kept;
    }
}

/* *power has order 0 if it would have too many entries. */
static pint_status find_power(const pint_step_family *self, int64_t span, pint_matrix *power) {
    by_rows *s = self->context;
    pint_prediction *p = self->p;
    *power = (pint_matrix){0};
    for (int k = 0; span >> k; k++) {
        pint_matrix *own = &s->powers[k];
        if (!own->order && own[-1].start[own[-1].order] > MOST_ENTRIES / 2) {
            *power = (pint_matrix){0};
            return PINT_OK;
        }
        if (!own->order) {
            PINT_TRY(pint_matrix_product(&p->arena, own - 1, own - 1, own, p->error));
            drop_small(own);
        }
        if (span >> k & 1 && power->order)
            PINT_TRY(pint_matrix_product(&p->arena, own, power, power, p->error));
        else if (span >> k & 1)
            *power = *own;
    }
    return PINT_OK;
}

static double complex symbol_of(const pint_matrix *m, int row, double angle) {
    double complex sum = 0;
    for (int k = m->start[row]; k < m->start[row + 1]; k++)
        sum += m->re[k] * cexp(I * (angle * offset_of(m->order, row, m->column[k])));
    return sum;
}

/* The neighbours that hold most of the row; or on a mesh, its largest entries. Returns how many. */
static int choose_columns(const by_rows *s, const pint_matrix *m, int row, int width,
                          int *columns) {
    const int n = m->order;
    const int first = m->start[row];
    const int count = m->start[row + 1] - first;
    double most = -1;
    for (int k = 0; s->banded && k < count; k++) {
        double held = 0;
        for (int j = 0; j < pint_min(width, count); j++)
            if ((m->column[first + (k + j) % count] - m->column[first + k] + n) % n < width)
                held += fabs(m->re[first + (k + j) % count]);
        for (int j = 0; held > most && j < width; j++)
            columns[j] = (m->column[first + k] + j) % n;
        most = fmax(most, held);
    }
    if (s->banded)
        return count ? width : 0;
    double ceiling = INFINITY;
    for (int j = 0, last = -1; j < pint_min(width, count); j++, ceiling = most) {
        const int before = last;
        most = -1;
        for (int k = first; k < first + count; k++) {
            const double size = fabs(m->re[k]);
            last = (size < ceiling || (size == ceiling && k > before)) && size > most ? k : last;
            most = last == k && k != before ? size : most;
        }
        columns[j] = m->column[last];
    }
    return (int)pint_min(width, count);
}

/* With `entries`, adds the row to them. */
static pint_status fit_row(const pint_step_family *self, const pint_matrix *power, int row,
                           pint_fit *fit, pint_grid *entries) {
    const by_rows *s = self->context;
    int columns[WIDEST] = {0};
    double complex basis[ANGLES * WIDEST];
    double complex target[2][ANGLES];
    double weights[ANGLES];
    double coefficients[WIDEST];
    const int width = choose_columns(s, power, row, fit->width, columns);
    for (int i = 0; width && i < ANGLES; i++) {
        for (int j = 0; j < width; j++)
            basis[j * ANGLES + i] =
                cexp(I * (s->angles[i] * offset_of(power->order, row, columns[j])));
        target[0][i] = symbol_of(power, row, s->angles[i]);
        weights[i] = 1 / (fmax(0, 1 - cabs(symbol_of(s->powers, row, s->angles[i]))) + 1e-6);
    }
    if (width == 0)
        return PINT_OK;
    PINT_TRY(pint_fit_minimax(
        (pint_minimax){{ANGLES, width, basis}, width, target[0], fit->steps, weights}, coefficients,
        target[1], self->p->error));
    /* Where the speed varies a row's symbol may exceed 1, which is no growth of the whole. */
    for (int i = 0; i < ANGLES; i++)
        fit->quality =
            fmax(fit->quality, cabs(target[1][i] - target[0][i]) /
                                   (fmax(0, 1 - cabs(target[0][i])) + 1 / (double)fit->steps));
    for (int j = 0; entries && j < width; j++) {
        pint_entries_add(entries, row, columns[j], coefficients[j]);
        fit->halo = (int)pint_max(fit->halo, abs(offset_of(power->order, row, columns[j])));
    }
    return PINT_OK;
}

static pint_status fit_sample(const pint_step_family *self, pint_fit *fit) {
    pint_matrix power;
    PINT_TRY(find_power(self, fit->span, &power));
    fit->cost = pint_stencil_cost(fit->width, 0, ((const by_rows *)self->context)->entries);
    fit->quality = power.order ? 0 : INFINITY;
    for (int64_t k = 0; power.order && k < SAMPLE_ROWS && fit->quality < 1e3; k++)
        PINT_TRY(
            fit_row(self, &power, (int)((2 * k + 1) * power.order / SAMPLE_ROWS / 2), fit, NULL));
    return PINT_OK;
}

static pint_status build(const pint_step_family *self, pint_fit *fit) {
    pint_prediction *p = self->p;
    pint_matrix power;
    pint_grid entries;
    pint_fit own = *fit;
    PINT_TRY(find_power(self, fit->span, &power));
    PINT_TRY(pint_entries_begin(&p->arena, "a stencil", (size_t)power.order,
                                (size_t)power.order * (size_t)fit->width, false, &entries,
                                p->error));
    for (int row = 0; row < power.order; row++)
        PINT_TRY(fit_row(self, &power, row, &own, &entries));
    fit->halo = own.halo;
    return pint_matrix_from_grid(&p->arena, &entries, &fit->step->a, p->error);
}

pint_status pint_row_stencils(pint_step_family *family) {
    pint_prediction *p = family->p;
    const pint_spectrum *problem = family->problem;
    pint_matrix l = problem->pencil.matrix;
    if (problem->source.model && !l.order)
        PINT_TRY(pint_model_matrix(&p->arena, &problem->model, &l, p->error));
    if (l.order < 8 || l.im || problem->pencil.mass.im || pint_is_second_order(problem))
        return PINT_OK;
    by_rows *s = family->context = PINT_NEW(&p->arena, by_rows, 1);
    if (!s)
        return pint_no_memory(p->error);
    s->banded = true;
    for (int i = 0; i < l.order; i++) {
        s->entries =
            fmax(s->entries, l.start[i + 1] - l.start[i] + (pint_matrix_at(&l, i, i) == 0));
        for (int k = l.start[i]; k < l.start[i + 1]; k++)
            s->banded &= abs(offset_of(l.order, i, l.column[k])) <= BANDED;
    }
    for (int i = 0; i < ANGLES; i++)
        s->angles[i] = PINT_PI * pow((double)i / (ANGLES - 1), 1.3);
    PINT_TRY(pint_step_matrix(&p->arena, problem, p->timing.methods[0], p->timing.dt, &p->quiet,
                              s->powers, p->error));
    drop_small(s->powers);
    family->most_width = (int)pint_min(WIDEST, (l.order - 1) / 2);
    family->fit = fit_sample;
    family->build = build;
    return PINT_OK;
}
