/* LAPACK is accurate to ε times the largest entry. Where that swamps the small eigenvalues, they
 * come from the shifted inverse, in which they are the large ones. */
#include "spectrum/eigensolver.h"

#include "core/host.h"
#include "core/lapack.h"

#include <stdlib.h>
#include <string.h>

typedef struct decomposition {
    pint_array values;
    pint_array vectors; /* empty if they are orthogonal */
    double error;       /* of each value, if they are */
} decomposition;

/* Each entry of AA* − A*A is judged by its own rows and columns. That is quadratic in the matrix,
 * so a slow part behind a fast one passes whatever it is. */
static bool may_be_normal(pint_algebra *g, pint_array a) {
    const int n = a.rows;
    const pint_array sizes = pint_array_zeros(g, n, 1);
    const pint_array c = pint_array_zeros(g, n, n);
    if (!c.at)
        return false;
    for (int i = 0; i < n; i++) {
        sizes.at[i] = cblas_dznrm2(n, pint_entry(a, i, 0), n);
        if (fabs(cblas_dznrm2(n, pint_entry(a, 0, i), 1) - creal(sizes.at[i])) >
            1e-9 * creal(sizes.at[i]))
            return false;
    }
    cblas_zherk(CblasColMajor, CblasLower, CblasNoTrans, n, n, 1, a.at, n, 0, c.at, n);
    cblas_zherk(CblasColMajor, CblasLower, CblasConjTrans, n, n, -1, a.at, n, 1, c.at, n);
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++)
            if (cabs(*pint_entry(c, i, j)) > 32 * DBL_EPSILON * creal(sizes.at[i] * sizes.at[j]))
                return false;
    return true;
}

static pint_status decompose_real(pint_algebra *g, pint_array a, bool hermitian,
                                  const decomposition *d) {
    const size_t n = (size_t)a.rows;
    double *real = PINT_NEW(&g->arena, double, 2 * n * (n + 1));
    if (!real)
        return pint_no_memory(g->error);
    double *packed = real + n * n;
    double *re = packed + n * n;
    double *im = re + n;
    for (size_t i = 0; i < n * n; i++)
        real[i] = creal(a.at[i]);
    const char vectors = d->vectors.at ? 'V' : 'N';
    PINT_TRY(hermitian ? PINT_LAPACK(g->error, dsyev, 'N', 'L', a.rows, real, a.rows, re)
                       : PINT_LAPACK(g->error, dgeev, 'N', vectors, a.rows, real, a.rows, re, im,
                                     NULL, 1, packed, a.rows));
    for (size_t i = 0; i < n; i++)
        d->values.at[i] = pint_complex(re[i], im[i]);
    /* A conjugate pair shares two columns: the real part, and then the imaginary. */
    for (size_t at = 0; d->vectors.at && at < n * n; at++)
        if (im[at / n] > 0)
            d->vectors.at[at] = pint_complex(packed[at], packed[at + n]);
        else
            d->vectors.at[at] = im[at / n] < 0 ? conj(d->vectors.at[at - n]) : packed[at];
    return PINT_OK;
}

static pint_status decompose_complex(pint_algebra *g, pint_array a, bool hermitian,
                                     const decomposition *d) {
    const int n = a.rows;
    if (!hermitian)
        return PINT_LAPACK(g->error, zgeev, 'N', d->vectors.at ? 'V' : 'N', n, a.at, n,
                           d->values.at, NULL, 1, d->vectors.at, n);
    double *values = PINT_NEW(&g->arena, double, n);
    if (!values)
        return pint_no_memory(g->error);
    PINT_TRY(PINT_LAPACK(g->error, zheev, 'N', 'L', n, a.at, n, values));
    for (int i = 0; i < n; i++)
        d->values.at[i] = values[i];
    return PINT_OK;
}

/* Overwrites a. */
static pint_status decompose(pint_algebra *g, pint_array a, bool hermitian, bool with_vectors,
                             decomposition *d) {
    const double norm = pint_array_norm(a);
    *d = (decomposition){.values = pint_array_zeros(g, a.rows, 1),
                         .vectors =
                             with_vectors ? pint_array_zeros(g, a.rows, a.rows) : (pint_array){0}};
    PINT_TRY(g->status);
    if (!(norm < 1e300))
        return pint_bad_data(g->error,
                             "--matrix has an eigenvalue that is not finite; scale the matrices");
    PINT_TRY((pint_array_is_real(a) ? decompose_real : decompose_complex)(g, a, hermitian, d));
    const double radius = cabs(d->values.at[cblas_izamax(a.rows, d->values.at, 1)]);
    d->error = 2 * DBL_EPSILON * (with_vectors ? norm : radius);
    return PINT_OK;
}

/* The Frobenius norm of the Schur form above its diagonal, which is at least the distance to a
 * normal matrix (Henrici 1962). LAPACK's vectors cannot tell, as those of a repeated eigenvalue
 * need not be orthogonal even where they could be. */
static double departure_from_normality(pint_algebra *g, pint_array a, pint_array *values) {
    const pint_schur schur = pint_array_schur(g, a, false);
    const pint_array t = schur.form;
    double departure = 0;
    for (int j = 0; j < t.columns; j++)
        for (int i = 0; i < j; i++) /* a real pair is normal if its block is skew */
            departure += pint_abs2(*pint_entry(t, i, j) + *pint_entry(t, j, i));
    *values = schur.values;
    return sqrt(departure);
}

/* Overwrites a. */
static pint_status decompose_directly(pint_algebra *g, pint_array a, bool hermitian, bool graded,
                                      decomposition *d) {
    const double norm = pint_array_norm(a);
    if (!hermitian && !graded && norm < 1e150 && may_be_normal(g, a)) {
        *d = (decomposition){0};
        d->error = departure_from_normality(g, a, &d->values) + 2 * DBL_EPSILON * norm;
        if (g->status != PINT_OK || d->error <= 32 * a.rows * DBL_EPSILON * norm)
            return g->status;
    }
    return decompose(g, a, hermitian, !hermitian, d);
}

/* The least and the largest of the rows' own rates. */
static void find_rates(const pint_dense_pencil *p, double *least, double *largest) {
    const int n = p->matrix.rows;
    *least = INFINITY;
    *largest = 0;
    for (int i = 0; i < n; i++) {
        const double rate = cblas_dzasum(n, pint_entry(p->matrix, i, 0), n) /
                            (p->mass.at ? creal(*pint_entry(p->mass, i, i)) : 1);
        *least = rate > 0 ? fmin(*least, rate) : *least;
        *largest = fmax(*largest, rate);
    }
}

/* C*·(A − σM)⁻¹·C for M = CC*. *skeel is ‖|B||B⁻¹|‖∞ for B = (A − σM)⁻¹, by which the rounding of
 * each entry grows (Skeel 1979). */
static pint_array shifted_inverse(pint_algebra *g, const pint_dense_pencil *p, pint_array root,
                                  double shift, double *skeel) {
    const int n = p->matrix.rows;
    const pint_array scaling = pint_array_zeros(g, n, n);
    for (int i = 0; i < scaling.rows; i++)
        *pint_entry(scaling, i, i) = 1;
    const pint_array shifted = pint_array_sum(g, p->matrix, -shift, p->mass.at ? p->mass : scaling);
    for (int i = 0; i < shifted.rows; i++) {
        const double weight =
            ldexp(1, -ilogb(DBL_MIN + cblas_dzasum(n, pint_entry(shifted, i, 0), n)));
        cblas_zdscal(n, weight, pint_entry(shifted, i, 0), n);
        *pint_entry(scaling, i, i) = weight;
    }
    const pint_array inverse = pint_array_solve(g, shifted, scaling);
    *skeel = 0;
    for (int i = 0; i < inverse.rows; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++)
            sum += cabs(*pint_entry(inverse, i, j)) / creal(*pint_entry(scaling, j, j));
        *skeel = sum < *skeel ? *skeel : sum;
    }
    return root.at ? pint_array_project(g, root, inverse, root) : inverse;
}

typedef struct ranked {
    double distance;
    int index;
} ranked;

static int by_distance(const void *a, const void *b) {
    const ranked *x = a;
    const ranked *y = b;
    if (x->distance == y->distance)
        return x->index - y->index;
    return x->distance < y->distance ? -1 : 1;
}

/* Puts the eigenvalues nearest the shift, as far as the inverse has them better, in their place. */
static pint_status refine(pint_algebra *g, const pint_dense_pencil *p, pint_array root,
                          double shift, const decomposition *direct, double *errors) {
    const int n = p->matrix.rows;
    double skeel = 0;
    const pint_array inverted = shifted_inverse(g, p, root, shift, &skeel);
    ranked *far = PINT_NEW(&g->arena, ranked, 2 * n);
    PINT_TRY(g->status);
    if (!far)
        return pint_no_memory(g->error);
    if (!(skeel < 1 / DBL_EPSILON))
        return PINT_OK;
    decomposition inverse;
    PINT_TRY(decompose(g, inverted, p->hermitian, direct->vectors.at, &inverse));
    ranked *near = far + n;
    for (int i = 0; i < n; i++) {
        far[i] = (ranked){cabs(direct->values.at[i] - shift), i};
        near[i] = (ranked){1 / cabs(inverse.values.at[i]), i};
    }
    qsort(far, (size_t)n, sizeof *far, by_distance);
    qsort(near, (size_t)n, sizeof *near, by_distance);
    const double relative = 2 * DBL_EPSILON * skeel;
    int count = 0;
    while (count < n && relative + inverse.error * near[count].distance <
                            fmin(1e-3, direct->error / near[count].distance))
        count++;
    /* The two lists join at a gap, so that no eigenvalue is taken twice. */
    while (count > 0 && count < n && near[count].distance < 2 * near[count - 1].distance &&
           far[count].distance - near[count - 1].distance < 8 * direct->error)
        count--;
    for (int i = 0; i < count; i++) {
        direct->values.at[far[i].index] = shift + 1 / inverse.values.at[near[i].index];
        errors[far[i].index] = (relative + inverse.error * near[i].distance) * near[i].distance;
        if (direct->vectors.at)
            memcpy(pint_entry(direct->vectors, 0, far[i].index),
                   pint_entry(inverse.vectors, 0, near[i].index),
                   (size_t)n * sizeof(double complex));
    }
    return PINT_OK;
}

pint_status pint_solve_pencil(pint_algebra *g, const pint_dense_pencil *p, const pint_run *run,
                              double complex *values, double *errors, double *condition) {
    const int n = p->matrix.rows;
    const pint_array a = pint_array_copy(g, p->matrix);
    const pint_array root = p->mass.at ? pint_array_copy(g, p->mass) : p->mass;
    PINT_TRY(g->status);
    if (root.at)
        PINT_TRY(pint_absorb_mass(a, root, g->error));
    double least = 0;
    double largest = 0;
    find_rates(p, &least, &largest);
    const bool graded = p->exact_entries && largest > 1e4 * least;
    PINT_TRY(pint_report_progress(run, 0.1, g->error));
    decomposition d;
    PINT_TRY(decompose_directly(g, a, p->hermitian, graded, &d));
    PINT_TRY(pint_report_progress(run, 0.6, g->error));
    bool swamped = false;
    for (int i = 0; i < n; i++) {
        errors[i] = d.error;
        swamped |= d.error > 1e-9 * cabs(d.values.at[i]);
    }
    /* To the right, where a stable problem has no eigenvalue, and at no round number. */
    if (graded && swamped)
        PINT_TRY(refine(g, p, root, least / PINT_PI, &d, errors));
    *condition = 1;
    if (d.vectors.at)
        PINT_TRY(pint_vector_condition(n, d.vectors.at, condition, g->error));
    for (int i = 0; i < n; i++) {
        values[i] = d.values.at[i];
        errors[i] *= fmin(*condition, 1e8);
    }
    return PINT_OK;
}
