/* From a tableau to the polynomials P and Q. */
#include "stepper/stability.h"

#include <stdlib.h>
#include <string.h>

enum { Q_AT = PINT_COEFFICIENTS, UNKNOWNS = 2 * PINT_COEFFICIENTS };

/* A determinant of 16 stages cancels more digits than a long double has. */
#ifdef __SIZEOF_FLOAT128__
__extension__ typedef __float128 quadruple;
#else
typedef long double quadruple;
#endif

/* The coefficients of P, then those of Q. */
typedef struct ratio {
    long double c[UNKNOWNS];
} ratio;

/* A stage that never reaches the result would put a common factor in P and Q: a false pole. */
static pint_tableau without_unused_stages(const pint_tableau *t) {
    bool used[PINT_MAX_STAGES + 1] = {false};
    used[t->stages] = true;
    for (int pass = 0; pass < t->stages; pass++)
        for (int i = 0; i <= t->stages; i++)
            for (int j = 0; j < t->stages; j++)
                used[j] |= used[i] && t->a[i][j] != 0;
    pint_tableau out = {0};
    for (int i = 0, row = 0; i <= t->stages; row += used[i++])
        for (int j = 0, column = 0; j < t->stages; column += used[j++])
            if (used[i] && used[j]) {
                out.a[row][column] = t->a[i][j];
                out.slack[row][column] = t->slack[i][j];
                out.stages = column + 1;
            }
    return out;
}

/* det(I − zM) by Berkowitz's bordering, which divides by nothing and so suits a singular M. */
static void determinant_polynomial(quadruple m[][PINT_MAX_STAGES], int n, long double *result) {
    quadruple out[PINT_COEFFICIENTS] = {1};
    for (int k = 0; k < n; k++) {
        quadruple factor[PINT_COEFFICIENTS] = {1, -m[k][k]};
        quadruple v[PINT_MAX_STAGES];
        for (int i = 0; i < k; i++)
            v[i] = m[i][k];
        for (int power = 2; power <= k + 1; power++) {
            quadruple next[PINT_MAX_STAGES] = {0};
            for (int j = 0; j < k; j++) {
                factor[power] -= m[k][j] * v[j];
                for (int i = 0; i < k; i++)
                    next[i] += m[i][j] * v[j];
            }
            memcpy(v, next, sizeof v);
        }
        for (int d = k + 1; d > 0; d--)
            for (int j = 1; j <= d; j++)
                out[d] += factor[j] * out[d - j];
    }
    for (int d = 0; d <= n; d++)
        result[d] = (long double)out[d];
}

/* Q = det(I − zA) and P = det(I − z(A − 1bᵀ)). */
static ratio polynomials_of(const pint_tableau *t) {
    ratio r = {{0}};
    quadruple m[PINT_MAX_STAGES][PINT_MAX_STAGES];
    for (int i = 0; i < t->stages; i++)
        for (int j = 0; j < t->stages; j++)
            m[i][j] = t->a[i][j];
    determinant_polynomial(m, t->stages, r.c + Q_AT);
    for (int i = 0; i < t->stages; i++)
        for (int j = 0; j < t->stages; j++)
            m[i][j] -= pint_weights(t)[j];
    determinant_polynomial(m, t->stages, r.c);
    return r;
}

/* Each coefficient is affine in each entry, so one change per entry gives its sensitivity. */
static ratio doubt_of(const pint_tableau *t, const ratio *r) {
    ratio doubt = {{0}};
    pint_tableau changed = *t;
    for (int i = 0; i <= t->stages; i++)
        for (int j = 0; j < t->stages; j++) {
            if (pint_uncertainty(t, i, j) == 0)
                continue;
            changed.a[i][j] += pint_uncertainty(t, i, j);
            const ratio moved = polynomials_of(&changed);
            changed.a[i][j] = t->a[i][j];
            for (int k = 0; k < UNKNOWNS; k++)
                doubt.c[k] += fabsl(moved.c[k] - r->c[k]);
        }
    return doubt;
}

/* Linear conditions on the coefficients, met by the least change relative to their doubt. */
typedef struct projection {
    ratio *r;
    ratio doubt;
    ratio basis[UNKNOWNS]; /* orthonormal, in units of the doubt */
    int rank;
} projection;

static long double dot(const ratio *a, const ratio *b) {
    long double sum = 0;
    for (int k = 0; k < UNKNOWNS; k++)
        sum += a->c[k] * b->c[k];
    return sum;
}

static void impose(projection *p, const ratio *condition) {
    ratio direction;
    for (int k = 0; k < UNKNOWNS; k++)
        direction.c[k] = condition->c[k] * p->doubt.c[k];
    const long double before = sqrtl(dot(&direction, &direction));
    for (int b = 0; b < 2 * p->rank; b++) {
        const long double along = dot(&direction, &p->basis[b % p->rank]);
        for (int k = 0; k < UNKNOWNS; k++)
            direction.c[k] -= along * p->basis[b % p->rank].c[k];
    }
    const long double length = sqrtl(dot(&direction, &direction));
    if (!(length > 1e-12L * before) || p->rank == UNKNOWNS)
        return;
    const long double miss = dot(condition, p->r);
    /* High orders nearly follow from lower ones: what they then ask for is rounding, amplified. */
    if (fabsl(miss) > 10 * length)
        return;
    for (int k = 0; k < UNKNOWNS; k++) {
        direction.c[k] /= length;
        p->r->c[k] -= miss / length * direction.c[k] * p->doubt.c[k];
    }
    p->basis[p->rank++] = direction;
}

static bool agree(const projection *p, int k, int sign) {
    return fabsl(p->r->c[k] - sign * p->r->c[Q_AT + k]) <= p->doubt.c[k] + p->doubt.c[Q_AT + k];
}

/* sign[k] is s where p_k = s·q_k holds within the doubt by symmetry, or by |R(∞)| = 1. */
static void find_mirrored(const projection *p, int degree, int *sign) {
    bool symmetric = true;
    for (int k = 1; k <= degree; k++)
        symmetric &= agree(p, k, k % 2 ? -1 : 1);
    for (int k = 1; k <= degree && symmetric; k++)
        sign[k] = k % 2 ? -1 : 1;
    for (int s = -1; s <= 1 && degree > 0 && !symmetric; s += 2)
        if (agree(p, degree, s))
            sign[degree] = s;
}

static int degree_of(const long double *coefficients) {
    int degree = PINT_MAX_STAGES;
    while (degree > 0 && coefficients[degree] == 0)
        degree--;
    return degree;
}

void pint_stability_polynomials(const pint_tableau *tableau, pint_stability *s) {
    const pint_tableau used = without_unused_stages(tableau);
    ratio r = polynomials_of(&used);
    projection p = {.r = &r, .doubt = doubt_of(&used, &r)};
    for (int k = 0; k < UNKNOWNS; k++)
        if (fabsl(r.c[k]) <= p.doubt.c[k] && k % Q_AT > 0)
            r.c[k] = p.doubt.c[k] = 0;
    s->numerator_degree = degree_of(r.c);
    s->denominator_degree = degree_of(r.c + Q_AT);
    s->degree = (int)pint_max(s->numerator_degree, s->denominator_degree);
    s->order = (int)pint_min(pint_tableau_linear_order(&used),
                             s->numerator_degree + s->denominator_degree);

    int sign[PINT_COEFFICIENTS] = {0};
    find_mirrored(&p, s->degree, sign);
    for (int k = 1; k <= s->degree; k++) {
        ratio mirrored = {{0}};
        mirrored.c[k] = abs(sign[k]);
        mirrored.c[Q_AT + k] = -sign[k];
        impose(&p, &mirrored);
    }
    for (int k = 1; k <= s->order; k++) { /* the term z^k of P − Q·exp(z) */
        ratio term = {{0}};
        if (k < Q_AT)
            term.c[k] = 1;
        long double factorial = 1;
        for (int j = k; j >= 0; j--) {
            if (j < Q_AT)
                term.c[Q_AT + j] = -1 / factorial;
            factorial *= k - j + 1;
        }
        impose(&p, &term);
    }
    for (int k = 0; k < PINT_COEFFICIENTS; k++) {
        s->denominator[k] = r.c[Q_AT + k];
        s->numerator[k] = sign[k] ? sign[k] * r.c[Q_AT + k] : r.c[k];
    }
}
