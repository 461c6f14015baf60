/* Products of small squares in straight code, for an order that the compiler knows. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_SMALL_PRODUCT_H
#define PINT_METHODS_MGRIT_BLOCKS_SMALL_PRODUCT_H

#include "methods/mgrit/blocks/small_join.h"

enum { MOST_TILE_COLUMNS = 4, TILE_SUMS = 12 };

/* Straight code for more states would outgrow the cache, and take long to compile. */
enum { MOST_STRAIGHT = 7 };

// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#if MATRIX_SPECIALISES
#define PRAGMA(text) _Pragma(#text)
#else
#define PRAGMA(text)
#endif
#define UNROLLED_BY(most, i, first, end)                                                           \
    PRAGMA(GCC unroll most) for (int i = first; (i) < (end); (i)++)
#define UNROLLED(i, first, end) UNROLLED_BY(17, i, first, end)
// NOLINTEND(bugprone-macro-parentheses)

/* Square and without gaps, by columns. */
typedef vreal small[PINT_MOST_SMALL_JOIN * PINT_MOST_SMALL_JOIN];

typedef struct small_product {
    int n;
    bool symmetric; /* then only the lower part is found */
    vreal *c;
    const vreal *from, *a, *b; /* c = from + a·bᵀ; `from` may be NULL unless it is symmetric */
} small_product;

LANES_INLINE void add_term(small_product p, int k, int row, int rows, int column, int columns,
                           vreal (*sums)[TILE_SUMS]) {
    UNROLLED(i, 0, rows)
        UNROLLED(j, 0, columns)
            sums[j][i] += p.a[k * p.n + row + i] * p.b[k * p.n + column + j];
}

/* The sums stay in registers. */
LANES_INLINE void find_tile(small_product p, int row, int rows, int column, int columns) {
    const int n = p.n;
    vreal sums[MOST_TILE_COLUMNS][TILE_SUMS];
    if (p.symmetric || p.from)
        UNROLLED(i, 0, rows)
            UNROLLED(j, 0, columns)
                sums[j][i] = p.from[(column + j) * n + row + i] + p.a[row + i] * p.b[column + j];
    else
        UNROLLED(i, 0, rows)
            UNROLLED(j, 0, columns)
                sums[j][i] = p.a[row + i] * p.b[column + j];
    if (n <= MOST_STRAIGHT) // NOLINT(bugprone-branch-clone): they differ in their pragmas
        UNROLLED_BY(3, k, 1, n)
            add_term(p, k, row, rows, column, columns, sums);
    else
        UNROLLED_BY(1, k, 1, n)
            add_term(p, k, row, rows, column, columns, sums);
    UNROLLED(i, 0, rows)
        UNROLLED(j, 0, columns)
            if (!p.symmetric || row + i >= column + j)
                p.c[(column + j) * n + row + i] = sums[j][i];
    if (n > 2) /* or the compiler keeps what it loaded for the next tile, on the stack */
        __asm__("" ::: "memory");
}

LANES_INLINE void find_product(small_product p) {
    static const int widths[] = {0, 2, 2, 3, 2, 2, 3, 4, 3,
                                 3, 2, 4, 3, 4, 2, 3, 4, 3}; /* the quickest, by order */
    const int width = widths[p.n];
    UNROLLED(panel, 0, (p.n + width - 1) / width) {
        const int column = panel * width;
        const int columns = p.n - column < width ? p.n - column : width;
        const int first = p.symmetric ? column : 0;
        const int height = p.n - first;
        const int tiles = (height * columns + TILE_SUMS - 1) / TILE_SUMS;
        UNROLLED(tile, 0, tiles)
            find_tile(p, first + height * tile / tiles,
                      height * (tile + 1) / tiles - height * tile / tiles, column, columns);
    }
}

LANES_INLINE void transpose_small(int n, const vreal *from, vreal *to) {
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            to[j * n + i] = from[i * n + j];
}

LANES_INLINE void mirror_small(int n, vreal *lower) {
    UNROLLED(j, 0, n)
        UNROLLED(i, j + 1, n)
            lower[i * n + j] = lower[j * n + i];
}

#endif
