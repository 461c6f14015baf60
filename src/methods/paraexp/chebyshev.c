#include "methods/paraexp/chebyshev.h"

static const double HIGHEST_DEGREE = 1e7;

/* log of a bound on |I_k(d)|: Chernoff's for real d, and Kapteyn's for J_k. Both are concave in k.
 */
static double log_coefficient(double k, double complex d) {
    const double x = cabs(d);
    if (cimag(d) == 0)
        return hypot(k, x) - k * asinh(k / x);
    return k <= x ? 0 : sqrt(k * k - x * x) - k * acosh(k / x);
}

/* |T_k| is at most radius^k on the ellipse, and the terms fall at least geometrically. */
static double degree_for(double centre, double complex focus, double radius, double tol) {
    double low = 0;
    double high = HIGHEST_DEGREE;
    while (high - low > 1) {
        const double k = floor((low + high) / 2);
        const double log_term = centre + log_coefficient(k + 1, focus) + (k + 1) * log(radius);
        const double ratio =
            exp(log_coefficient(k + 2, focus) - log_coefficient(k + 1, focus)) * radius;
        *(ratio < 1 && 2 * exp(log_term) / (1 - ratio) <= tol ? &high : &low) = k;
    }
    return high < HIGHEST_DEGREE ? high : INFINITY;
}

pint_expansion pint_plan_expansion(double left, double right, double height, double tol) {
    const double stretch = height > 0 && right > left ? sqrt(2) : 1; /* through the corners */
    const double across = fmax(stretch * (right - left) / 2, height > 0 ? 0 : 1e-3);
    /* A circle has no foci, so a round ellipse is drawn out. */
    const double up =
        fabs(stretch * height - across) < 0.1 * across ? 1.1 * across : stretch * height;
    const double complex focus = csqrt((across - up) * (across + up));
    pint_expansion best = {(left + right) / 2, focus, INFINITY, INFINITY};
    for (int64_t count = 1; count < INT32_MAX && (double)count < best.substeps * best.degree;
         count += 1 + count / 8) {
        const double substeps = (double)count;
        const double own_tol = tol / (2 * substeps) * exp(-right);
        /* Where the ellipse bulges to the right, the terms are large and cancel. */
        if (count > 1 && DBL_EPSILON > own_tol)
            break;
        if (exp((best.centre + across - right) / substeps) * DBL_EPSILON >
            fmax(own_tol, 4 * DBL_EPSILON))
            continue;
        const double degree = degree_for(best.centre / substeps, focus / substeps,
                                         (across + up) / cabs(focus), own_tol);
        if (substeps * degree < best.substeps * best.degree) {
            best.substeps = substeps;
            best.degree = degree;
        }
    }
    return best;
}
