#include "methods/paradiag/direct.h"

#include "core/dense.h"
#include "core/lapack.h"

static double truncation_constant(const pint_geometric *g) {
    const double n = g->steps;
    const double x = 2 / n;
    return n * (n * n - 1) *
           (g->trapezoidal ? 1.0 / 15 : pow(x / (1 + x), 2) * pow(1 + x, -n) / 24);
}

static double log_roundoff_constant(const pint_geometric *g) {
    const double n = g->steps;
    if (g->trapezoidal)
        return log(DBL_EPSILON * n) + (2 * n - 0.5) * log(2) -
               (double)pint_log_factorial(g->steps - 1);
    return log(DBL_EPSILON * n * n * (2 * n + 1) * (n + g->stiffness)) -
           (double)(pint_log_factorial(g->steps / 2) + pint_log_factorial((g->steps - 1) / 2));
}

double pint_geometric_truncation(const pint_geometric *g, double stretch) {
    return truncation_constant(g) * stretch * stretch;
}

double pint_geometric_roundoff(const pint_geometric *g, double stretch) {
    return exp(log_roundoff_constant(g) - (g->steps - 1) * log(stretch));
}

double pint_geometric_best_stretch(const pint_geometric *g) {
    return exp((log_roundoff_constant(g) - log(truncation_constant(g))) / (g->steps + 1));
}

int pint_geometric_most_steps(pint_geometric g, double tol) {
    for (g.steps = 2; g.steps <= PINT_MAX_DIRECT_STEPS; g.steps++)
        if (2 * pint_geometric_truncation(&g, pint_geometric_best_stretch(&g)) > tol)
            break;
    return g.steps - 1;
}

/* The 2-norm, as a logarithm, of the lower triangle exp(entries[i − j] + by_row[i] − by_column[j]).
 * The signs of V alternate and those of V⁻¹ do not, so leaving them out changes no norm. */
static pint_status log_norm(int n, const double *entries, const double *by_row,
                            const double *by_column, double *result, pint_error *error) {
    pint_arena scratch = {0};
    double *matrix = PINT_NEW(&scratch, double, n *(n + 2));
    if (!matrix)
        return pint_no_memory(error);
    double top = -INFINITY;
    for (int pass = 0; pass < 2; pass++)
        for (int j = 0; j < n; j++)
            for (int i = j; i < n; i++) {
                const double entry =
                    entries[i - j] + (by_row ? by_row[i] : 0) - (by_column ? by_column[j] : 0);
                top = fmax(top, entry);
                matrix[j * n + i] = entry < top - 100 ? 0 : exp(entry - top);
            }
    double *values = matrix + (ptrdiff_t)n * n;
    const pint_status status =
        PINT_LAPACK(error, dgesvd, 'N', 'N', n, n, matrix, n, values, NULL, 1, NULL, 1, values + n);
    *result = top + log(values[0]);
    return pint_leave(&scratch, status);
}

/* V and V⁻¹ are Toeplitz and known, (3.29) and (3.35), so the condition is the product of two
 * largest singular values, and accurate however large. */
pint_status pint_geometric_condition(const pint_geometric *g, double stretch, double *condition,
                                     pint_error *error) {
    const int n = g->steps;
    const double log_mu = log1p(stretch);
    double p[PINT_MAX_DIRECT_STEPS] = {0};
    double q[PINT_MAX_DIRECT_STEPS] = {0};
    double length[PINT_MAX_DIRECT_STEPS] = {0}; /* of V's columns; all three are logarithms */
    for (int j = 1; j < n; j++) {
        const double rest = log(-expm1(-j * log_mu)); /* of 1 − μ^−j */
        p[j] = p[j - 1] - rest + (g->trapezoidal ? log1p(exp(-j * log_mu)) : -j * log_mu);
        q[j] = q[j - 1] - rest - log_mu + (g->trapezoidal ? log1p(exp((2 - j) * log_mu)) : 0);
        const double larger = fmax(length[n - j], p[j]);
        length[n - 1 - j] = larger + log(hypot(exp(length[n - j] - larger), exp(p[j] - larger)));
    }
    double forward = 0;
    double inverse = 0;
    PINT_TRY(log_norm(n, p, NULL, length, &forward, error));
    PINT_TRY(log_norm(n, q, length, NULL, &inverse, error));
    *condition = exp(forward + inverse);
    return PINT_OK;
}

pint_status pint_bvm_condition(int steps, double *condition, pint_error *error) {
    pint_arena scratch = {0};
    double complex *b = pint_dense_new(&scratch, steps, steps);
    double complex *vectors = pint_dense_new(&scratch, steps, steps + 1);
    if (!b || !vectors)
        return pint_leave(&scratch, pint_no_memory(error));
    for (int i = 0; i + 1 < steps; i++) {
        b[(i + 1) * steps + i] = 0.5;
        b[i * steps + i + 1] = i + 2 == steps ? -1 : -0.5;
    }
    b[steps * steps - 1] = 1;
    pint_status status = PINT_LAPACK(error, zgeev, 'N', 'V', steps, b, steps,
                                     vectors + (ptrdiff_t)steps * steps, NULL, 1, vectors, steps);
    if (status == PINT_OK)
        status = pint_vector_condition(steps, vectors, condition, error);
    return pint_leave(&scratch, status);
}
