/* Vectors and matrices of order n = 1, 2 or 4, as values that the compiler keeps apart. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_FIXED_SIZE_H
#define PINT_METHODS_MGRIT_PROPAGATOR_FIXED_SIZE_H

#include "core/matrices.h"

enum { MOST_FIXED = 4 };

LANES_INLINE bool is_fixed(int n) { return n <= MOST_FIXED && n != 3; }

/* function(n, …), with n as a constant. */
#define BY_ORDER(n, function, ...)                                                                 \
    ((n) == 1 ? function(1, __VA_ARGS__) : BY_EVEN_ORDER(n, function, __VA_ARGS__))
#define BY_EVEN_ORDER(n, function, ...)                                                            \
    ((n) == 2 ? function(2, __VA_ARGS__) : function(MOST_FIXED, __VA_ARGS__))

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a variable
#define FOR_FIXED(i, first, n) _Pragma("GCC unroll 4") for (int i = first; (i) < (n); (i)++)

/* Only the first n are of use. */
typedef struct fixed_vector {
    vreal at[MOST_FIXED];
} fixed_vector;

typedef struct fixed_matrix {
    fixed_vector column[MOST_FIXED];
} fixed_matrix;

LANES_INLINE fixed_vector no_fixed(void) { return (fixed_vector){0}; }

LANES_INLINE fixed_vector load_fixed(int n, const vreal *from) {
    fixed_vector x = no_fixed();
    FOR_FIXED(i, 0, n) x.at[i] = from[i];
    return x;
}

LANES_INLINE void store_fixed(int n, vreal *to, fixed_vector x) {
    FOR_FIXED(i, 0, n) to[i] = x.at[i];
}

LANES_INLINE fixed_vector times_fixed(int n, vreal a, fixed_vector x) {
    FOR_FIXED(i, 0, n) x.at[i] *= a;
    return x;
}

/* y + a·x */
LANES_INLINE fixed_vector plus_fixed(int n, fixed_vector y, vreal a, fixed_vector x) {
    FOR_FIXED(i, 0, n) y.at[i] += a * x.at[i];
    return y;
}

LANES_INLINE vreal plus_squares(int n, vreal sum, fixed_vector x) {
    vreal own = x.at[0] * x.at[0];
    FOR_FIXED(i, 1, n) own += x.at[i] * x.at[i];
    return sum + own;
}

/* weight·m, or its transpose. */
LANES_INLINE fixed_matrix load_square(int n, lane weight, mat m, int how) {
    fixed_matrix a = {0};
    FOR_FIXED(j, 0, n)
    FOR_FIXED(i, 0, n) a.column[j].at[i] = weight * (how == PLAIN ? CELL(m, i, j) : CELL(m, j, i));
    return a;
}

LANES_INLINE fixed_vector plus_columns(int n, int first, fixed_vector y, const fixed_matrix *a,
                                       fixed_vector x) {
    FOR_FIXED(j, first, n)
    FOR_FIXED(i, 0, n) y.at[i] = vfused(y.at[i], a->column[j].at[i], x.at[j]);
    return y;
}

LANES_INLINE fixed_vector plus_product(int n, fixed_vector y, const fixed_matrix *a,
                                       fixed_vector x) {
    return plus_columns(n, 0, y, a, x);
}

LANES_INLINE fixed_vector product_fixed(int n, const fixed_matrix *a, fixed_vector x) {
    return plus_columns(n, 1, times_fixed(n, x.at[0], a->column[0]), a, x);
}

#endif
