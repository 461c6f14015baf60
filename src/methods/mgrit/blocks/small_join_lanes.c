/* The time of a small join is that of one pivot after another. So the factors are L·D·Lᵀ, and no
 * pivot waits for a square root. */
#include "methods/mgrit/blocks/small_join.h"

enum { MOST_TILE_COLUMNS = 3, TILE_SUMS = 12 };

/* Unrolling costs the build its time, and hardly any x86 processor lacks AVX2. */
// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) &&                                     \
    (defined(__AVX2__) || !defined(__x86_64__))
#define PRAGMA(text) _Pragma(#text)
#else
#define PRAGMA(text)
#endif
#define UNROLLED_BY(most, i, first, end)                                                           \
    PRAGMA(GCC unroll most) for (int i = first; (i) < (end); (i)++)
#define UNROLLED(i, first, end) UNROLLED_BY(12, i, first, end)
// NOLINTEND(bugprone-macro-parentheses)

/* Square and without gaps, by columns. */
typedef vreal small[PINT_MOST_SMALL_JOIN * PINT_MOST_SMALL_JOIN];

/* The lower part of m becomes L·D, and `inverse` D⁻¹; or 0 where a pivot is not above `least`.
 * Returns where all were. */
LANES_INLINE vmask factorise(int n, vreal *m, lane least, vreal *inverse) {
    vmask above = vtrue();
    UNROLLED(j, 0, n) {
        above &= m[j * n + j] > least;
        inverse[j] = vselect(m[j * n + j] <= least, vsplat(0), 1 / m[j * n + j]);
        UNROLLED(k, j + 1, n) {
            const vreal share = m[j * n + k] * inverse[j];
            UNROLLED(i, k, n)
                m[k * n + i] -= m[j * n + i] * share;
        }
    }
    return above;
}

typedef struct small_product {
    int n;
    bool symmetric;
    vreal *c;
    const vreal *from, *a, *b; /* c = from + a·bᵀ; `from` may be NULL unless it is symmetric */
} small_product;

/* The sums stay in registers. */
LANES_INLINE void find_tile(small_product p, int row, int rows, int column, int columns) {
    const int n = p.n;
    vreal sums[MOST_TILE_COLUMNS][TILE_SUMS];
    UNROLLED(j, 0, columns)
        UNROLLED(i, 0, rows)
            sums[j][i] = p.symmetric || p.from ? p.from[(column + j) * n + row + i] : -vsplat(0);
    UNROLLED_BY(5, k, 0, n)
        UNROLLED(i, 0, rows)
            UNROLLED(j, 0, columns)
                sums[j][i] += p.a[k * n + row + i] * p.b[k * n + column + j];
    UNROLLED(j, 0, columns)
        UNROLLED(i, 0, rows) {
            if (!p.symmetric || row + i >= column + j)
                p.c[(column + j) * n + row + i] = sums[j][i];
            if (p.symmetric && row + i > column + j)
                p.c[(row + i) * n + column + j] = sums[j][i];
        }
}

LANES_INLINE void find_product(small_product p) {
    const int width = p.n % 3 == 0 || p.n == 8 ? 3 : 2;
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

/* Sets u and `weight` so that V·Vᵀ = u·diag(weight)·uᵀ. */
LANES_INLINE vmask find_feedback(int n, const vreal *g, const vreal *h, vreal *u, vreal *weight) {
    const lane least = 1e-270;
    small t;
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            u[j * n + i] = i < j ? vsplat(0) : h[j * n + i];
    UNROLLED(j, 0, n)
        u[j * n + j] *= 1 + (4 * n + 16) * LANE_EPSILON; /* as in root */
    factorise(n, u, least, weight);
    UNROLLED(j, 0, n) {
        const vreal root = vsqrt(vselect(u[j * n + j] <= least, vsplat(0), u[j * n + j]));
        u[j * n + j] = root;
        UNROLLED(i, j + 1, n)
            u[j * n + i] *= root * weight[j];
    }
    vmask passed = vtrue();
    UNROLLED(j, 0, n) {
        vreal column[PINT_MOST_SMALL_JOIN];
        UNROLLED(k, j, n)
            UNROLLED(i, j, n)
                column[i] =
                    k > j ? column[i] + g[k * n + i] * u[j * n + k] : g[k * n + i] * u[j * n + k];
        UNROLLED(i, j, n) {
            t[j * n + i] = vsplat(i == j);
            UNROLLED(k, i, n)
                t[j * n + i] -= u[i * n + k] * column[k];
        }
        passed &= t[j * n + j] < 1.01;
    }
    passed &= factorise(n, t, 0, weight);
    UNROLLED(j, 0, n) {
        weight[j] = vselect(passed, weight[j], vsplat(0));
        UNROLLED(k, j + 1, n) {
            const vreal share = t[j * n + k] * weight[j];
            UNROLLED(i, 0, n)
                u[k * n + i] -= u[j * n + i] * share;
        }
    }
    return passed;
}

typedef void product_of(vreal *c, const vreal *from, const vreal *a, const vreal *b);

/* The products that need no pivot fill the wait for them. H is next, as a join begins with it. */
LANES_INLINE vmask join(int n, product_of *general, product_of *symmetric, const pint_triple *first,
                        const pint_triple *second, const pint_triple *both) {
    small u;
    small turned;
    small back;
    small seen;
    small reach;
    vreal weight[PINT_MOST_SMALL_JOIN];
    const vmask passed = find_feedback(n, first->g, second->h, u, weight);
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            back[j * n + i] = first->a[i * n + j];
    if (second->a) {
        general(reach, NULL, second->a, first->g);
        general(both->a, NULL, second->a, back);
        symmetric(both->g, second->g, reach, second->a);
    }
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            turned[j * n + i] = u[i * n + j];
    general(seen, NULL, back, turned);
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            u[j * n + i] = seen[j * n + i] * weight[j];
    symmetric(both->h, first->h, seen, u);
    if (!second->a)
        return passed;
    vreal *const pull = seen;
    general(pull, NULL, reach, turned);
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            turned[j * n + i] = pull[j * n + i] * weight[j];
    symmetric(both->g, both->g, pull, turned);
    general(both->a, both->a, pull, u);
    return passed;
}

/* Larger products are functions of their own, to keep the code in the cache. */
#define APART static __attribute__((noinline))
#define DEFINE_JOIN(n, LINKAGE)                                                                    \
    LINKAGE void general_##n(vreal *c, const vreal *from, const vreal *a, const vreal *b) {        \
        find_product((small_product){n, false, c, from, a, b});                                    \
    }                                                                                              \
    LINKAGE void symmetric_##n(vreal *c, const vreal *from, const vreal *a, const vreal *b) {      \
        find_product((small_product){n, true, c, from, a, b});                                     \
    }                                                                                              \
    static vmask join_##n(const pint_triple *first, const pint_triple *second,                     \
                          const pint_triple *both) {                                               \
        return join(n, general_##n, symmetric_##n, first, second, both);                           \
    }
DEFINE_JOIN(1, LANES_INLINE)
DEFINE_JOIN(2, LANES_INLINE)
DEFINE_JOIN(3, LANES_INLINE)
DEFINE_JOIN(4, LANES_INLINE)
DEFINE_JOIN(5, LANES_INLINE)
DEFINE_JOIN(6, APART)
DEFINE_JOIN(7, APART)
DEFINE_JOIN(8, APART)
DEFINE_JOIN(9, APART)
DEFINE_JOIN(10, APART)

pint_small_join *const LANES_NAME(pint_small_joins)[] = {join_1, join_2, join_3, join_4, join_5,
                                                         join_6, join_7, join_8, join_9, join_10};
