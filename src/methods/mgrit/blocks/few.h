/* Vectors and matrices of order n = 1, 2 or 4, as values that the compiler keeps apart. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_FEW_H
#define PINT_METHODS_MGRIT_BLOCKS_FEW_H

#include "core/matrices.h"

/* Each order has its own code, which a build that is not for speed does without. */
#ifndef MOST_FEW
#define MOST_FEW (MATRIX_SPECIALISES ? 4 : 2)
#endif

LANES_INLINE bool is_few(int n) { return n <= MOST_FEW && n != 3; }

/* function(n, …), with n as a constant. */
#define BY_ORDER(n, function, ...)                                                                 \
    ((n) == 1 ? function(1, __VA_ARGS__) : BY_EVEN_ORDER(n, function, __VA_ARGS__))
#define BY_EVEN_ORDER(n, function, ...)                                                            \
    (MOST_FEW == 2 || (n) == 2 ? function(2, __VA_ARGS__) : function(MOST_FEW, __VA_ARGS__))

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a variable
#define FOR_FEW(i, first, n) _Pragma("GCC unroll 4") for (int i = first; (i) < (n); (i)++)

/* Only the first n are of use. */
typedef struct few {
    vreal at[MOST_FEW];
} few;

typedef struct few_by_few {
    few column[MOST_FEW];
} few_by_few;

LANES_INLINE few no_few(void) { return (few){0}; }

LANES_INLINE few load_few(int n, const vreal *from) {
    few x = no_few();
    FOR_FEW(i, 0, n) x.at[i] = from[i];
    return x;
}

LANES_INLINE void store_few(int n, vreal *to, few x) { FOR_FEW(i, 0, n) to[i] = x.at[i]; }

LANES_INLINE few times_few(int n, vreal a, few x) {
    FOR_FEW(i, 0, n) x.at[i] *= a;
    return x;
}

/* y + a·x */
LANES_INLINE few plus_few(int n, few y, vreal a, few x) {
    FOR_FEW(i, 0, n) y.at[i] += a * x.at[i];
    return y;
}

LANES_INLINE vreal plus_squares(int n, vreal sum, few x) {
    vreal own = x.at[0] * x.at[0];
    FOR_FEW(i, 1, n) own += x.at[i] * x.at[i];
    return sum + own;
}

/* weight·m, or its transpose. */
LANES_INLINE few_by_few load_square(int n, lane weight, mat m, int how) {
    few_by_few a = {0};
    FOR_FEW(j, 0, n)
    FOR_FEW(i, 0, n) a.column[j].at[i] = weight * (how == PLAIN ? CELL(m, i, j) : CELL(m, j, i));
    return a;
}

LANES_INLINE few plus_columns(int n, int first, few y, const few_by_few *a, few x) {
    FOR_FEW(j, first, n)
    FOR_FEW(i, 0, n) y.at[i] = vfused(y.at[i], a->column[j].at[i], x.at[j]);
    return y;
}

LANES_INLINE few plus_product(int n, few y, const few_by_few *a, few x) {
    return plus_columns(n, 0, y, a, x);
}

LANES_INLINE few product_few(int n, const few_by_few *a, few x) {
    return plus_columns(n, 1, times_few(n, x.at[0], a->column[0]), a, x);
}

#endif
