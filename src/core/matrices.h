/* Real matrices on a stack, for code that is compiled twice: with a small matrix in each vector
 * lane, and with PINT_BLAS for one large matrix. A complex matrix is a real one of twice the order.
 */
#ifndef PINT_CORE_MATRICES_H
#define PINT_CORE_MATRICES_H

#include "core/lanes.h"
#include "core/stack.h"

/* Inlining, and loops of their own for the commonest sizes, gain nothing beside BLAS. */
#ifndef PINT_BLAS
#define MATRIX_INLINE LANES_INLINE
#define MATRIX_SPECIALISES true
#else
#define MATRIX_INLINE static __attribute__((noinline, unused))
#define MATRIX_SPECIALISES false
#endif

typedef struct mat {
    int rows, columns;
    ptrdiff_t stride; /* from a column to the next */
    vreal *at;        /* NULL for no matrix */
} mat;

#define CELL(m, i, j) ((m).at[(ptrdiff_t)(j) * (m).stride + (i)])
// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#define FOR_CELLS(m, i, j)                                                                         \
    for (int j = 0; (j) < (m).columns; (j)++)                                                      \
        for (int i = 0; (i) < (m).rows; (i)++)
// NOLINTEND(bugprone-macro-parentheses)

enum { PLAIN = 0, FIRST_TRANSPOSED = 1, SECOND_TRANSPOSED = 2 };

MATRIX_INLINE mat unset(pint_stack *s, int rows, int columns) {
    return (mat){rows, columns, rows ? rows : 1,
                 PINT_PUSH(s, vreal, (size_t)rows * (size_t)columns)};
}

/* Columns that follow each other are one long column, with one loop over it. */
LANES_INLINE bool is_whole(mat m) { return m.stride == m.rows; }
LANES_INLINE mat flat(mat m) { return (mat){m.rows * m.columns, 1, m.stride * m.columns, m.at}; }

MATRIX_INLINE void clear(mat m) {
    m = is_whole(m) ? flat(m) : m;
    FOR_CELLS(m, i, j) CELL(m, i, j) = vsplat(0);
}

MATRIX_INLINE mat zeros(pint_stack *s, int rows, int columns) {
    const mat m = unset(s, rows, columns);
    clear(m);
    return m;
}

/* Views. */
LANES_INLINE mat part(mat m, int row, int column, int rows, int columns) {
    return (mat){rows, columns, m.stride, rows && columns ? &CELL(m, row, column) : m.at};
}
LANES_INLINE mat rows_of(mat m, int first, int count) {
    return part(m, first, 0, count, m.columns);
}
LANES_INLINE mat every(mat m, int64_t first, int64_t spacing, int64_t count) {
    return (mat){m.rows, (int)count, m.stride * spacing,
                 count && m.rows ? &CELL(m, 0, first) : m.at};
}

MATRIX_INLINE void set(mat to, lane weight, mat from) {
    if (is_whole(to) && from.stride == to.rows)
        to = flat(to);

    FOR_CELLS(to, i, j) CELL(to, i, j) = weight * CELL(from, i, j);
}
MATRIX_INLINE void add(mat to, lane weight, mat from) {
    if (is_whole(to) && from.stride == to.rows)
        to = flat(to);

    FOR_CELLS(to, i, j) CELL(to, i, j) += weight * CELL(from, i, j);
}

MATRIX_INLINE mat scaled(pint_stack *s, lane weight, mat from) {
    const mat m = unset(s, from.rows, from.columns);
    set(m, weight, from);
    return m;
}

MATRIX_INLINE mat copy(pint_stack *s, mat from) { return scaled(s, 1, from); }

/* Columns that make a product efficient, and how many from this one go together. */
#ifdef PINT_BLAS
enum { PANEL = 48 };
#else
enum { PANEL = 3 };
#endif
LANES_INLINE int panel_from(int column, int order) {
    return order - column < 2 * PANEL ? order - column : PANEL;
}

/* The lower part of a square, with the whole diagonal block of each panel. */
MATRIX_INLINE mat copy_lower(pint_stack *s, mat from) {
    const mat m = unset(s, from.rows, from.columns);
    for (int first = 0, end = 0; first < m.columns; first = end) {
        end = first + panel_from(first, m.columns);
        for (int j = first; j < end; j++)
            for (int i = first; i < m.rows; i++)
                CELL(m, i, j) = CELL(from, i, j);
    }
    return m;
}

MATRIX_INLINE void add_identity(mat m, lane weight) {
    for (int i = 0; i < m.rows; i++)
        CELL(m, i, i) += weight;
}

MATRIX_INLINE mat identity(pint_stack *s, int order) {
    const mat m = zeros(s, order, order);
    add_identity(m, 1);
    return m;
}

/* I + weight·from */
MATRIX_INLINE mat shifted(pint_stack *s, lane weight, mat from) {
    const mat m = scaled(s, weight, from);
    add_identity(m, 1);
    return m;
}

MATRIX_INLINE mat transposed(pint_stack *s, mat from) {
    const mat m = unset(s, from.columns, from.rows);
    FOR_CELLS(m, i, j) CELL(m, i, j) = CELL(from, j, i);
    return m;
}

/* A complex number acts on its real and imaginary part. */
static inline mat as_block(pint_stack *s, vcomplex a, bool is_complex) {
    const mat m = unset(s, 1 + is_complex, 1 + is_complex);
    CELL(m, 0, 0) = a.re;
    if (is_complex) {
        CELL(m, 1, 1) = a.re;
        CELL(m, 1, 0) = a.im;
        CELL(m, 0, 1) = -a.im;
    }
    return m;
}

MATRIX_INLINE vreal squares(mat m) {
    m = is_whole(m) ? flat(m) : m;
    vreal sum = vsplat(0);
    FOR_CELLS(m, i, j) sum += CELL(m, i, j) * CELL(m, i, j);
    return sum;
}

MATRIX_INLINE vreal trace(mat m) {
    vreal sum = vsplat(0);
    for (int i = 0; i < m.rows; i++)
        sum += CELL(m, i, i);
    return sum;
}

/* Each back end has these; a mask tells where they succeeded.
 *   multiply(c, overwrites, weight, a, b, how)  c += weight·a·b or c = a·b, either transposed
 *   solve(s, a, b)                      b ← a⁻¹b; a is overwritten
 *   cholesky_factor(s, h)                          w with w·wᵀ = h, for a semidefinite h
 *   triangular_solve(t, w)                        w ← w·l⁻ᵀ, where l·lᵀ = t; t is overwritten
 *   recur(step, x, how)                 x_j += step·x_(j−1) in turn; or backwards, transposed */
#ifdef PINT_BLAS
#include "core/matrices_blas.h"
#else
#include "core/matrices_lanes.h"
#endif

LANES_INLINE void multiply_add(mat c, lane weight, mat a, mat b, int how) {
    assert(c.rows == (how == FIRST_TRANSPOSED ? a.columns : a.rows) || c.rows * c.columns == 0);
    multiply(c, false, weight, a, b, how);
}

LANES_INLINE void multiply_into(mat c, mat a, mat b) { multiply(c, true, 1, a, b, PLAIN); }

MATRIX_INLINE mat product(pint_stack *s, mat a, mat b, int how) {
    const mat c = unset(s, how & FIRST_TRANSPOSED ? a.columns : a.rows,
                        how & SECOND_TRANSPOSED ? b.rows : b.columns);
    multiply(c, true, 1, a, b, how);
    return c;
}

/* multiply_add for a symmetric result: what it leaves above the diagonal is of no use. */
MATRIX_INLINE void multiply_add_lower(mat c, lane weight, mat a, mat b, int how) {
    for (int j = 0, width = 0; j < c.columns; j += width) {
        const int rest = c.rows - j;
        width = panel_from(j, c.rows);
        multiply_add(part(c, j, j, rest, width), weight,
                     how & FIRST_TRANSPOSED ? part(a, 0, j, a.rows, rest) : rows_of(a, j, rest),
                     how & SECOND_TRANSPOSED ? rows_of(b, j, width) : part(b, 0, j, b.rows, width),
                     how);
    }
}

MATRIX_INLINE void mirror_lower(mat m) {
    for (int j = 0; j < m.columns; j++)
        for (int i = j + 1; i < m.rows; i++)
            CELL(m, j, i) = CELL(m, i, j);
}

/* (I + a)(I + b) − I, which keeps the digits of small increments. */
static inline mat compound(pint_stack *s, mat a, mat b) {
    const mat c = copy(s, a);
    add(c, 1, b);
    multiply_add(c, 1, a, b, PLAIN);
    return c;
}

static inline mat compound_power(pint_stack *s, mat increment, int64_t exponent) {
    mat result = increment;
    for (int bit = 62 - __builtin_clzll((uint64_t)exponent); bit >= 0; bit--) {
        result = compound(s, result, result);
        if (exponent >> bit & 1)
            result = compound(s, result, increment);
    }
    return result;
}

#endif
