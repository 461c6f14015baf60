#include "core/product.h"

/* At most twelve sums, by the number of registers. */
enum { TILE_ROWS = PINT_MOST_SQUARE, TILE_COLUMNS = 3 };

// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#define FOR_TILE(i, rows, j, columns)                                                              \
    _Pragma("GCC unroll 7") for (int i = 0; (i) < (rows); (i)++)                                   \
        _Pragma("GCC unroll 3") for (int j = 0; (j) < (columns); (j)++)
// NOLINTEND(bugprone-macro-parentheses)

/* A tile of the result stays in registers. */
LANES_INLINE void multiply_tile(int rows, int columns, const pint_product *p, vreal *c,
                                const vreal *a, const vreal *b) {
    const ptrdiff_t c_column = p->c_column;
    vreal sums[TILE_ROWS][TILE_COLUMNS];
    FOR_TILE(i, rows, j, columns)
        sums[i][j] = a[i * p->a_row] * b[j * p->b_column];
    for (int k = p->inner; k > 1; k--) {
        a += p->a_step;
        b += p->b_step;
        FOR_TILE(i, rows, j, columns)
            sums[i][j] += a[i * p->a_row] * b[j * p->b_column];
    }
    const lane weight = p->weight;
    if (p->overwrites)
        FOR_TILE(i, rows, j, columns)
            c[j * c_column + i] = sums[i][j];
    else if (weight == 1)
        FOR_TILE(i, rows, j, columns)
            c[j * c_column + i] += sums[i][j];
    else
        FOR_TILE(i, rows, j, columns)
            c[j * c_column + i] += weight * sums[i][j];
}

typedef void tile(const pint_product *p, vreal *c, const vreal *a, const vreal *b);

#define DEFINE_TILE(rows, columns)                                                                 \
    static void tile_##rows##columns(const pint_product *p, vreal *c, const vreal *a,              \
                                     const vreal *b) {                                             \
        multiply_tile(rows, columns, p, c, a, b);                                                  \
    }
#define DEFINE_TILES(rows) DEFINE_TILE(rows, 1) DEFINE_TILE(rows, 2) DEFINE_TILE(rows, 3)
DEFINE_TILES(1)
DEFINE_TILES(2)
DEFINE_TILES(3)
DEFINE_TILES(4)

static tile *const tiles[4][3] = {{tile_11, tile_12, tile_13},
                                  {tile_21, tile_22, tile_23},
                                  {tile_31, tile_32, tile_33},
                                  {tile_41, tile_42, tile_43}};

/* A narrow tile would wait for its own sums, so the last ones share what is left. */
LANES_INLINE int share_of(int left, int most) {
    if (most == 4 && left == 9)
        return 3;
    if (left <= most)
        return left;
    return left < 2 * most ? (left + 1) / 2 : most;
}

void LANES_NAME(pint_multiply)(const pint_product *p) {
    for (int j = 0, columns = 0; j < p->columns; j += columns) {
        columns = share_of(p->columns - j, 3);
        const vreal *b = p->b + j * p->b_column;
        vreal *c = p->c + j * p->c_column;
        for (int i = 0, rows = 0; i < p->rows; i += rows) {
            rows = share_of(p->rows - i, 4);
            tiles[rows - 1][columns - 1](p, c + i, p->a + i * p->a_row, b);
        }
    }
}

LANES_INLINE void multiply_squares(int n, bool overwrites, vreal *c, const vreal *a,
                                   const vreal *b) {
    const pint_product p = {c, a, b, n, 1, n, n, 1, n, n, n, overwrites, 1};
    const int rows = n <= 5 ? n : (n + 1) / 2;
    const int columns = n == 4 || n == 5 ? 2 : 3;
    for (ptrdiff_t j = 0; j + columns <= n; j += columns) {
        multiply_tile(rows, columns, &p, c + j * n, a, b + j * n);
        if (rows < n)
            multiply_tile(n - rows, columns, &p, c + j * n + rows, a + rows, b + j * n);
    }
    if (n % columns)
        multiply_tile(n, 1, &p, c + (n - 1) * n, a, b + (n - 1) * n);
}

#define DEFINE_SQUARES(n)                                                                          \
    static void add_##n(vreal *c, const vreal *a, const vreal *b) {                                \
        multiply_squares(n, false, c, a, b);                                                       \
    }                                                                                              \
    static void overwrite_##n(vreal *c, const vreal *a, const vreal *b) {                          \
        multiply_squares(n, true, c, a, b);                                                        \
    }
DEFINE_SQUARES(3)
DEFINE_SQUARES(4)
DEFINE_SQUARES(5)
DEFINE_SQUARES(6)
DEFINE_SQUARES(7)

pint_square_product *const LANES_NAME(pint_square_products)[][2] = {{add_3, overwrite_3},
                                                                    {add_4, overwrite_4},
                                                                    {add_5, overwrite_5},
                                                                    {add_6, overwrite_6},
                                                                    {add_7, overwrite_7}};
