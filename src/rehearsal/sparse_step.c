#include "rehearsal/sparse_step.h"

#include "core/lapack.h"

#include <string.h>

typedef struct pint_shifted {
    double weight;
    const pint_tableau *tableau; /* if all its stages are solved at once */
    bool whole;                  /* L is with its explicit part */
    pint_lu *lu;
    struct pint_shifted *next;
} pint_shifted;

static void add_block(pint_grid *entries, const pint_matrix *a, int n, int row, int column,
                      double weight) {
    for (int i = 0; weight != 0 && i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            pint_entries_add(entries, (int64_t)row * n + i, (int64_t)column * n + a->column[k],
                             weight * pint_matrix_value(a, k));
}

/* I⊗M − weight·A⊗L, where A is 1 without a tableau. */
static pint_status factorise(pint_arena *scratch, pint_sparse_stepper *s, pint_shifted *f,
                             pint_error *error) {
    const int n = s->grid.order;
    const int stages = f->tableau ? f->tableau->stages : 1;
    pint_matrix mass = s->grid.mass;
    pint_matrix l = s->grid.implicit_part;
    if (f->whole)
        PINT_TRY(pint_matrix_sum(scratch, 1, &l, 1, &s->grid.explicit_part, &l, error));
    if (!f->tableau)
        return f->weight == 0 && !mass.order
                   ? PINT_OK
                   : pint_lu_open_shifted(s->arena, &mass, -f->weight, &l, s->parts, &f->lu, error);
    if (!mass.order)
        PINT_TRY(pint_matrix_identity(scratch, n, &mass, error));
    pint_grid entries;
    PINT_TRY(pint_entries_begin(scratch, l.name, (size_t)stages * (size_t)n,
                                (size_t)(stages * stages) * (size_t)(l.start[n] + mass.start[n]),
                                l.im || mass.im, &entries, error));
    for (int i = 0; i < stages; i++) {
        add_block(&entries, &mass, n, i, i, 1);
        for (int j = 0; j < stages; j++)
            add_block(&entries, &l, n, i, j, -f->weight * (double)f->tableau->a[i][j]);
    }
    PINT_TRY(pint_matrix_from_grid(scratch, &entries, &l, error));
    return pint_lu_open(s->arena, &l, s->parts, "the system of the stages", &f->lu, error);
}

static pint_status solve(pint_sparse_stepper *s, pint_shifted key, double *x, pint_error *error) {
    pint_shifted *f = s->factors;
    key.whole &= key.weight != 0 && s->grid.explicit_part.order;
    while (f && (f->weight != key.weight || f->tableau != key.tableau || f->whole != key.whole))
        f = f->next;
    if (!f) {
        pint_arena scratch = {0};
        f = PINT_NEW(s->arena, pint_shifted, 1);
        if (!f)
            return pint_no_memory(error);
        *f = key;
        PINT_TRY(pint_leave(&scratch, factorise(&scratch, s, f, error)));
        f->next = s->factors;
        s->factors = f;
    }
    return pint_lu_solve(f->lu, x, error);
}

pint_status pint_shifted_solve(pint_sparse_stepper *s, double weight, double *x,
                               pint_error *error) {
    return solve(s, (pint_shifted){weight, .whole = true}, x, error);
}

/* rates[0] = Lu + f and rates[1] = Eu; without `split` all is in the first. */
static void find_rates(const pint_sparse_stepper *s, bool split, const double *force,
                       const double *u, double *rates) {
    const size_t n = pint_stepper_length(s);
    memset(rates, 0, (1 + split) * n * sizeof *rates);
    if (force)
        memcpy(rates, force, n * sizeof *rates);
    pint_matrix_add_product(&s->grid.implicit_part, s->parts, 1, u, rates);
    pint_matrix_add_product(&s->grid.explicit_part, s->parts, 1, u, rates + split * n);
}

/* (I⊗M − h·A⊗L)k = 1⊗(Lu + f), and then u + h·Σ b_i·k_i. */
static pint_status step_at_once(pint_sparse_stepper *s, const pint_tableau *t, double h,
                                const double *force, double *u, pint_error *error) {
    const size_t n = pint_stepper_length(s);
    for (int i = 0; i < t->stages; i++)
        find_rates(s, false, force, u, s->work + (size_t)i * n);
    PINT_TRY(solve(s, (pint_shifted){h, t, .whole = true}, s->work, error));
    for (int i = 0; i < t->stages; i++)
        cblas_daxpy((int)n, h * (double)pint_weights(t)[i], s->work + (size_t)i * n, 1, u, 1);
    return PINT_OK;
}

static bool ends_on_last_stage(const pint_tableau *t) {
    for (int j = 0; j < t->stages; j++)
        if (fabsl(t->a[t->stages - 1][j] - pint_weights(t)[j]) > 1e-15L)
            return false;
    return true;
}

/* (M − h·a_ii·L)U_i = Mu + h·a_ii·f + h·Σ (a_ij·(L·U_j + f) + â_ij·E·U_j); the last row is the
 * result. */
static pint_status step_by_stages(pint_sparse_stepper *s, const pint_method *m, double h,
                                  const double *force, double *u, pint_error *error) {
    const pint_tableau *const halves[] = {&m->tableau, &m->explicit_half};
    const bool split = m->form == PINT_IMEX;
    const int count = 1 + split;
    const int stages = m->tableau.stages;
    const int last = stages - (ends_on_last_stage(halves[0]) && ends_on_last_stage(halves[split]));
    const size_t n = pint_stepper_length(s);
    double *value = s->work;
    double *rates = value + n;
    for (int i = 0; i <= last; i++) {
        const double weight = i < stages ? h * (double)m->tableau.a[i][i] : 0;
        if (i == 0 && weight == 0) {
            find_rates(s, split, force, u, rates);
            continue;
        }
        pint_matrix_times(&s->grid.mass, s->parts, n, u, value);
        if (force)
            cblas_daxpy((int)n, weight, force, 1, value, 1);
        for (int k = 0; k < count * i; k++)
            cblas_daxpy((int)n, h * (double)halves[k % count]->a[i][k / count],
                        rates + (size_t)k * n, 1, value, 1);
        PINT_TRY(solve(s, (pint_shifted){weight, .whole = !split}, value, error));
        if (i < last)
            find_rates(s, split, force, value, rates + (size_t)(count * i) * n);
    }
    memcpy(u, value, n * sizeof *u);
    return PINT_OK;
}

pint_status pint_sparse_step(pint_sparse_stepper *s, const pint_method *m, double h,
                             const double *force, double *u, pint_error *error) {
    if (m->tableau.stages == 0)
        return pint_bad_usage(error, "--method %s cannot be run at full size; use radau-iia5",
                              m->name);
    if (!s->work)
        s->work = pint_alloc_unset(s->arena, (2 * PINT_MAX_STAGES + 1) * pint_stepper_length(s) *
                                                 sizeof(double));
    if (!s->work)
        return pint_no_memory(error);
    return pint_is_lower_triangular(&m->tableau) ? step_by_stages(s, m, h, force, u, error)
                                                 : step_at_once(s, &m->tableau, h, force, u, error);
}
