#include "core/scalar.h"

pint_wide pint_expm1(pint_wide z) {
    const long double x = creall(z);
    const long double y = cimagl(z);
    if (y == 0)
        return expm1l(x);
    const long double half = sinl(y / 2);
    return pint_wide_of(expm1l(x) * cosl(y) - 2 * half * half, expl(x) * sinl(y));
}

pint_wide pint_power(pint_wide base, int64_t exponent) {
    pint_wide result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2)
            result *= base;
        if (exponent > 1)
            base *= base;
    }
    return result;
}

pint_wide pint_power_minus_one(pint_wide e, int64_t exponent) {
    pint_wide result = 0;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2)
            result += e * (1 + result);
        if (exponent > 1)
            e *= 2 + e;
    }
    return result;
}

pint_wide pint_polynomial(const long double *coefficients, int degree, pint_wide z) {
    pint_wide sum = 0;
    for (int k = degree; k >= 0; k--)
        sum = sum * z + coefficients[k];
    return sum;
}

long double pint_geometric_sum(long double gap, int64_t n) {
    if (n == INT64_MAX)
        return gap > 0 ? 1 / gap : INFINITY;
    if (n <= 0 || gap == 0)
        return (long double)pint_max(n, 0);
    return -expm1l((long double)n * log1pl(-fminl(gap, 1))) / gap;
}

long double pint_log_factorial(int64_t n) {
    int sign = 0;
    return lgammal_r((long double)n + 1, &sign);
}

double pint_log_binomial(int64_t n, int64_t k) {
    enum { MOST_FACTORS = 10000 }; /* log-gamma would cancel for huge n */
    if (k < 0 || k > n)
        return -INFINITY;
    k = pint_min(k, n - k);
    if (k > MOST_FACTORS)
        return (double)(pint_log_factorial(n) - pint_log_factorial(n - k) - pint_log_factorial(k));
    long double sum = 0;
    for (int64_t j = 0; j < k; j++)
        sum += log((double)(n - j) / (double)(j + 1));
    return (double)sum;
}

double pint_minimise(double (*f)(double x, void *context), void *context, double low, double high,
                     int sections) {
    const double golden = (sqrt(5) - 1) / 2;
    double left = f(high - golden * (high - low), context);
    double right = f(low + golden * (high - low), context);
    for (int k = 0; k < sections; k++)
        if (left < right) {
            high = low + golden * (high - low);
            right = left;
            left = f(high - golden * (high - low), context);
        } else {
            low = high - golden * (high - low);
            left = right;
            right = f(low + golden * (high - low), context);
        }
    return (low + high) / 2;
}

double pint_iterations_to(double tolerance, double factor) {
    if (isnan(factor))
        return NAN;
    if (factor >= 1)
        return INFINITY;
    /* The allowance keeps 0.1^8 from counting as above 1e-8. */
    return factor == 0 ? 1 : fmax(1, ceil(log(tolerance) / log(factor) - 1e-12));
}
