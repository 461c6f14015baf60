/* A segment of time as the triple (A, G, H), and the star product of two (docs/mgrit-theory.md).
 * Matrices are by rows; G and H are Hermitian and kept whole. */
#ifndef PINT_METHODS_MGRIT_NORM_SEGMENT_LANES_H
#define PINT_METHODS_MGRIT_NORM_SEGMENT_LANES_H

#include "core/lanes.h"

typedef struct segment {
    int rows; /* states at its end; it starts from the context's `ports` states */
    vcomplex *a, *g, *h;
} segment;

typedef struct star_context {
    int ports;
    ptrdiff_t stride; /* of a matrix with a column for each port */
    ptrdiff_t wide;   /* for each state: `product`, and G of all but `absorbed` */
    vmask passed;
    vcomplex *schur, *product; /* matrices */
    vcomplex *pull, *row;
    vcomplex *diagonal_gain; /* what the last absorb added to the diagonal of A */
    segment absorbed;
} star_context;

/* A smaller pivot has lost digits to underflow, and its reciprocal may overflow. It arises where
 * λ^m is tiny, and stands for an output far too small to count. */
#define LEAST_PIVOT (LANE_MIN / LANE_EPSILON / LANE_EPSILON)

#define AT(matrix, i, k) ((matrix)[(i)*j->stride + (k)])
#define WIDE(matrix, i, k) ((matrix)[(i)*j->wide + (k)])

LANES_INLINE void mirror(vcomplex *matrix, ptrdiff_t stride, int n) {
    for (int i = 0; i < n; i++)
        for (int k = 0; k < i; k++)
            matrix[k * stride + i] = vconj(matrix[i * stride + k]);
}

/* Σ x[k]·y[k·step], in two sums so that their latencies overlap. */
LANES_INLINE vcomplex dot(const vcomplex *x, const vcomplex *y, ptrdiff_t step, int count,
                          bool conjugate) {
    vcomplex sums[2] = {vconstant(0), vconstant(0)};
    int k = 0;
    for (; k + 1 < count; k += 2)
        for (int i = 0; i < 2; i++)
            sums[i] = conjugate ? vmac_conj(sums[i], x[k + i], y[(k + i) * step])
                                : vmac(sums[i], x[k + i], y[(k + i) * step]);
    if (k < count)
        sums[0] =
            conjugate ? vmac_conj(sums[0], x[k], y[k * step]) : vmac(sums[0], x[k], y[k * step]);
    return vadd(sums[0], sums[1]);
}

/* The same for `width` vectors y that are `apart`, which share each load of x. */
LANES_INLINE void dots_of_width(int width, const vcomplex *x, const vcomplex *y, ptrdiff_t step,
                                ptrdiff_t apart, int count, bool conjugate, vcomplex *to) {
    vcomplex sums[8];
    for (int c = 0; c < width; c++)
        sums[c] = vconstant(0);
    for (int k = 0; k < count; k++)
        for (int c = 0; c < width; c++)
            sums[c] = conjugate ? vmac_conj(sums[c], x[k], y[k * step + c * apart])
                                : vmac(sums[c], x[k], y[k * step + c * apart]);
    for (int c = 0; c < width; c++)
        to[c] = sums[c];
}

LANES_INLINE void dots(int total, const vcomplex *x, const vcomplex *y, ptrdiff_t step,
                       ptrdiff_t apart, int count, bool conjugate, vcomplex *to) {
    enum { WIDEST = 8 * sizeof(vreal) / sizeof(vcomplex) };
    int c = 0;
    for (; c + WIDEST <= total; c += WIDEST)
        dots_of_width(WIDEST, x, y + c * apart, step, apart, count, conjugate, to + c);
    for (; c + WIDEST / 2 <= total; c += WIDEST / 2)
        dots_of_width(WIDEST / 2, x, y + c * apart, step, apart, count, conjugate, to + c);
    for (; c < total; c++)
        to[c] = dot(x, y + c * apart, step, count, conjugate);
}

/* Appends the output v·v*∕pivot, where v is zero before `first`. Only the lower triangles of G
 * and H are kept up to date. */
LANES_INLINE void absorb_output(star_context *j, const vcomplex *v, int first, vreal pivot) {
    const int n = j->ports;
    const segment *s = &j->absorbed;
    vreal margin = pivot;
    dots(n, v + first, &AT(s->a, first, 0), j->stride, 1, n - first, true, j->row); /* conj(v*·A) */
    for (int i = 0; i < n; i++) {
        const int split = i < first ? first : i;
        j->pull[i] = vadd(dot(&AT(s->g, i, first), v + first, 1, split - first, false),
                          dot(v + split, &AT(s->g, split, i), j->stride, n - split, true));

        if (i >= first)
            margin -= vinner(v[i], j->pull[i]);
    }
    /* G is semidefinite, so a margin well above the pivot shows that rounding has taken over. */
    j->passed &= ((margin > 0) & (margin < 1.01 * pivot)) | (pivot == 0);
    const vreal inverse = vselect(j->passed & (margin > 0), 1 / margin, vsplat(0));
    for (int i = 0; i < n; i++) {
        const vcomplex pull = vscale(j->pull[i], inverse);
        const vcomplex row = vscale(j->row[i], inverse);
        j->diagonal_gain[i] = vmac_conj(j->diagonal_gain[i], pull, j->row[i]);
        for (int k = 0; k <= i; k++) {
            AT(s->a, i, k) = vmac_conj(AT(s->a, i, k), pull, j->row[k]);
            AT(s->g, i, k) = vmac_conj(AT(s->g, i, k), pull, j->pull[k]);
            AT(s->h, i, k) = vmac_conj(AT(s->h, i, k), row, j->row[k]);
        }
        for (int k = i + 1; k < n; k++)
            AT(s->a, i, k) = vmac_conj(AT(s->a, i, k), pull, j->row[k]);
    }
}

/* j->absorbed becomes (KA, KG, H + A*·next_h·KA) with K = (I − G·next_h)⁻¹, a column of next_h's
 * LDL* factorisation at a time. Raising the pivots by a rounding error keeps them positive, and
 * errs towards a larger norm. */
static void absorb(star_context *j, const segment *first, const vcomplex *next_h) {
    const int n = j->ports;
    const segment *s = &j->absorbed;
    for (int i = 0; i < n; i++) {
        j->diagonal_gain[i] = vconstant(0);
        for (int k = 0; k < n; k++)
            AT(s->a, i, k) = AT(first->a, i, k);
        for (int k = 0; k <= i; k++) {
            AT(s->g, i, k) = WIDE(first->g, i, k);
            AT(s->h, i, k) = AT(first->h, i, k);
            AT(j->schur, k, i) = AT(next_h, i, k); /* row k holds column k */
        }
        AT(j->schur, i, i) = vfrom_real(AT(next_h, i, i).re * (1 + (4 * n + 16) * LANE_EPSILON));
    }
    for (int k = 0; k < n; k++) {
        vcomplex *v = &AT(j->schur, k, 0);
        const vreal pivot = vselect(v[k].re < LEAST_PIVOT, vsplat(0), v[k].re);
        if (!vany((pivot != 0) & j->passed))
            continue;
        const vreal inverse = vselect(pivot > 0, 1 / pivot, vsplat(0));
        for (int c = k; c < n; c++)
            v[c] = vchoose(pivot > 0, v[c], vconstant(0));
        for (int c = k + 1; c < n; c++) {
            const vcomplex multiplier = vscale(v[c], -inverse);
            for (int i = c; i < n; i++)
                AT(j->schur, c, i) = vmac_conj(AT(j->schur, c, i), v[i], multiplier);
        }
        absorb_output(j, v, k, pivot);
    }
    mirror(s->g, j->stride, n);
    mirror(s->h, j->stride, n);
}

/* `out` is the square segment `first` followed by `second`, and is neither of them. */
static void star_product(star_context *j, const segment *first, const segment *second,
                         segment *out) {
    assert(first->rows == j->ports && out != first && out != second);
    const int n = j->ports;
    absorb(j, first, second->h);
    vcomplex *absorbed_h = j->absorbed.h;
    j->absorbed.h = out->h;
    out->h = absorbed_h;
    out->rows = second->rows;
    for (int i = 0; i < second->rows; i++) {
        const vcomplex *a = &AT(second->a, i, 0);
        dots(n, a, j->absorbed.a, j->stride, 1, n, false, &AT(out->a, i, 0));
        dots(n, a, j->absorbed.g, j->stride, 1, n, false, j->row);
        dots(i + 1, j->row, second->a, 1, j->stride, n, true, j->pull);
        for (int k = 0; k <= i; k++)
            WIDE(out->g, i, k) = vadd(WIDE(second->g, i, k), j->pull[k]);
    }
    mirror(out->g, j->wide, out->rows);
}

#endif
