/* Bounds on the norms of a mode whose responses are long, at a cost that does not grow with them.
 * The only recurrence through the steps is the carry's, with a ratio g. So after a head of a few
 * steps, step m of a response is Σ_j X_j·C(m, j)·g^(m−j), with one more X_j for each iteration. */
#ifndef PINT_METHODS_PFASST_TAILS_H
#define PINT_METHODS_PFASST_TAILS_H

#include "methods/pfasst/responses.h"

enum { MOST_TAILED = 32 }; /* iterations */
enum { PIECES = 32 };

/* The columns of the head, and then the X_j. */
typedef struct tailed {
    mat all;
    int head;
} tailed;

/* to = a·b, for series of `count` terms. `to` may be either. */
static inline void multiply_series(int count, const vcomplex *a, const vcomplex *b, vcomplex *to) {
    for (int j = count - 1; j >= 0; j--) {
        vcomplex sum = vconstant(0);
        for (int i = 0; i <= j; i++)
            sum = vmac(sum, a[i], b[j - i]);
        to[j] = sum;
    }
}

/* In t. Term j of the power is C(steps, j)·g^(steps−j). */
typedef struct series {
    vcomplex power[MOST_TAILED]; /* (g + t)^steps */
    vcomplex sum[MOST_TAILED];   /* Σ (g + t)^m over m < steps */
} series;

/* By doubling. */
static inline void expand(vcomplex g, int64_t steps, int count, series *s) {
    for (int j = 0; j < count; j++) {
        s->power[j] = vconstant(j == 0);
        s->sum[j] = vconstant(0);
    }
    for (int bit = 63 - __builtin_clzll((uint64_t)steps); bit >= 0; bit--) {
        vcomplex later[MOST_TAILED];
        multiply_series(count, s->sum, s->power, later);
        multiply_series(count, s->power, s->power, s->power);
        for (int j = count - 1; j >= 0; j--) {
            s->sum[j] = vadd(s->sum[j], later[j]);
            if (steps >> bit & 1) {
                s->sum[j] = vadd(s->sum[j], s->power[j]);
                s->power[j] = vmac(j ? s->power[j - 1] : vconstant(0), g, s->power[j]);
            }
        }
    }
}

/* The tail's first step joins the head, so that the step before each of the rest is in the tail
 * too. A carry then moves X_j to X_(j+1), as it moves a step to the next. */
static inline tailed pass_tailed(const scheme *c, pint_stack *s, const stage *t, tailed x) {
    const int n = c->z[0].rows;
    const int terms = x.all.columns - x.head;
    const int columns = x.all.columns + 1 + (t->carry_step.at != NULL);
    const mat next = unset(s, x.all.rows, columns);
    const pint_stack mark = *s;
    const mat errors = zeros(s, x.all.rows, columns);
    const mat ends = zeros(s, n, columns);
    set(every(errors, 0, 1, x.all.columns), 1, x.all);
    set(every(ends, 0, 1, x.all.columns), 1, end_of(x.all, n));
    const mat tail = every(x.all, x.head, 1, terms);
    const int nodes = terms * tail.rows / n;
    if (terms)
        multiply_add((mat){n, nodes, n, &CELL(errors, 0, x.head + 1)}, 1, c->passing.carry_step,
                     (mat){n, nodes, n, tail.at}, PLAIN);
    pass_errors(s, t, errors, ends, x.head + 1, next);
    pint_stack_rewind(s, &mark);
    return (tailed){next, x.head + 1};
}

/* The X_j cancel in part, and less so over a shorter time. So the tail may be cut into pieces of
 * one length, each with X_j of its own, and a rest. */
typedef struct cutting {
    vcomplex ratio; /* g */
    int64_t length;
    int terms[2];        /* known so far, of `whole` and of the other two */
    series whole, piece; /* of |g| */
    series onward;       /* of g, over a piece */
} cutting;

static inline void expand_to(const scheme *c, cutting *cut, bool in_pieces, int terms, int most) {
    if (cut->terms[in_pieces] >= terms)
        return;
    terms = cut->terms[in_pieces] = (int)pint_min(most, 2 * (int64_t)terms);
    expand(vfrom_real(vabs(cut->ratio)), in_pieces ? cut->length : c->job->steps, terms,
           in_pieces ? &cut->piece : &cut->whole);
    if (in_pieces)
        expand(cut->ratio, cut->length, terms, &cut->onward);
}

static inline void move_on(const scheme *c, const vcomplex *power, mat tail) {
    for (int i = 0; i < tail.rows; i += 1 + c->is_complex)
        for (int j = 0; j < tail.columns; j++) {
            vcomplex sum = vconstant(0);
            for (int k = j; k < tail.columns; k++)
                sum = vmac(
                    sum, power[k - j],
                    (vcomplex){CELL(tail, i, k), c->is_complex ? CELL(tail, i + 1, k) : vsplat(0)});
            CELL(tail, i + c->is_complex, j) = sum.im;
            CELL(tail, i, j) = sum.re;
        }
}

/* Adds at least the moduli of x. */
static inline void add_tailed(const scheme *c, pint_stack *s, const norm_sums *sums, int k,
                              const cutting *cut, int pieces, tailed x) {
    const bool rest = pieces * cut->length < c->job->steps;
    const pint_stack mark = *s;
    const int terms = x.all.columns - x.head;
    const mat tail = copy(s, every(x.all, x.head, 1, terms));
    const mat weighted = unset(s, tail.rows, x.head + (pieces + rest) * terms);
    set(every(weighted, 0, 1, x.head), 1, x.all);
    for (int p = 0; p < pieces + rest; p++) {
        const vcomplex *weights = p < pieces ? cut->piece.sum : cut->whole.sum;
        FOR_CELLS(tail, i, j)
        CELL(weighted, i, x.head + p * terms + j) = CELL(tail, i, j) * weights[j].re;
        if (p < pieces)
            move_on(c, cut->onward.power, tail);
    }
    add_moduli(c, sums, k, weighted);
    pint_stack_rewind(s, &mark);
}

/* Whether norms[count] could be given bounds that are all below the incumbents. A response of
 * `reach` steps may be quicker to follow. */
static inline bool are_pruned_by_tails(const scheme *c, pint_stack *scratch, int64_t reach,
                                       int count, const double *incumbents, vreal *norms) {
    const int n = c->z[0].rows;
    const mat g = c->passing.carry_step;
    const int most = (int)pint_min(pint_min(count, MOST_TAILED), reach / 16);
    if (!incumbents || !(*incumbents > 0) || most == 0 || n != 1 + c->is_complex || !g.at ||
        g.rows != n)
        return false;
    const int unknowns = c->system.rows / n;
    tailed *responses = PINT_PUSH(c->stack, tailed, unknowns);
    for (int i = 0; i < unknowns; i++) {
        responses[i] = (tailed){zeros(scratch, c->system.rows, 1), 1};
        CELL(responses[i].all, i * n, 0) = vsplat(1);
    }
    const norm_sums sums = no_sums(c, most);
    const norm_sums finer = no_sums(c, most);
    cutting cut;
    cut.ratio = (vcomplex){g.at[0], c->is_complex ? g.at[1] : vsplat(0)};
    cut.length = pint_ceil_div(reach < c->job->steps ? reach / 4 : c->job->steps, PIECES);
    cut.terms[0] = cut.terms[1] = 0;
    bool pruned = false;
    for (int k = 0; k < most && !pruned; k++) {
        expand_to(c, &cut, false, k + 1, most);
        for (int i = 0; i < unknowns; i++) {
            for (int s = 0; stage_at(c, s); s++)
                responses[i] = pass_tailed(c, scratch, stage_at(c, s), responses[i]);
            add_tailed(c, scratch, &sums, k, &cut, 0, responses[i]);
        }
        norms[k] = norm_of_power(c, &sums, k) * (1 + 1e-9);
        if (k && vany(vnot(norms[k] < incumbents[k])) && reach / (k + 1) > 2 * (int64_t)PIECES) {
            expand_to(c, &cut, true, k + 1, most);
            for (int i = 0; i < unknowns; i++)
                add_tailed(c, scratch, &finer, k, &cut, PIECES, responses[i]);
            /* Its rounding is a share of the terms before they cancel. */
            norms[k] = norm_of_power(c, &finer, k) + 1e-9 * norms[k];
        }
        if (vany(vnot(norms[k] < incumbents[k])))
            break;
        pruned = are_pruned(norms, k + 1, count, incumbents);
    }
    pint_stack_clear(scratch);
    return pruned;
}

#endif
