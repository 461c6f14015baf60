/* Scalar functions that keep their relative accuracy where the plain formula cancels. */
#ifndef PINT_CORE_SCALAR_H
#define PINT_CORE_SCALAR_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

typedef long double _Complex pint_wide;

#define PINT_PI 3.141592653589793238462643383279502884
#define PINT_PI_WIDE 3.141592653589793238462643383279502884L

/* glibc hides CMPLX from older releases of clang. */
#define pint_complex(real, imag) __builtin_complex((double)(real), (double)(imag))
#define pint_wide_of(real, imag) __builtin_complex((long double)(real), (long double)(imag))

static inline double pint_abs2(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}
static inline long double pint_wide_abs2(pint_wide z) {
    return creall(z) * creall(z) + cimagl(z) * cimagl(z);
}
static inline int64_t pint_min(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t pint_max(int64_t a, int64_t b) { return a > b ? a : b; }
static inline int64_t pint_ceil_div(int64_t a, int64_t b) { return a / b + (a % b != 0); }

pint_wide pint_expm1(pint_wide z);

pint_wide pint_power(pint_wide base, int64_t exponent);
/* (1 + e)^exponent − 1 */
pint_wide pint_power_minus_one(pint_wide e, int64_t exponent);
pint_wide pint_polynomial(const long double *coefficients, int degree, pint_wide z);

/* 1 + a + … + a^(n−1) for gap = 1 − a; n = INT64_MAX is the limit. */
long double pint_geometric_sum(long double gap, int64_t n);

/* log n! and log C(n, k), safe in threads. */
long double pint_log_factorial(int64_t n);
double pint_log_binomial(int64_t n, int64_t k);

/* Where a function with one minimum in [low, high] has it, by golden sections. GSL's minimisers
 * need a point inside that is below both ends, and abort without one. */
double pint_minimise(double (*f)(double x, void *context), void *context, double low, double high,
                     int sections);

/* The least k with factor^k <= tolerance; infinite if the factor is not below 1. */
double pint_iterations_to(double tolerance, double factor);

/* OpenBLAS's complex matrix-vector kernels read up to a column past the end of their arguments,
 * so a matrix for LAPACK gets this many entries. */
static inline size_t pint_padded(size_t rows, size_t columns) { return rows * (columns + 1) + 4; }

#endif
