#include "validate/system.h"

#include "core/limits.h"
#include "core/random.h"
#include "spectrum/tiers.h"

static pint_status diagonal_matrix(pint_arena *arena, int order, const pint_spectrum *modes,
                                   double complex (*entry)(const pint_spectrum *, int64_t),
                                   pint_matrix *matrix, pint_error *error) {
    pint_grid entries;
    PINT_TRY(pint_entries_begin(arena, "the diagonal system", (size_t)order, (size_t)order, true,
                                &entries, error));
    for (int i = 0; i < order; i++)
        pint_entries_add(&entries, i, i, entry ? entry(modes, i) : 1);
    return pint_matrix_from_grid(arena, &entries, matrix, error);
}

pint_status pint_identity(pint_arena *arena, int order, pint_matrix *identity, pint_error *error) {
    return diagonal_matrix(arena, order, NULL, NULL, identity, error);
}

static double complex squared_mode(const pint_spectrum *modes, int64_t index) {
    const double complex mode = pint_spectrum_mode(modes, index);
    return creal(mode) == 0 ? mode * mode : mode;
}

/* From weights[4] times blocks[4], by rows. A block of order 0 is zero. */
static pint_status two_by_two(pint_arena *arena, const pint_matrix *const *blocks,
                              const double *weights, pint_matrix *matrix, pint_error *error) {
    const int n = blocks[2]->order ? blocks[2]->order : blocks[0]->order;
    size_t count = 0;
    for (int b = 0; b < 4; b++)
        count += blocks[b]->order ? (size_t)blocks[b]->start[n] : 0;
    pint_grid entries;
    PINT_TRY(pint_entries_begin(arena, "the first-order system", 2 * (size_t)n, count, true,
                                &entries, error));
    for (int b = 0; b < 4; b++)
        for (int i = 0; i < blocks[b]->order; i++)
            for (int k = blocks[b]->start[i]; k < blocks[b]->start[i + 1]; k++)
                pint_entries_add(&entries, b / 2 * n + i, b % 2 * n + blocks[b]->column[k],
                                 weights[b] * pint_matrix_value(blocks[b], k));
    return pint_matrix_from_grid(arena, &entries, matrix, error);
}

/* u' = v and M v' = −Ku − Cv, with the energy u*Ku + v*Mv as the squared norm. */
pint_status pint_take_first_order_form(pint_system *s, pint_error *error) {
    const pint_matrix none = {0};
    const double ones[] = {1, 1, 1, 1};
    pint_matrix identity;
    PINT_TRY(pint_identity(s->arena, s->stiffness.order, &identity, error));
    if (!s->inertia.order)
        s->inertia = identity;
    s->n = 2 * identity.order;
    PINT_TRY(two_by_two(s->arena,
                        (const pint_matrix *[]){&none, &identity, &s->stiffness, &s->damping},
                        (const double[]){0, 1, -1, -1}, &s->l, error));
    PINT_TRY(two_by_two(s->arena, (const pint_matrix *[]){&identity, &none, &none, &s->inertia},
                        ones, &s->mass, error));
    return two_by_two(s->arena, (const pint_matrix *[]){&s->stiffness, &none, &none, &s->inertia},
                      ones, &s->weight, error);
}

static pint_status of_structure(const pint_structure *given, bool second_order, pint_system *s,
                                pint_error *error) {
    const bool rayleigh = given->rayleigh[0] > 0 || given->rayleigh[1] > 0;
    s->n = given->stiffness.order;
    if (second_order && (rayleigh || given->damping.order))
        return pint_bad_usage(error, "this solver is for u'' = Lu, so it takes no damping");
    if (second_order) {
        s->mass = given->mass;
        return pint_matrix_sum(s->arena, -1, &given->stiffness, 0, &(pint_matrix){0}, &s->l, error);
    }
    s->stiffness = given->stiffness;
    s->inertia = given->mass;
    s->damping = given->damping;
    if (!s->inertia.order)
        PINT_TRY(pint_identity(s->arena, s->n, &s->inertia, error));
    if (rayleigh) {
        PINT_TRY(pint_matrix_sum(s->arena, given->rayleigh[0], &s->inertia, 1, &s->damping,
                                 &s->damping, error));
        PINT_TRY(pint_matrix_sum(s->arena, given->rayleigh[1], &s->stiffness, 1, &s->damping,
                                 &s->damping, error));
    }
    return pint_take_first_order_form(s, error);
}

static double complex has_mass(const pint_spectrum *spectrum, int64_t index) {
    return pint_matrix_norm_of_row(&spectrum->mass, (int32_t)index) > 0;
}

/* A mass that is no norm leaves the 2-norm of the unknowns that have any. */
static pint_status keep_constraints(const pint_pencil *pencil, pint_system *s, pint_error *error) {
    s->n = pencil->matrix.order;
    s->l = pencil->matrix;
    s->mass = pencil->mass;
    return pencil->weighs || !s->mass.order
               ? PINT_OK
               : diagonal_matrix(s->arena, s->n, &(pint_spectrum){.mass = s->mass}, has_mass,
                                 &s->weight, error);
}

static pint_status of_matrices(const pint_spectrum *spectrum, bool second_order, pint_system *s,
                               pint_error *error) {
    pint_sparse_tier tier;
    PINT_TRY(pint_gather_tiers(s->arena, spectrum, 1, 0, &tier, error));
    s->n = tier.order;
    s->l = tier.matrix;
    s->mass = spectrum->mass;
    s->explicit_part = tier.explicit_part;
    if (spectrum->relaxed || spectrum->unbounded)
        PINT_TRY(keep_constraints(&spectrum->pencil, s, error));
    if (spectrum->given.step_count)
        s->step = tier.matrix;
    if (second_order || !pint_is_second_order(spectrum))
        return PINT_OK;
    PINT_TRY(pint_matrix_sum(s->arena, -1, &s->l, 0, &(pint_matrix){0}, &s->stiffness, error));
    return pint_take_first_order_form(s, error);
}

static pint_status find_operator(const pint_spectrum *spectrum, bool second_order,
                                 pint_report *report, pint_system *s, pint_error *error) {
    if (spectrum->source.stiffness)
        return of_structure(&spectrum->structure, second_order, s, error);
    if (spectrum->matrix.order || spectrum->source.model || spectrum->given.step_count)
        return of_matrices(spectrum, second_order, s, error);
    if (spectrum->kind == PINT_REGION || spectrum->count > PINT_MAX_SPARSE_ORDER)
        return pint_bad_usage(
            error, "a solver needs a matrix, a model, or up to %d modes; for a region give a box",
            PINT_MAX_SPARSE_ORDER);
    s->n = (int)spectrum->count;
    s->diagonal = spectrum;
    pint_note(
        report,
        "Only eigenvalues were given, so the solver ran on the diagonal system that has them.");
    if (spectrum->explicit_modes)
        PINT_TRY(diagonal_matrix(s->arena, s->n, spectrum, pint_spectrum_explicit,
                                 &s->explicit_part, error));
    return diagonal_matrix(s->arena, s->n, spectrum,
                           second_order ? squared_mode : pint_spectrum_mode, &s->l, error);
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
    PINT_TRY(pint_identity(arena, s->n, &identity, error));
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
    if (system->coarser)
        pint_system_close(system->coarser);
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

double complex pint_inner_product(const pint_system *system, int n, const double complex *a,
                                  const double complex *b) {
    const pint_matrix *w = &system->weight;
    double complex sum = 0;
    for (int part = 0; part < n; part += system->n)
        for (int i = 0; i < w->order; i++)
            for (int k = w->start[i]; k < w->start[i + 1]; k++)
                sum += conj(a[part + i]) * pint_matrix_value(w, k) * b[part + w->column[k]];
    return sum;
}

void pint_random_vector(int n, int64_t seed, int64_t index, double complex *vector) {
    const uint64_t start = pint_scramble(pint_scramble((uint64_t)seed) + (uint64_t)index);
    for (int i = 0; i < n; i++) {
        const uint64_t bits = pint_random_bits(start, i);
        vector[i] = pint_complex((double)(bits >> 32) * 0x1p-31 - 1,
                                 (double)(bits & UINT32_MAX) * 0x1p-31 - 1);
    }
}
