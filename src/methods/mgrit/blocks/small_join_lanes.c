#include "methods/mgrit/blocks/pair_join.h"
#include "methods/mgrit/blocks/small_pieces.h"

LANES_INLINE vmask join(pieces p, const pint_triple *first, const pint_triple *second,
                        const pint_triple *both) {
    factors f;
    factorise(p.n, second->h, &f);
    feed_back(p.n, first->g, &f);
    if (first->a)
        finish_join(p, &f, first, second, both);
    return f.passed;
}

/* Only A needs two places, so that all stays in the first cache. */
LANES_INLINE vmask run_chain(pieces p, pint_small_join *join_two, vmask passed,
                             const pint_small_chain *c) {
    vreal room[5 * PINT_MOST_SMALL_JOIN * PINT_MOST_SMALL_JOIN];
    const ptrdiff_t size = (ptrdiff_t)p.n * p.n;
    pint_triple unit = c->unit;
    pint_triple tail = {.h = c->tail};
    const pint_triple longer = {.h = room + 4 * size};
    int turn = 0;
    for (int64_t count = c->count; count > 0 && vany(passed); count /= 2, turn ^= 1) {
        if (count > 2 && has_faded(p.n, passed, &unit))
            count = 2;
        const pint_triple twice = {room + turn * size, room + 2 * size, room + 3 * size};
        if (count % 2) {
            passed &= join_two(&unit, &tail, &longer);
            tail = longer;
        }
        if (count > 1)
            passed &= join_two(&unit, &unit, &twice);
        unit = twice;
    }
    return passed & join_two(&(pint_triple){.g = c->head}, &tail, &unit);
}

/* Larger products are functions of their own, to keep the code in the cache. */
#define APART static __attribute__((noinline))
// NOLINTBEGIN(bugprone-macro-parentheses): specifiers cannot stand in parentheses
#define DEFINE_JOIN(n, PRODUCT, JOIN)                                                              \
    DEFINE_PIECES(n, PRODUCT)                                                                      \
    JOIN vmask join_##n(const pint_triple *first, const pint_triple *second,                       \
                        const pint_triple *both) {                                                 \
        return join(PIECES(n), first, second, both);                                               \
    }
#define DEFINE_CHAIN(n, PRODUCT, JOIN)                                                             \
    DEFINE_JOIN(n, PRODUCT, JOIN)                                                                  \
    static vmask chain_##n(vmask passed, const pint_small_chain *c) {                              \
        return run_chain(PIECES(n), join_##n, passed, c);                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)
DEFINE_CHAIN(1, LANES_INLINE, LANES_INLINE)
DEFINE_CHAIN(2, LANES_INLINE, APART)
DEFINE_JOIN(3, LANES_INLINE, LANES_INLINE)
DEFINE_JOIN(4, LANES_INLINE, APART)
DEFINE_CHAIN(5, APART, APART)
DEFINE_CHAIN(6, APART, APART)
#if MATRIX_SPECIALISES
DEFINE_CHAIN(7, APART, APART)
DEFINE_CHAIN(8, APART, APART)
DEFINE_CHAIN(9, APART, APART)
DEFINE_CHAIN(10, APART, APART)
DEFINE_CHAIN(11, APART, APART)
DEFINE_CHAIN(12, APART, APART)
DEFINE_CHAIN(13, APART, APART)
DEFINE_CHAIN(14, APART, APART)
DEFINE_CHAIN(15, APART, APART)
DEFINE_CHAIN(16, APART, APART)
DEFINE_CHAIN(17, APART, APART)
#endif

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
    {join_1, chain_1},
    {join_pairs, chain_of_pairs},
    {join_3, LANES_NAME(pint_chain_of_three)},
    {join_4, LANES_NAME(pint_chain_of_four)},
    {join_5, chain_5},
    {join_6, chain_6},
#if MATRIX_SPECIALISES
    {join_7, chain_7},
    {join_8, chain_8},
    {join_9, chain_9},
    {join_10, chain_10},
    {join_11, chain_11},
    {join_12, chain_12},
    {join_13, chain_13},
    {join_14, chain_14},
    {join_15, chain_15},
    {join_16, chain_16},
    {join_17, chain_17},
#endif
};
