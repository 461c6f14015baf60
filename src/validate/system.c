#include "validate/system.h"

#include "core/limits.h"

static pint_status diagonal_matrix(pint_system *s, const pint_spectrum *modes, bool squared,
                                   pint_matrix *matrix, pint_error *error) {
    pint_grid entries;
    PINT_TRY(pint_entries_begin(s->arena, "the diagonal system", (size_t)s->n, (size_t)s->n, true,
                                &entries, error));
    for (int i = 0; i < s->n; i++) {
        const double complex mode = modes ? pint_spectrum_mode(modes, i) : 1;
        pint_entries_add(&entries, i, i, squared && creal(mode) == 0 ? mode * mode : mode);
    }
    return pint_matrix_from_grid(s->arena, &entries, matrix, error);
}

/* (u, v)' = (v, Au), with the energy |v|² − u*Au as the squared norm. */
static pint_status first_order_form(pint_system *s, pint_error *error) {
    const pint_matrix a = s->l;
    pint_grid l;
    pint_grid weight;
    s->n = 2 * a.order;
    PINT_TRY(pint_entries_begin(s->arena, a.name, (size_t)s->n,
                                (size_t)a.start[a.order] + (size_t)a.order, false, &l, error));
    PINT_TRY(pint_entries_begin(s->arena, a.name, (size_t)s->n,
                                (size_t)a.start[a.order] + (size_t)a.order, false, &weight, error));
    for (int i = 0; i < a.order; i++) {
        pint_entries_add(&l, i, a.order + i, 1);
        pint_entries_add(&weight, a.order + i, a.order + i, 1);
        for (int k = a.start[i]; k < a.start[i + 1]; k++) {
            pint_entries_add(&l, a.order + i, a.column[k], a.re[k]);
            pint_entries_add(&weight, i, a.column[k], -a.re[k]);
        }
    }
    PINT_TRY(pint_matrix_from_grid(s->arena, &l, &s->l, error));
    return pint_matrix_from_grid(s->arena, &weight, &s->weight, error);
}

static pint_status find_operator(const pint_spectrum *spectrum, bool second_order,
                                 pint_report *report, pint_system *s, pint_error *error) {
    if (spectrum->relaxed)
        return pint_bad_usage(
            error, "the solver keeps the constraints of at most %d rows; use a coarser mesh",
            PINT_MAX_DENSE_ORDER);
    if (spectrum->matrix.order || spectrum->source.model) {
        s->l = spectrum->matrix;
        s->mass = spectrum->mass;
        if (!s->l.order)
            PINT_TRY(pint_model_matrix(s->arena, &spectrum->model, &s->l, error));
        s->n = s->l.order;
        return spectrum->source.model && spectrum->model.equation == PINT_WAVE && !second_order
                   ? first_order_form(s, error)
                   : PINT_OK;
    }
    if (spectrum->kind == PINT_REGION || spectrum->count > PINT_MAX_SPARSE_ORDER)
        return pint_bad_usage(
            error, "a solver needs a matrix, a model, or up to %d modes; for a region give a box",
            PINT_MAX_SPARSE_ORDER);
    s->n = (int)spectrum->count;
    s->diagonal = spectrum;
    pint_note(
        report,
        "Only eigenvalues were given, so the solver ran on the diagonal system that has them.");
    return diagonal_matrix(s, spectrum, second_order, &s->l, error);
}

pint_status pint_system_open(pint_arena *arena, const pint_spectrum *spectrum, bool second_order,
                             pint_report *report, pint_system *s, pint_error *error) {
    *s = (pint_system){.arena = arena};
    klu_defaults(&s->klu);
    s->klu.tol = 1; /* full partial pivoting: the blocks differ widely in size */
    if (!spectrum)
        return pint_bad_usage(
            error, "the solver needs a problem: give --model, --matrix or --eigenvalues");
    PINT_TRY(find_operator(spectrum, second_order, report, s, error));
    pint_matrix identity;
    PINT_TRY(diagonal_matrix(s, NULL, false, &identity, error));
    if (!s->weight.order)
        s->weight = s->mass.order ? s->mass : identity;
    if (!s->mass.order)
        s->mass = identity;
    return PINT_OK;
}

void pint_system_close(pint_system *system) {
    for (pint_factor *factor = system->factors; factor; factor = factor->older) {
        klu_z_free_numeric(&factor->values, &system->klu);
        klu_free_symbolic(&factor->pattern, &system->klu);
    }
    system->factors = NULL;
}

void pint_multiply(const pint_matrix *a, const double complex *x, double complex *y) {
    for (int i = 0; i < a->order; i++) {
        double complex sum = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            sum += a->im ? pint_matrix_value(a, k) * x[a->column[k]] : a->re[k] * x[a->column[k]];
        y[i] = sum;
    }
}

double pint_distance_squared(const pint_system *system, const double complex *a,
                             const double complex *b) {
    const pint_matrix *w = &system->weight;
    double sum = 0;
    for (int i = 0; i < w->order; i++)
        for (int k = w->start[i]; k < w->start[i + 1]; k++)
            sum += creal(conj(a[i] - (b ? b[i] : 0)) * pint_matrix_value(w, k) *
                         (a[w->column[k]] - (b ? b[w->column[k]] : 0)));
    return sum < 0 ? 0 : sum;
}

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014): GSL has no counter-based generator. */
static uint64_t scrambled(uint64_t x) {
    x = (x ^ (x >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94D049BB133111EB);
    return x ^ (x >> 31);
}

void pint_random_vector(int n, int64_t seed, int64_t index, double complex *vector) {
    const uint64_t start = scrambled(scrambled((uint64_t)seed) + (uint64_t)index);
    for (int i = 0; i < n; i++) {
        const uint64_t bits = scrambled(start + (uint64_t)i * UINT64_C(0x9E3779B97F4A7C15));
        vector[i] = pint_complex((double)(bits >> 32) * 0x1p-31 - 1,
                                 (double)(bits & UINT32_MAX) * 0x1p-31 - 1);
    }
}
