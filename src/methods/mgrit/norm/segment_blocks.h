/* A segment of time on blocks, as the triple (A, G, H) of docs/mgrit-theory.md, and a long run of
 * equal ones. A goes from the states before it to those after, which may be more or fewer. */
#ifndef PINT_METHODS_MGRIT_NORM_SEGMENT_BLOCKS_H
#define PINT_METHODS_MGRIT_NORM_SEGMENT_BLOCKS_H

#include "core/matrices.h"

#include "core/lapack.h"
#include "core/selection.h"
#include "methods/mgrit/norm/segment_pairs.h"

typedef struct segment {
    mat a, g, h;
} segment;

typedef struct star_context {
    pint_stack *stack, *spare;
    vmask passed;
} star_context;

/* The lower part of I − wᵀ·g·w, for a w from cholesky_factor. In lanes that is triangular. */
static inline mat margin_of(pint_stack *s, mat g, mat w) {
#ifdef PINT_BLAS
    const mat t = identity(s, w.columns);
    multiply_add_lower(t, -1, w, product(s, g, w, PLAIN), FIRST_TRANSPOSED);
#else
    const mat t = unset(s, w.columns, w.columns);
    for (int j = 0, width = 0; j < t.rows; j += width) {
        const int rest = t.rows - j;
        width = panel_from(j, t.rows);
        const mat image = product(s, part(g, j, j, rest, rest), part(w, j, j, rest, width), PLAIN);
        const mat panel = part(t, j, j, rest, width);
        FOR_CELLS(panel, i, k) CELL(panel, i, k) = vsplat(i == k);
        multiply_add(panel, -1, part(w, j, j, rest, rest), image, FIRST_TRANSPOSED);
    }
#endif
    return t;
}

/* A of a segment without its zeros. Stiff unknowns are forgotten within a few steps, and a block
 * with a coarser grid has mostly those. */
typedef struct transition {
    selection to, from;
    mat a;
} transition;

static inline transition transition_of(pint_stack *s, mat a) {
    enum { LEAST_SEARCHED = 12 };
    if (a.rows < LEAST_SEARCHED || a.columns < LEAST_SEARCHED)
        return (transition){all_of(a.rows), all_of(a.columns), a};
    const selection to = support_of(s, a, PLAIN);
    const selection from = support_of(s, a, FIRST_TRANSPOSED);
    return (transition){to, from, picked(s, a, to, from)};
}

/* Where to sum up a term of `whole` on these rows and columns, before it is settled. */
static inline mat begin_term(pint_stack *s, mat whole, selection rows, selection columns) {
    return rows.at || columns.at ? zeros(s, rows.count, columns.count) : whole;
}

static inline void settle_term(mat whole, selection rows, selection columns, mat term) {
    if (rows.at || columns.at)
        add_at(whole, rows, columns, term);
}

/* With H₂ = WWᵀ, it passes if T = I − WᵀG₁W is definite. Then V = W·T^(−1/2) gives
 * K = (I − G₁H₂)⁻¹ = I + G₁VVᵀ. */
static inline segment star_product(star_context *j, segment first, segment second) {
    assert(first.a.rows == first.g.rows && first.a.columns == first.h.rows);
    assert(second.a.columns == first.a.rows && second.h.rows == first.a.rows);
    pint_stack *s = j->stack;
    const segment both = {zeros(s, second.a.rows, first.a.columns), copy(s, second.g),
                          copy(s, first.h)};
    const pint_stack mark = *s; /* the next star product finds its scratch in the cache */
    const mat v = cholesky_factor(s, second.h);
    const mat t = margin_of(s, first.g, v);
    for (int i = 0; i < t.rows; i++) /* G is semidefinite, unless rounding has taken over */
        j->passed &= CELL(t, i, i) < 1.01;
    j->passed &= triangular_solve(t, v);
    if (!vany(j->passed))
        return both;
    const transition early = transition_of(s, first.a);
    const transition late = transition_of(s, second.a);
    const mat seen =
        product(s, picked(s, v, early.to, all_of(v.columns)), early.a, FIRST_TRANSPOSED);
    const mat reach = product(s, late.a, picked(s, first.g, late.from, all_of(v.rows)), PLAIN);
    const mat pull = product(s, reach, v, PLAIN);
    const mat a = begin_term(s, both.a, late.to, early.from);
    const mat g = begin_term(s, both.g, late.to, late.to);
    const mat h = begin_term(s, both.h, early.from, early.from);
    multiply_add(a, 1, picked(s, second.a, late.to, early.to), early.a, PLAIN);
    multiply_add(a, 1, pull, seen, PLAIN);
    multiply_add_lower(g, 1, picked(s, reach, all_of(reach.rows), late.from), late.a,
                       SECOND_TRANSPOSED);
    multiply_add_lower(g, 1, pull, pull, SECOND_TRANSPOSED);
    multiply_add_lower(h, 1, seen, seen, FIRST_TRANSPOSED);
    mirror_lower(g);
    mirror_lower(h);
    settle_term(both.a, late.to, early.from, a);
    settle_term(both.g, late.to, late.to, g);
    settle_term(both.h, early.from, early.from, h);
    pint_stack_rewind(s, &mark);
    return both;
}

/* Nothing comes before a head, and nothing after a tail. */
static inline segment head_of(pint_stack *s, mat g) {
    return (segment){unset(s, g.rows, 0), g, unset(s, 0, 0)};
}
static inline segment tail_of(pint_stack *s, mat h) {
    return (segment){unset(s, 0, h.rows), unset(s, 0, 0), h};
}

/* Once much of the stack is dead, moves what is not to the other. */
static inline void collect(star_context *j, segment *const *live, int count) {
    if (j->stack->used < (size_t)(j->stack->end - j->stack->room) / 2)
        return;
    for (int k = 0; k < count; k++)
        *live[k] = (segment){copy(j->spare, live[k]->a), copy(j->spare, live[k]->g),
                             copy(j->spare, live[k]->h)};
    pint_stack *former = j->stack;
    pint_stack_clear(former);
    j->stack = j->spare;
    j->spare = former;
}

/* head, then `count` units, then tail. */
typedef struct chain {
    segment head, unit, tail;
    int64_t count;
} chain;

#ifdef PINT_BLAS
/* The root of the diagonal. A state that has none so far may yet matter as much as any. */
static inline double *importance(pint_stack *s, mat gram) {
    double *weights = PINT_PUSH(s, double, gram.rows);
    double most = DBL_MIN;
    for (int i = 0; i < gram.rows; i++)
        most = fmax(most, CELL(gram, i, i));
    for (int i = 0; i < gram.rows; i++)
        weights[i] = sqrt(CELL(gram, i, i) > 1e-200 * most ? CELL(gram, i, i) : most);
    return weights;
}

/* Over a long segment the states of delays and of stiff modes go to zero, so A = X·Y has a low
 * rank. The units are then regrouped to start and end between X and Y. What is dropped is below
 * rounding, or adds up to 1e-12. */
static inline void truncate_rank(star_context *j, chain *c) {
    pint_stack *s = j->stack;
    const int n = c->unit.a.rows;
    const double *seen = importance(s, c->unit.h);
    const double *reached = importance(s, c->unit.g);
    const mat qr = unset(s, n, n);
    FOR_CELLS(qr, i, k) CELL(qr, i, k) = seen[i] * CELL(c->unit.a, i, k) * reached[k];
    lapack_int *order = memset(PINT_PUSH(s, lapack_int, n), 0, (size_t)n * sizeof *order);
    const int room = 66 * (n + 1);
    double *scales = PINT_PUSH(s, double, n + room);
    if (!isfinite(squares(qr)))
        return;
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, n, n, qr.at, n, order, scales, scales + n, room);
    int rank = 1;
    while (rank < n &&
           fabs(CELL(qr, rank, rank)) > fmax(2e-15 * fabs(qr.at[0]), 1e-12 / (double)c->count))
        rank++;
    if (rank > 0.85 * n)
        return;
    const mat y = zeros(s, rank, n);
    for (int k = 0; k < n; k++)
        for (int i = 0; i <= k && i < rank; i++)
            CELL(y, i, order[k] - 1) = CELL(qr, i, k) / reached[order[k] - 1];
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, n, rank, rank, qr.at, n, scales, scales + n, room);
    const mat x = part(qr, 0, 0, n, rank);
    FOR_CELLS(x, i, k) CELL(x, i, k) /= seen[i];
    const segment before = {y, zeros(s, rank, rank), c->unit.h};
    const segment after = {x, c->unit.g, before.g};
    *c = (chain){star_product(j, c->head, before), star_product(j, after, before),
                 star_product(j, after, c->tail), c->count - 1};
}
#endif

/* By the binary digits of the count. Leaves the verdict in j->passed. */
static inline void run_chain(star_context *j, chain c, bool may_truncate_rank) {
    const int n = c.unit.a.rows;
    if ((n == 1 || n == 2) &&
        test_chain_of_pairs(
            two_by_two_of(c.head.g),
            (pair){two_by_two_of(c.unit.a), two_by_two_of(c.unit.g), two_by_two_of(c.unit.h)},
            two_by_two_of(c.tail.h), c.count, &j->passed))
        return;
    for (int doublings = 0; c.count > 0 && vany(j->passed); doublings++) {
        if (c.count > 2 &&
            is_decoupled(j->passed, squares(c.unit.a), trace(c.unit.g), trace(c.unit.h)))
            c.count = 2;
#ifdef PINT_BLAS
        if (may_truncate_rank && doublings >= 2 && c.count > 4 && c.unit.a.rows > 24)
            truncate_rank(j, &c);
#else
        (void)may_truncate_rank;
#endif
        if (c.count % 2)
            c.tail = star_product(j, c.unit, c.tail);
        c.count /= 2;
        if (c.count)
            c.unit = star_product(j, c.unit, c.unit);
        collect(j, (segment *[]){&c.head, &c.unit, &c.tail}, 3);
    }
    if (vany(j->passed))
        star_product(j, c.head, c.tail);
}

#endif
