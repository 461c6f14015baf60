#include "spectrum/triangle.h"

#include "core/lapack.h"
#include "core/limits.h"

/* The cancellation is at most 1 for a contraction. */
static const double HARMLESS_CANCELLATION = 20;

/* A norm's relative error over ε times the squared cancellation, with room to spare. */
static const double LOSS = 64;

enum { MOST_SQUARINGS = 64, SQUARINGS_PAST_THE_END = 6 };

/* Whether no vector grows to more than e^1.5 times its length in the run. */
static bool is_tame(pint_algebra *g, const pint_family *f, pint_array a) {
    const int n = a.rows;
    const pint_array room = pint_array_identity(g, n);
    if (!room.at)
        return true;
    if (f->dt == 0)
        cblas_zherk(CblasColMajor, CblasLower, CblasConjTrans, n, n, -1, a.at, n, 1 + 3 / f->steps,
                    room.at, n);
    for (int j = 0; f->dt > 0 && j < n; j++)
        for (int i = j; i < n; i++)
            *pint_entry(room, i, j) = (i == j) * 3 / (f->dt * f->steps) - *pint_entry(a, i, j) -
                                      conj(*pint_entry(a, j, i));
    return LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, room.at, n) == 0;
}

/* Backward Euler stands for the method, so that a fast part does not hide a slow one. */
static pint_array step_of(pint_algebra *g, const pint_family *f, pint_array a) {
    if (f->dt == 0)
        return a;
    const pint_array one = pint_array_identity(g, a.rows);
    return pint_array_solve(g, pint_array_sum(g, one, -f->dt, a), one);
}

/* The largest Σ_j |p_ij·p_ji|: the terms of a diagonal entry of P², which no scaling changes. */
static double terms_of(pint_array p) {
    double most = 0;
    for (int i = 0; i < p.rows; i++) {
        double sum = 0;
        for (int j = 0; j < p.rows; j++)
            sum += sqrt(pint_abs2(*pint_entry(p, i, j) * *pint_entry(p, j, i)));
        most = fmax(most, sum);
    }
    return most;
}

/* Those terms for the powers of a step, over what the growth of its eigenvalues explains. */
static double cancellation_of(pint_algebra *g, const pint_family *f, pint_array a) {
    pint_algebra own = {.status = g->status, .error = g->error};
    pint_array power = pint_array_copy(&own, step_of(&own, f, a));
    pint_array spare = pint_array_copy(&own, power);
    const int within = (int)fmin(MOST_SQUARINGS - SQUARINGS_PAST_THE_END, log2(f->steps) + 1);
    double terms[MOST_SQUARINGS] = {0};
    double growth = 0; /* the logarithm of the spectral radius, from above */
    for (int k = 0; spare.at && k < within + SQUARINGS_PAST_THE_END; k++) {
        const double norm = pint_array_norm(power);
        growth = fmax(0, ldexp(log(norm), -k));
        if (!(norm > 1 && norm < 1e60))
            break;
        terms[k] = terms_of(power);
        pint_dense_multiply(a.rows, power.at, power.at, spare.at);
        const pint_array former = power;
        power = spare;
        spare = former;
    }
    double most = 0;
    for (int k = 0; k < within; k++)
        most = fmax(most, terms[k] * exp(-ldexp(2 * growth, k)));
    g->status = pint_leave(&own.arena, own.status);
    return most;
}

/* Q*·a·Q in extended precision: the entries below the diagonal are differences of large ones. */
static pint_array turned(pint_algebra *g, pint_array a, pint_array q) {
    const int n = a.rows;
    const pint_array t = pint_array_zeros(g, n, n);
    pint_wide *image = (pint_wide *)(void *)pint_array_zeros(g, n, 2).at;
    const bool real = pint_array_is_real(a) && pint_array_is_real(q);
    const pint_array rows = pint_array_adjoint(g, a);
    for (int j = 0; rows.at && image && j < n; j++)
        for (int at = 0; at < 2 * n; at++) {
            const double complex *left = pint_entry(at < n ? rows : q, 0, at % n);
            pint_wide sum = 0;
            for (int k = 0; k < n; k++) {
                const pint_wide right = at < n ? *pint_entry(q, k, j) : image[k];
                sum += real ? creal(left[k]) * creall(right) : conj(left[k]) * right;
            }
            if (at < n)
                image[at] = sum;
            else
                *pint_entry(t, at - n, j) = (double complex)sum;
        }
    return t;
}

static double worst_cancellation(pint_algebra *g, const pint_family *f, const pint_array *members) {
    double most = 0;
    for (int k = 0; k < f->count; k++)
        if (members[k].rows > 1 && !is_tame(g, f, members[k]))
            most = fmax(most, cancellation_of(g, f, members[k]));
    return most;
}

/* Matrices that commute share the Schur vectors of a generic combination. */
static pint_array common_vectors(pint_algebra *g, const pint_family *f) {
    pint_array sum = pint_array_zeros(g, f->members->rows, f->members->rows);
    for (int k = 0; k < f->count; k++)
        sum = pint_array_sum(g, sum, 1 / sqrt(k + 1.3), f->members[k]);
    return isfinite(pint_array_norm(sum)) ? pint_array_schur(g, sum, true).vectors
                                          : (pint_array){0};
}

pint_array pint_triangularise(pint_algebra *g, const pint_family *f, double *margin) {
    const double before = worst_cancellation(g, f, f->members);
    *margin = 0;
    if (before <= HARMLESS_CANCELLATION)
        return (pint_array){0};
    *margin = LOSS * DBL_EPSILON * before * before;
    const pint_array q = f->may_turn ? common_vectors(g, f) : (pint_array){0};
    pint_array forms[2 * PINT_MAX_LEVELS] = {{0}};
    for (int k = 0; q.at && k < f->count; k++)
        forms[k] = turned(g, f->members[k], q);
    const double after = q.at ? worst_cancellation(g, f, forms) : INFINITY;
    if (g->status != PINT_OK || !(after < before / 2))
        return (pint_array){0};
    for (int k = 0; k < f->count; k++)
        f->members[k] = forms[k];
    *margin = LOSS * (DBL_EPSILON * after * after + (double)LDBL_EPSILON * before * f->steps);
    return pint_array_adjoint(g, q);
}
