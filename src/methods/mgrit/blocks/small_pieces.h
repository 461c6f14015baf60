/* What the joins and the chains of a few states are made of. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_SMALL_PIECES_H
#define PINT_METHODS_MGRIT_BLOCKS_SMALL_PIECES_H

#include "methods/mgrit/blocks/small_factors.h"

typedef void product_of(vreal *c, const vreal *from, const vreal *a, const vreal *b);

/* The pieces of a join for one number of states. */
typedef struct pieces {
    int n;
    product_of *general, *symmetric;
    void (*apply)(const factors *f, vreal *x, vreal *weighted);
} pieces;

// NOLINTBEGIN(bugprone-macro-parentheses): specifiers cannot stand in parentheses
#define PIECES(n)                                                                                  \
    (pieces) { n, general_##n, symmetric_##n, apply_##n }
#define DEFINE_PIECES(n, PRODUCT)                                                                  \
    PRODUCT void general_##n(vreal *c, const vreal *from, const vreal *a, const vreal *b) {        \
        find_product((small_product){n, false, c, from, a, b});                                    \
    }                                                                                              \
    PRODUCT void symmetric_##n(vreal *c, const vreal *from, const vreal *a, const vreal *b) {      \
        find_product((small_product){n, true, c, from, a, b});                                     \
    }                                                                                              \
    PRODUCT void apply_##n(const factors *f, vreal *x, vreal *weighted) {                          \
        apply_factors(n, f, x, weighted);                                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* The products that need no pivot fill the wait for them. H is next, as a join begins with it. Only
 * the lower part of an H is read or set. G and H may be overwritten in place. */
LANES_INLINE void finish_join(pieces p, factors *f, const pint_triple *first,
                              const pint_triple *second, const pint_triple *both) {
    const int n = p.n;
    small seen;
    small weighted;
    vreal *const reach = f->spare;
    const bool ends = !second->a;
    transpose_small(n, first->a, seen);
    if (!ends) {
        p.general(both->a, NULL, second->a, seen);
        p.general(reach, NULL, second->a, first->g);
        p.symmetric(both->g, second->g, reach, second->a);
    }
    p.apply(f, seen, weighted);
    p.symmetric(both->h, first->h, seen, weighted);
    if (ends)
        return;
    vreal *const pull = reach;
    p.apply(f, pull, seen);
    p.symmetric(both->g, both->g, pull, seen);
    p.general(both->a, both->a, pull, weighted);
    mirror_small(n, both->g);
}

/* One entry mostly shows that it has not. */
LANES_INLINE bool has_faded(int n, vmask passed, const pint_triple *unit) {
    if (vany(passed & (unit->a[0] * unit->a[0] >= PINT_FADED)))
        return false;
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

vmask LANES_NAME(pint_chain_of_three)(vmask passed, const pint_small_chain *c);
vmask LANES_NAME(pint_chain_of_four)(vmask passed, const pint_small_chain *c);

#endif
