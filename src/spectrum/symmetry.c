#include "spectrum/symmetry.h"

#include "spectrum/extreme.h"

/* Assembly in another order leaves about 1e-12 of a row. A mass only sets the norm, and may miss by
 * more. */
static const double OPERATOR_MISS = 1e-10;
static const double MASS_MISS = 1e-8;

double pint_saved_rounding(const pint_matrix *matrix, double value) {
    /* Fewer digits than these were typed, not rounded. */
    return matrix->precision.digits >= 6 && matrix->precision.last_place < 0
               ? pint_rounding_of(matrix->precision, value)
               : 0;
}

/* It scales with the units of both unknowns, as the entry does. */
static double size_beside(const pint_matrix *a, int32_t i, int32_t k) {
    const int32_t j = a->column[k];
    return fmax(cabs(pint_matrix_value(a, k)),
                sqrt(cabs(pint_matrix_at(a, i, i))) * sqrt(cabs(pint_matrix_at(a, j, j))));
}

/* Entry k of row i less its mirror image; 0 if that is rounding. */
static double complex miss_at(const pint_matrix *a, double sign, int32_t i, int32_t k) {
    const double complex value = pint_matrix_value(a, k);
    const double complex miss = value - sign * conj(pint_matrix_at(a, a->column[k], i));
    return miss == 0 || cabs(miss) <= 8 * DBL_EPSILON * size_beside(a, i, k) ||
                   cabs(miss) <= 2.5 * pint_saved_rounding(a, cabs(value))
               ? 0
               : miss;
}

static bool nearly_mirrors(const pint_matrix *a, double sign, double relative) {
    for (int32_t i = 0; i < a->order; i++) {
        double miss = 0;
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
            miss += cabs(miss_at(a, sign, i, k));
        if (miss > relative * pint_matrix_norm_of_row(a, i))
            return false;
    }
    return true;
}

/* (A + sign·A*)/2, or with `lost` the rest, times i where that makes it Hermitian. */
static pint_status take_part(pint_arena *arena, const pint_matrix *a, double sign, bool lost,
                             pint_matrix *part, pint_error *error) {
    pint_arena scratch = {0};
    pint_grid entries;
    pint_status status = pint_entries_begin(&scratch, a->name, (size_t)a->order,
                                            2 * (size_t)a->start[a->order], true, &entries, error);
    for (int32_t i = 0; status == PINT_OK && i < a->order; i++)
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
            double complex half = pint_matrix_value(a, k) / 2;
            if (lost)
                half = miss_at(a, sign, i, k) == 0 ? 0 : half * csqrt(-sign);
            pint_entries_add(&entries, i, a->column[k], half);
            pint_entries_add(&entries, a->column[k], i, (lost ? 1 : sign) * conj(half));
        }
    *part = *a;
    if (status == PINT_OK)
        status = pint_matrix_adopt(arena, &entries, part, error);
    return pint_leave(&scratch, status);
}

pint_status pint_symmetrise(pint_arena *arena, pint_matrix *matrix, double sign, double relative,
                            pint_matrix *lost, pint_error *error) {
    const pint_matrix given = *matrix;
    if (pint_matrix_is_hermitian(&given, sign) || !nearly_mirrors(&given, sign, relative))
        return PINT_OK;
    if (lost && !nearly_mirrors(&given, sign, 0))
        PINT_TRY(take_part(arena, &given, sign, true, lost, error));
    return take_part(arena, &given, sign, false, matrix, error);
}

pint_status pint_symmetrise_mass(pint_spectrum *s, pint_error *error) {
    const pint_matrix *m = &s->mass;
    double miss = 0;
    for (int32_t i = 0; i < m->order; i++)
        for (int32_t k = m->start[i]; k < m->start[i + 1]; k++)
            miss = fmax(miss, cabs(miss_at(m, 1, i, k)) / size_beside(m, i, k));
    if (miss > MASS_MISS)
        return PINT_OK;
    s->doubt.mass = fmax(s->doubt.mass, miss);
    return pint_symmetrise(&s->arena, &s->mass, 1, INFINITY, NULL, error);
}

pint_status pint_symmetrise_operator(pint_spectrum *s, pint_error *error) {
    const double relative = s->treatment.unrounded ? 0 : OPERATOR_MISS;
    for (int sign = 1; sign >= -1 && !pint_matrix_is_hermitian(&s->matrix, 1); sign -= 2)
        PINT_TRY(
            pint_symmetrise(&s->arena, &s->matrix, sign, relative, &s->doubt.asymmetry, error));
    return PINT_OK;
}

/* A change S of L moves the run by about ‖S‖·T, but only on the modes that last. Those are weighed
 * by B = M/T − L, so it is small if −η·B < S < η·B, which two Cholesky factorisations decide. */
static pint_status is_small_on_slow_modes(pint_arena *arena, const pint_spectrum *s, double horizon,
                                          double accuracy, bool *small, pint_error *error) {
    const pint_matrix *lost = &s->doubt.asymmetry;
    const bool second_order = s->source.stiffness;
    const pint_matrix *matrix = second_order ? &s->structure.stiffness : &s->matrix;
    pint_matrix weight = second_order ? s->structure.mass : s->mass;
    if (matrix->order != lost->order) /* constraints have changed the unknowns */
        return PINT_OK;
    if (!weight.order)
        PINT_TRY(pint_matrix_identity(arena, lost->order, &weight, error));
    const double damping = pint_matrix_is_hermitian(matrix, 1) ? accuracy : 0;
    PINT_TRY(pint_matrix_sum(arena, accuracy / pow(horizon, 1 + second_order), &weight,
                             second_order ? damping : -damping, matrix, &weight, error));
    *small = true;
    for (int sign = -1; sign <= 1 && *small; sign += 2) {
        pint_matrix margin;
        PINT_TRY(pint_matrix_sum(arena, 1, &weight, sign, lost, &margin, error));
        PINT_TRY(pint_is_definite(&margin, small, error));
    }
    return PINT_OK;
}

pint_status pint_asymmetry_matters(const pint_spectrum *s, double horizon, double accuracy,
                                   bool *matters, pint_error *error) {
    pint_arena scratch = {0};
    bool small = !s->doubt.asymmetry.order;
    const pint_status status =
        small ? PINT_OK : is_small_on_slow_modes(&scratch, s, horizon, accuracy, &small, error);
    *matters = !small;
    return pint_leave(&scratch, status);
}

/* Whether the entries without a mirror image are all on one side. Some formats keep the diagonal
 * blocks whole, so pairs may be there, or else must be the fewer. */
static bool is_one_sided(const pint_matrix *a) {
    int64_t single[2] = {0};
    int64_t paired = 0;
    unsigned blocks =
        (2U << PINT_LARGEST_KEPT_BLOCK) - 4; /* the sizes that would explain the pairs */
    for (int32_t i = 0; i < a->order; i++)
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
            const bool alone = pint_matrix_at(a, a->column[k], i) == 0;
            if (!alone && a->column[k] != i && miss_at(a, 1, i, k) != 0)
                return false;
            single[a->column[k] > i] += alone;
            paired += !alone && a->column[k] > i;
            for (int size = 2; blocks && size <= PINT_LARGEST_KEPT_BLOCK; size++)
                if (a->order % size || (i / size == a->column[k] / size) == alone)
                    blocks &= ~(1U << size);
        }
    return !single[0] != !single[1] && (blocks || single[0] + single[1] > paired);
}

/* Among the rows that mirroring changes and that have neighbours already, whether it makes more of
 * them sum to zero. An upwind row does so as it is. */
static bool balances_if_mirrored(const pint_matrix *a, double complex *added) {
    static const double CANCELLED = 1e-5; /* six digits */
    for (int32_t i = 0; i < a->order; i++)
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
            if (pint_matrix_at(a, a->column[k], i) == 0)
                added[a->column[k]] += pint_matrix_value(a, k);
    int64_t rows = 0;
    int64_t gained = 0;
    for (int32_t i = 0; i < a->order; i++) {
        if (added[i] == 0 || a->start[i + 1] - a->start[i] < 2)
            continue;
        double complex sum = 0;
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
            sum += pint_matrix_value(a, k);
        const double nothing = CANCELLED * pint_matrix_norm_of_row(a, i);
        rows++;
        gained += (cabs(sum + added[i]) <= nothing) - (cabs(sum) <= nothing);
    }
    return gained > 0 && 10 * gained >= rows;
}

pint_status pint_refuse_triangle(const pint_matrix *a, bool symmetric, pint_error *error) {
    if (!is_one_sided(a))
        return PINT_OK;
    pint_arena scratch = {0};
    double complex *added = PINT_NEW(&scratch, double complex, a->order);
    if (!added)
        return pint_no_memory(error);
    return pint_leave(
        &scratch,
        symmetric || balances_if_mirrored(a, added)
            ? pint_bad_data(error,
                            "%s looks like one triangle of a symmetric matrix; give --layout "
                            "symmetric, or if it is whole, --layout triplets or dense",
                            a->name)
            : PINT_OK);
}
