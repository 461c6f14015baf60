#include "spectrum/constraint.h"

#include "core/array.h"
#include "core/lapack.h"
#include "core/limits.h"
#include "spectrum/extreme.h"
#include "spectrum/symmetry.h"

#include <inttypes.h>

/* Marks the unknowns whose row and column of the mass vanish, and counts them. A tiny mass is none
 * only if its row of L is not as tiny, for then the unknown is merely in small units. */
static int find_algebraic(const pint_matrix *matrix, const pint_matrix *mass, bool *algebraic) {
    const double nothing = DBL_EPSILON * DBL_EPSILON * pint_matrix_norm(mass);
    const double norm = pint_matrix_norm(matrix);
    for (int i = 0; i < mass->order; i++)
        algebraic[i] = true;
    for (int i = 0; i < mass->order; i++) {
        const double share = norm > 0 ? pint_matrix_norm_of_row(matrix, i) / norm : 0;
        for (int k = mass->start[i]; k < mass->start[i + 1]; k++)
            if (cabs(pint_matrix_value(mass, k)) > nothing * share)
                algebraic[i] = algebraic[mass->column[k]] = false;
    }
    int count = 0;
    for (int i = 0; i < mass->order; i++)
        count += algebraic[i];
    return count;
}

static pint_status refuse(const pint_spectrum *s, const char *why, pint_error *error) {
    return pint_bad_data(error,
                         "--mass: %s is singular, %s; eliminate the constraints, or give the "
                         "finite eigenvalues to --eigenvalues",
                         s->mass.name, why);
}

static pint_array null_space(pint_algebra *g, pint_array a, double noise) {
    const pint_svd svd = pint_array_svd(g, a, noise);
    return pint_array_columns(svd.v, svd.rank, svd.v.columns - svd.rank);
}

/* Scales rows and columns by powers of two until each has its largest entry near 1 (Ruiz 2001).
 * scales[2·order] are those of the rows and then the columns; an empty one keeps 1. */
static void equilibrate(pint_array a, double *scales) {
    enum { ROUNDS = 12 };
    const int n = a.rows;
    for (int i = 0; i < 2 * n; i++)
        scales[i] = 1;
    for (int round = 0; round < ROUNDS; round++)
        for (int i = 0; i < 2 * n; i++) {
            double complex *line = i < n ? pint_entry(a, i, 0) : pint_entry(a, 0, i - n);
            const int stride = i < n ? n : 1;
            const double largest = cabs(line[(size_t)stride * cblas_izamax(n, line, stride)]);
            const double scale = largest > DBL_MIN ? ldexp(1, -ilogb(largest) / 2) : 1;
            cblas_zdscal(n, scale, line, stride);
            scales[i] *= scale;
        }
}

static pint_array with_unit_rows(pint_algebra *g, pint_array a) {
    const pint_array scaled = pint_array_copy(g, a);
    for (int i = 0; i < scaled.rows; i++) {
        const double size = cblas_dzasum(a.columns, pint_entry(a, i, 0), a.rows);
        cblas_zdscal(a.columns, size > DBL_MIN ? 1 / size : 0, pint_entry(scaled, i, 0), a.rows);
    }
    return scaled;
}

/* Neither a graded mesh nor small units must pass for a singular matrix. */
static bool is_singular(pint_algebra *g, pint_array a) {
    const pint_array scaled = pint_array_copy(g, a);
    double *scales = (double *)(void *)pint_array_zeros(g, a.rows, 1).at;
    if (scales)
        equilibrate(scaled, scales);
    return null_space(g, scaled, 0).columns > 0;
}

/* What rounding leaves in left·right, where that is taken from a matrix that may nearly equal it.
 */
static double rounding_in(pint_algebra *g, pint_array left, pint_array right) {
    pint_array moduli[2] = {pint_array_copy(g, left), pint_array_copy(g, right)};
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < moduli[k].rows * moduli[k].columns; i++)
            moduli[k].at[i] = cabs(moduli[k].at[i]);
    return 2 * DBL_EPSILON * pint_array_norm(pint_array_product(g, moduli[0], moduli[1]));
}

/* With u = X·x + Y·y, where the mass vanishes on Y: Mx' = Ax + By, 0 = Cx + Dy. The regular part of
 * D is eliminated. The rest of y are multipliers, which hold x in the null space of their rows of
 * C. */
static pint_status eliminate(pint_spectrum *s, pint_algebra *g, pint_array x, pint_array y,
                             double noise) {
    const pint_array k = pint_matrix_dense(g, &s->matrix);
    const pint_svd d = pint_array_svd(g, pint_array_project(g, y, k, y), noise);
    const pint_array rows = pint_array_product(g, y, d.u);
    const pint_array columns = pint_array_product(g, y, d.v);
    const int multipliers = y.columns - d.rank;
    const pint_array solved = pint_array_project(g, pint_array_columns(rows, 0, d.rank), k, x);
    for (int i = 0; i < solved.rows; i++)
        cblas_zdscal(solved.columns, 1 / d.values[i], pint_entry(solved, i, 0), solved.rows);
    const pint_array pushed = pint_array_project(g, x, k, pint_array_columns(columns, 0, d.rank));
    const pint_array a = pint_array_sum(g, pint_array_project(g, x, k, x), -1,
                                        pint_array_product(g, pushed, solved));
    const pint_array m = pint_array_project(g, x, pint_matrix_dense(g, &s->mass), x);
    const pint_array c = pint_array_project(g, pint_array_columns(rows, d.rank, multipliers), k, x);
    const pint_array b =
        pint_array_project(g, x, k, pint_array_columns(columns, d.rank, multipliers));
    const pint_array free = null_space(g, c, noise);
    PINT_TRY(g->status);
    if (free.columns == 0)
        return refuse(s, "and its constraints leave no unknown free", g->error);
    const pint_array mass = pint_array_project(g, free, m, free);
    pint_array matrix = pint_array_project(g, free, a, free);
    const pint_array adjoint = pint_array_adjoint(g, b);
    if (pint_array_norm(pint_array_product(g, adjoint, free)) > 1e-10 * pint_array_norm(adjoint)) {
        /* The multipliers do work on the free unknowns: test with vectors that they miss. */
        const pint_array test = null_space(g, adjoint, noise);
        const pint_array tested = pint_array_project(g, test, m, free);
        if (g->status == PINT_OK &&
            (test.columns != free.columns ||
             pint_array_svd(g, tested, 1e-12 * pint_array_norm(m)).rank < test.columns))
            return g->status ? g->status
                             : refuse(s, "and its constraints have an index above 2", g->error);
        matrix = pint_array_product(
            g, mass, pint_array_solve(g, tested, pint_array_project(g, test, a, free)));
    }
    PINT_TRY(g->status);
    const bool real = !s->matrix.im && !s->mass.im;
    s->constraints += s->matrix.order - free.columns;
    s->doubt.entries += rounding_in(g, pushed, solved) * free.columns /
                        cblas_dzasum(free.columns, mass.at, free.columns + 1);
    PINT_TRY(pint_matrix_replace(&s->arena, &s->matrix, free.columns, matrix.at, real, g->error));
    PINT_TRY(pint_matrix_replace(&s->arena, &s->mass, free.columns, mass.at, real, g->error));
    return pint_symmetrise_mass(s, g->error);
}

/* The units of an algebraic equation, and of its unknown, are arbitrary. They are chosen to balance
 * the block among those, or where that is empty their coupling to the others. */
static pint_status balance_algebraic(pint_spectrum *s, pint_algebra *g, const bool *algebraic,
                                     pint_array y) {
    const int n = s->matrix.order;
    const pint_array k = pint_matrix_dense(g, &s->matrix);
    const pint_array d = pint_array_project(g, y, k, y);
    double *rows = (double *)(void *)pint_array_zeros(g, n, 2).at;
    PINT_TRY(g->status);
    double *columns = rows + n;
    double *scales = columns + n;
    equilibrate(d, scales);
    for (int i = 0, own = 0; i < n; own += algebraic[i++]) {
        rows[i] = columns[i] = 1;
        if (!algebraic[i])
            continue;
        const double sizes[] = {cblas_dzasum(n, pint_entry(k, i, 0), n),
                                cblas_dzasum(n, pint_entry(k, 0, i), 1)};
        rows[i] = cblas_dzasum(d.rows, pint_entry(d, own, 0), d.rows) > 0 || sizes[0] == 0
                      ? scales[own]
                      : ldexp(1, -ilogb(sizes[0]));
        columns[i] = cblas_dzasum(d.rows, pint_entry(d, 0, own), 1) > 0 || sizes[1] == 0
                         ? scales[d.rows + own]
                         : ldexp(1, -ilogb(sizes[1]));
    }
    return pint_matrix_scale(&g->arena, &s->matrix, rows, columns, g->error);
}

static pint_status eliminate_marked(pint_spectrum *s, pint_algebra *g, const bool *algebraic,
                                    int count) {
    const int n = s->matrix.order;
    const pint_array basis = pint_array_zeros(g, n, n);
    int next[2] = {0, n - count};
    for (int i = 0; i < basis.rows; i++)
        *pint_entry(basis, i, next[algebraic[i]]++) = 1;
    pint_matrix rest = s->mass;
    bool sets_norm = false;
    PINT_TRY(pint_matrix_drop(&g->arena, &rest, algebraic, g->error));
    PINT_TRY(pint_is_definite(&rest, &sets_norm, g->error));
    if (sets_norm)
        PINT_TRY(pint_balance_pencil(&g->arena, &s->matrix, &s->mass, g->error));
    const pint_array y = pint_array_columns(basis, n - count, count);
    PINT_TRY(balance_algebraic(s, g, algebraic, y));
    return eliminate(s, g, pint_array_columns(basis, 0, n - count), y, 0);
}

/* The numerical range on the null space of a saddle point lies in that of its first block. */
static pint_status relax(pint_spectrum *s, const bool *algebraic, int count, pint_error *error) {
    const pint_matrix *a = &s->matrix;
    bool mirrored[2] = {true, true};
    for (int i = 0; i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            const int marks = algebraic[i] + algebraic[a->column[k]];
            const double complex value = pint_matrix_value(a, k);
            const double complex mirror = conj(pint_matrix_at(a, a->column[k], i));
            for (int skew = 0; marks && skew < 2; skew++)
                mirrored[skew] &= marks == 1 && cabs(value + (skew ? mirror : -mirror)) <=
                                                    1e-10 * pint_matrix_norm_of_row(
                                                                a, algebraic[i] ? i : a->column[k]);
        }
    const bool bounded = s->pencil.weighs && (mirrored[0] || mirrored[1]);
    s->unbounded = (!bounded || s->source.stiffness) && pint_may_project(s);
    if (s->unbounded)
        return PINT_OK;
    if (!bounded)
        return refuse(s, "too large for dense algebra, and not that of a plain saddle point",
                      error);
    s->relaxed = true;
    s->constraints = count;
    pint_spectrum_note(
        s,
        "The mass matrix is singular, with %d constraint(s). At this size the bounds "
        "leave them out, which can only raise them.",
        count);
    PINT_TRY(pint_matrix_drop(&s->arena, &s->matrix, algebraic, error));
    return pint_matrix_drop(&s->arena, &s->mass, algebraic, error);
}

static void note_euclidean(pint_spectrum *s) {
    pint_spectrum_note(
        s, "The mass matrix is not symmetric positive definite, so norms are Euclidean.");
}

static pint_status divide_by_mass(pint_spectrum *s, pint_algebra *g, pint_array mass) {
    const pint_array matrix = pint_matrix_dense(g, &s->matrix);
    for (int i = 0; i < matrix.rows; i++)
        cblas_zdscal(mass.rows, 1 / cblas_dzasum(mass.rows, pint_entry(mass, i, 0), mass.rows),
                     pint_entry(matrix, i, 0), mass.rows);
    const pint_array quotient = pint_array_solve(g, with_unit_rows(g, mass), matrix);
    PINT_TRY(g->status);
    if (!(pint_array_norm(quotient) < 1e150))
        return refuse(s, "or nearly so", g->error);
    note_euclidean(s);
    const bool real = !s->matrix.im && !s->mass.im;
    s->mass = (pint_matrix){0};
    return pint_matrix_replace(&s->arena, &s->matrix, quotient.rows, quotient.at, real, g->error);
}

/* The mass has no zero row, yet it is not definite. */
static pint_status mend_dense(pint_spectrum *s, pint_algebra *g) {
    const pint_array mass = pint_matrix_dense(g, &s->mass);
    if (!is_singular(g, mass))
        return divide_by_mass(s, g, mass);
    if (s->source.keep_boundary_rows)
        return refuse(s, "which --keep-boundary-rows cannot keep", g->error);
    if (!pint_matrix_is_hermitian(&s->mass, 1))
        return refuse(s, "and not symmetric", g->error);
    PINT_TRY(pint_balance_pencil(&g->arena, &s->matrix, &s->mass, g->error));
    const pint_svd svd = pint_array_svd(g, pint_matrix_dense(g, &s->mass), 0);
    PINT_TRY(g->status);
    if (svd.rank == mass.rows)
        return refuse(s, "or nearly so", g->error);
    const double noise = 8 * mass.rows * DBL_EPSILON * pint_matrix_norm(&s->matrix);
    return eliminate(s, g, pint_array_columns(svd.v, 0, svd.rank),
                     pint_array_columns(svd.v, svd.rank, mass.rows - svd.rank), noise);
}

/* Takes one step towards a definite mass, or finds that it is there. */
static pint_status mend(pint_spectrum *s, pint_algebra *g, bool *definite) {
    const bool small = s->mass.order <= PINT_MAX_DENSE_ORDER;
    bool *algebraic = PINT_NEW(&g->arena, bool, s->mass.order);
    if (!algebraic)
        return pint_no_memory(g->error);
    const int count = find_algebraic(&s->matrix, &s->mass, algebraic);
    if (count == s->mass.order)
        return refuse(s, "as it is zero", g->error);
    if (count)
        return small ? eliminate_marked(s, g, algebraic, count)
                     : relax(s, algebraic, count, g->error);
    PINT_TRY(pint_is_definite(&s->mass, definite, g->error));
    if (*definite)
        return PINT_OK;
    if (small && !s->relaxed)
        return mend_dense(s, g);
    s->unbounded = pint_may_project(s);
    if (s->unbounded)
        return PINT_OK;
    return pint_bad_data(g->error,
                         "--mass: %s has more than %d rows and is not symmetric positive definite, "
                         "which only a projection can take; leave out --whole, --modal and "
                         "--enclosure",
                         s->mass.name, PINT_MAX_DENSE_ORDER);
}

static pint_status classify(pint_spectrum *s, pint_arena *scratch, pint_error *error) {
    pint_pencil *pencil = &s->pencil;
    bool *algebraic = PINT_NEW(scratch, bool, s->mass.order);
    if (!algebraic)
        return pint_no_memory(error);
    pencil->algebraic = find_algebraic(&s->matrix, &s->mass, algebraic);
    pencil->singular = pencil->algebraic > 0;
    if (pencil->algebraic == s->mass.order)
        return refuse(s, "as it is zero", error);
    if (pencil->singular && s->source.keep_boundary_rows)
        return refuse(s, "which --keep-boundary-rows cannot keep", error);
    pint_matrix rest = s->mass;
    if (pencil->singular)
        PINT_TRY(pint_matrix_drop(scratch, &rest, algebraic, error));
    return pint_is_definite(&rest, &pencil->weighs, error);
}

pint_status pint_classify_mass(pint_spectrum *s, pint_error *error) {
    pint_arena scratch = {0};
    return s->mass.order ? pint_leave(&scratch, classify(s, &scratch, error)) : PINT_OK;
}

void pint_describe_mass(pint_spectrum *s) {
    s->constraints = s->pencil.algebraic;
    if (s->constraints)
        pint_spectrum_note(s,
                           "The mass matrix is singular, so %" PRId64
                           " unknown(s) were taken as constraints, and do not count in the norm.",
                           s->constraints);
    if (!s->pencil.weighs)
        note_euclidean(s);
}

pint_status pint_make_mass_definite(pint_spectrum *s, pint_error *error) {
    for (bool definite = false; s->mass.order && !definite && !s->unbounded;) {
        pint_algebra g = {.error = error};
        const int64_t before = s->constraints;
        const bool symmetric =
            pint_matrix_is_hermitian(&s->matrix, 1) && pint_matrix_is_hermitian(&s->mass, 1);
        PINT_TRY(pint_leave(&g.arena, mend(s, &g, &definite)));
        /* Elimination keeps symmetry, but a row that it leaves may be all rounding. */
        if (symmetric && s->constraints > before)
            PINT_TRY(pint_symmetrise(&s->arena, &s->matrix, 1, INFINITY, NULL, error));
    }
    if (s->constraints && !s->relaxed)
        pint_spectrum_note(s,
                           "The mass matrix is singular, so it was taken as a constraint: %" PRId64
                           " unknown(s) are fixed by the other %d.",
                           s->constraints, s->matrix.order);
    return PINT_OK;
}
