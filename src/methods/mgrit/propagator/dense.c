#include "methods/mgrit/propagator/dense.h"

#include "core/dense.h"
#include "core/lapack.h"
#include "scan/scan.h"

typedef struct solver {
    const pint_hierarchy *h;
    const pint_level *levels;
    pint_wide *x[PINT_MAX_LEVELS], *f[PINT_MAX_LEVELS]; /* guess and right-hand side by level */
} solver;

static void sweep_f(const solver *s, int l) {
    const bool coarsest = l == s->h->levels - 1;
    if (coarsest)
        s->x[l][0] = s->f[l][0];
    for (int64_t i = 1; i <= s->h->steps[l]; i++)
        if (coarsest || i % s->h->factor[l])
            s->x[l][i] = s->levels[l].lambda * s->x[l][i - 1] + s->f[l][i];
}

static void cycle(const solver *s, int l, bool f_cycle);

static void visit(const solver *s, int l, bool f_cycle) {
    if (l == s->h->levels - 1) {
        sweep_f(s, l);
        return;
    }
    if (f_cycle)
        cycle(s, l, true);
    cycle(s, l, false);
}

/* Level 0 is kept at its C-points only, in the arrays of level 1. */
static void cycle(const solver *s, int l, bool f_cycle) {
    const pint_hierarchy *h = s->h;
    const pint_level *level = &s->levels[l];
    const int64_t m = h->factor[l];
    const long double w = h->relax[l].weight;
    pint_wide *x = s->x[l + 1];
    pint_wide *f = s->f[l + 1];
    for (int64_t i = 0; i <= h->steps[l + 1]; i++) {
        f[i] = 0;
        for (int64_t j = pint_max(0, (i - 1) * m + 1); l > 0 && j <= i * m; j++)
            f[i] = level->lambda * f[i] + s->f[l][j];
        if (l > 0)
            x[i] = s->x[l][i * m];
    }
    for (int sweep = 0; sweep < h->relax[l].sweeps; sweep++)
        for (int64_t i = h->steps[l + 1]; i >= 0; i--)
            if (sweep == 0 && h->relax[l].starts_with_c)
                x[i] = (1 - w) * x[i] +
                       w * (s->f[l][i * m] + (i ? level->lambda * s->x[l][i * m - 1] : 0));
            else
                x[i] = (1 - w) * x[i] + w * (f[i] + (i ? level->power * x[i - 1] : 0));
    for (int64_t i = 1; i <= h->steps[l + 1]; i++)
        f[i] += level->defect * x[i - 1];
    visit(s, l + 1, f_cycle);
    for (int64_t i = 0; l > 0 && i <= h->steps[l + 1]; i++)
        s->x[l][i * m] = x[i];
    if (l > 0)
        sweep_f(s, l);
}

static long double interval_norm(long double modulus, int64_t points) {
    const long double square = modulus * modulus;
    return sqrtl(square == 1 ? (long double)points
                             : expm1l((long double)points * logl(square)) / (square - 1));
}

/* S·E·S⁻¹ with the inverse cancelled, for a mode whose growth would swamp the result. */
static void find_unstable_residual(const solver *s, int64_t column) {
    const int64_t n = s->h->steps[1];
    const pint_wide power = s->levels->power;
    const long double w = s->h->relax[0].weight;
    pint_wide *correction = s->x[1];
    pint_wide *residual = s->f[1];
    for (int64_t i = 0; i <= n; i++) {
        residual[i] = i == column;
        correction[i] = 0;
    }
    for (int sweep = 0; sweep < s->h->relax[0].sweeps; sweep++)
        for (int64_t i = n; i >= 0; i--)
            residual[i] = (1 - w) * residual[i] + (i ? w * power * residual[i - 1] : 0);
    visit(s, 1, s->h->f_cycle);
    for (int64_t i = n; i >= 0; i--)
        correction[i] = residual[i] - correction[i] + (i ? power * correction[i - 1] : 0);
}

static void find_column(const solver *s, int64_t column, pint_dense_form form) {
    const int64_t n = s->h->steps[1];
    const pint_level *fine = s->levels;
    pint_wide *x = s->x[1];
    if (form == PINT_OF_RESIDUAL && powl(pint_wide_abs2(fine->power), (long double)n) > 1e12L) {
        find_unstable_residual(s, column);
        return;
    }
    for (int64_t i = 0; i <= n; i++)
        x[i] = form == PINT_OF_RESIDUAL && i > column ? fine->power * x[i - 1] : i == column;
    cycle(s, 0, s->h->f_cycle);
    for (int64_t i = n; form == PINT_OF_RESIDUAL && i > 0; i--)
        x[i] -= fine->power * x[i - 1];
    const long double weight = interval_norm(fine->modulus, s->h->factor[0]);
    for (int64_t i = 0; form == PINT_AT_ALL_POINTS && i <= n; i++)
        x[i] *= i < n ? weight : interval_norm(fine->modulus, pint_leftover(s->h, 0) + 1);
}

static bool make_room(pint_arena *arena, solver *s) {
    const int64_t order = s->h->steps[1] + 1;
    pint_wide *space = PINT_NEW(arena, pint_wide, 2 * order * s->h->levels);
    for (int l = 0; space && l < PINT_MAX_LEVELS; l++) {
        s->x[l] = space + 2 * order * pint_min(l, s->h->levels - 1);
        s->f[l] = s->x[l] + order;
    }
    return space;
}

long double pint_mgrit_remainder(pint_arena *arena, const pint_hierarchy *h,
                                 const pint_level *levels, long double size, int64_t iterations,
                                 double tol) {
    solver s = {.h = h, .levels = levels};
    if (!make_room(arena, &s))
        return NAN;
    s.x[1][1] = size;
    long double left = 1;
    for (int64_t k = 0; k < iterations && left > tol; k++) {
        cycle(&s, 0, h->f_cycle);
        long double square = 0;
        for (int64_t i = 0; i <= h->steps[1]; i++)
            square += pint_wide_abs2(s.x[1][i]);
        left = sqrtl(square) / size;
    }
    return left;
}

double complex *pint_mgrit_matrix(pint_arena *arena, const pint_hierarchy *h,
                                  const pint_level *levels, pint_dense_form form,
                                  long double *scale) {
    const int64_t order = h->steps[1] + 1;
    solver s = {.h = h, .levels = levels};
    if (!make_room(arena, &s))
        return NULL;
    long double *sizes = PINT_NEW(arena, long double, order);
    double complex *matrix = pint_dense_new(arena, (int)order, (int)order);
    if (!sizes || !matrix)
        return NULL;
    *scale = LDBL_MIN;
    for (int64_t j = 0; j < order; j++) {
        find_column(&s, j, form);
        sizes[j] = LDBL_MIN;
        for (int64_t i = 0; i < order; i++)
            sizes[j] += fabsl(creall(s.x[1][i])) + fabsl(cimagl(s.x[1][i]));
        for (int64_t i = 0; i < order; i++)
            matrix[j * order + i] = (double complex)(s.x[1][i] / sizes[j]);
        *scale = isfinite(sizes[j]) ? fmaxl(*scale, sizes[j]) : INFINITY;
    }
    for (int64_t j = 0; j < order; j++)
        cblas_zdscal((int)order, (double)(sizes[j] / *scale), matrix + j * order, 1);
    return matrix;
}

void pint_mgrit_dense_norms(const pint_hierarchy *h, const pint_level *levels, pint_dense_form form,
                            double *norm, double *inequality) {
    const int order = (int)h->steps[1] + 1;
    pint_arena scratch = {0};
    long double scale = NAN;
    double complex *matrix = pint_mgrit_matrix(&scratch, h, levels, form, &scale);
    double *row_sums = PINT_NEW(&scratch, double, order);
    double sums = 1; /* with an infinite scale */
    double largest = 1;
    pint_status status = scratch.failed ? PINT_NO_MEMORY : PINT_OK;
    if (status == PINT_OK && isfinite(scale)) {
        sums =
            sqrt(LAPACKE_zlange_work(LAPACK_COL_MAJOR, '1', order, order, matrix, order, row_sums) *
                 LAPACKE_zlange_work(LAPACK_COL_MAJOR, 'I', order, order, matrix, order, row_sums));
        if (norm)
            status = pint_singular_range(order, order, matrix, &largest, NULL, NULL);
    }
    const double failure = status == PINT_NO_MEMORY ? PINT_STARVED : NAN;
    if (norm)
        *norm = status == PINT_OK ? (double)(largest * scale) : failure;
    if (inequality)
        *inequality = status == PINT_OK ? (double)(sums * scale) : failure;
    pint_arena_free(&scratch);
}
