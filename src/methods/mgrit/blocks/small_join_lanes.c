/* The time of a small join is that of one pivot after another. So the factors are L·D·Lᵀ, which
 * need no square root. */
#include "methods/mgrit/blocks/pair_join.h"

#include "core/matrices.h"

enum { MOST_TILE_COLUMNS = 3, TILE_SUMS = 12 };

// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#if MATRIX_SPECIALISES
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
    const int width = p.n % 3 == 1 || p.n < 3 || p.n == 5 ? 2 : 3;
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

/* H = L·diag(d)·Lᵀ, with ones on the diagonal of L. The pivots are raised as in `root`. */
LANES_INLINE void factorise(int n, const vreal *h, vreal *l, vreal *d) {
    UNROLLED(j, 0, n)
        UNROLLED(i, 0, n)
            l[j * n + i] = i < j ? vsplat(0) : h[j * n + i];
    UNROLLED(j, 0, n)
        l[j * n + j] *= 1 + (4 * n + 16) * LANE_EPSILON;
    UNROLLED(j, 0, n) {
        const vmask empty = l[j * n + j] < 1e-270;
        d[j] = vselect(empty, vsplat(0), l[j * n + j]);
        const vreal inverse = vselect(empty, vsplat(0), 1 / l[j * n + j]);
        l[j * n + j] = vsplat(1);
        UNROLLED(k, j + 1, n) {
            const vreal share = l[j * n + k] * inverse;
            UNROLLED(i, k, n)
                l[k * n + i] -= l[j * n + i] * share;
            l[j * n + k] = share;
        }
    }
}

/* Sets u and `weight` so that V·Vᵀ = u·diag(weight)·uᵀ. With S = LᵀGL, T is I − √d·S·√d. */
LANES_INLINE vmask find_feedback(int n, const vreal *g, const vreal *h, vreal *u, vreal *weight) {
    small s;
    factorise(n, h, u, weight);
    vmask passed = vtrue();
    UNROLLED(j, 0, n) {
        UNROLLED(i, j, n)
            s[j * n + i] = g[j * n + i];
        UNROLLED(k, j + 1, n)
            UNROLLED(i, j, n)
                s[j * n + i] += g[k * n + i] * u[j * n + k];
        UNROLLED(i, j, n)
            UNROLLED(k, i + 1, n)
                s[j * n + i] += u[i * n + k] * s[j * n + k];
        passed &= weight[j] * s[j * n + j] > -0.01;
    }
    UNROLLED(j, 0, n) {
        const vreal pivot = 1 - weight[j] * s[j * n + j];
        passed &= pivot > 0;
        weight[j] = vselect(passed, weight[j] / pivot, vsplat(0));
        UNROLLED(k, j + 1, n) {
            const vreal share = s[j * n + k] * weight[j];
            UNROLLED(i, k, n)
                s[k * n + i] += s[j * n + i] * share;
            UNROLLED(i, 0, n)
                u[k * n + i] += u[j * n + i] * share;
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
    if (!first->a)
        return passed;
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

LANES_INLINE bool has_faded(int n, vmask passed, const pint_triple *unit) {
    vreal g = unit->g[0];
    vreal h = unit->h[0];
    vreal through = vsplat(0);
    UNROLLED(j, 0, n) {
        vreal column = vsplat(0);
        UNROLLED(i, 0, n)
            column += unit->a[j * n + i] * unit->a[j * n + i];
        through += column;
        g += j ? unit->g[j * n + j] : -vsplat(0);
        h += j ? unit->h[j * n + j] : -vsplat(0);
    }
    return pint_has_faded(passed, through, g, h);
}

/* Two places take turns, so that all stays in the first cache. */
LANES_INLINE vmask run_chain(int n, pint_small_join *join_two, vmask passed,
                             const pint_small_chain *c) {
    small room[2][4];
    pint_triple unit = c->unit;
    pint_triple tail = {.h = c->tail};
    int turn = 0;
    for (int64_t count = c->count; count > 0 && vany(passed); turn ^= 1) {
        if (count > 2 && has_faded(n, passed, &unit))
            count = 2;
        const pint_triple twice = {room[turn][0], room[turn][1], room[turn][2]};
        if (count > 1)
            passed &= join_two(&unit, &unit, &twice);
        if (count % 2) {
            const pint_triple longer = {.h = room[tail.h == room[0][3]][3]};
            passed &= join_two(&unit, &tail, &longer);
            tail = longer;
        }
        unit = twice;
        count /= 2;
    }
    return passed & join_two(&(pint_triple){.g = c->head}, &tail, &unit);
}

/* Larger products are functions of their own, to keep the code in the cache. */
#define APART static __attribute__((noinline))
// NOLINTBEGIN(bugprone-macro-parentheses): specifiers cannot stand in parentheses
#define DEFINE_JOIN(n, PRODUCT, JOIN)                                                              \
    PRODUCT void general_##n(vreal *c, const vreal *from, const vreal *a, const vreal *b) {        \
        find_product((small_product){n, false, c, from, a, b});                                    \
    }                                                                                              \
    PRODUCT void symmetric_##n(vreal *c, const vreal *from, const vreal *a, const vreal *b) {      \
        find_product((small_product){n, true, c, from, a, b});                                     \
    }                                                                                              \
    JOIN vmask join_##n(const pint_triple *first, const pint_triple *second,                       \
                        const pint_triple *both) {                                                 \
        return join(n, general_##n, symmetric_##n, first, second, both);                           \
    }                                                                                              \
    static vmask chain_##n(vmask passed, const pint_small_chain *c) {                              \
        return run_chain(n, join_##n, passed, c);                                                  \
    }
// NOLINTEND(bugprone-macro-parentheses)
DEFINE_JOIN(1, LANES_INLINE, LANES_INLINE)
DEFINE_JOIN(2, LANES_INLINE, APART)
DEFINE_JOIN(3, LANES_INLINE, LANES_INLINE)
DEFINE_JOIN(4, LANES_INLINE, APART)
DEFINE_JOIN(5, LANES_INLINE, APART)
DEFINE_JOIN(6, APART, APART)
DEFINE_JOIN(7, APART, APART)
DEFINE_JOIN(8, APART, APART)
DEFINE_JOIN(9, APART, APART)
DEFINE_JOIN(10, APART, APART)
DEFINE_JOIN(11, APART, APART)

static vmask join_pairs(const pint_triple *first, const pint_triple *second,
                        const pint_triple *both) {
    const square g = symmetric_at(first->g);
    const square h = symmetric_at(second->h);
    if (cancels(vtrue(), g, h))
        return join_2(first, second, both);
    const feedback k = feedback_of(g, h);
    const pair earlier = pair_at(first);
    if (second->a)
        put_pair(both, joined(earlier, k, pair_at(second)));
    else
        put_square(both->h, joined_tail(earlier, k, h));
    return k.passed;
}

/* As run_chain, with all in registers. Where G·H cancels it starts again with factors. */
static vmask chain_of_pairs(vmask passed, const pint_small_chain *c) {
    pair unit = pair_at(&c->unit);
    square tail = symmetric_at(c->tail);
    for (int64_t count = c->count; count > 0 && vany(passed); count /= 2) {
        if (count > 2 &&
            pint_has_faded(passed, squares_of(unit.a), unit.g.a + unit.g.d, unit.h.a + unit.h.d))
            count = 2;
        if (count % 2) {
            if (cancels(passed, unit.g, tail))
                return chain_2(passed, c);
            const feedback k = feedback_of(unit.g, tail);
            passed &= k.passed;
            tail = joined_tail(unit, k, tail);
        }
        if (count > 1) {
            if (cancels(passed, unit.g, unit.h))
                return chain_2(passed, c);
            const feedback k = feedback_of(unit.g, unit.h);
            passed &= k.passed;
            unit = joined(unit, k, unit);
        }
    }
    const square head = symmetric_at(c->head);
    return cancels(passed, head, tail) ? chain_2(passed, c)
                                       : passed & feedback_of(head, tail).passed;
}

const pint_small_order LANES_NAME(pint_small_orders)[] = {
    {join_1, chain_1},  {join_pairs, chain_of_pairs},
    {join_3, chain_3},  {join_4, chain_4},
    {join_5, chain_5},  {join_6, chain_6},
    {join_7, chain_7},  {join_8, chain_8},
    {join_9, chain_9},  {join_10, chain_10},
    {join_11, chain_11}};
