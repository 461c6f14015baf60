#include "stepper/collocation.h"

#include "core/scalar.h"

/* Computed here and not by GSL, because the stability function needs more digits than a double. */

/* P_n(2x − 1) − P_(n−drop)(2x − 1), or P_n alone when drop is 0: the node polynomials. */
static long double node_polynomial(int n, int drop, long double x) {
    long double p[PINT_MAX_STAGES + 2] = {1, 2 * x - 1};
    for (int k = 1; k < n; k++)
        p[k + 1] = ((2 * k + 1) * p[1] * p[k] - k * p[k - 1]) / (k + 1);
    return drop ? p[n] - p[n - drop] : p[n];
}

void pint_nodes(pint_family family, int count, long double *nodes) {
    const int drop = (family != PINT_GAUSS) +
                     (family != PINT_GAUSS && family != PINT_RADAU_IIA); /* nodes at the ends */
    const int first = drop == 2;
    const int end = drop ? count - 1 : count;
    nodes[0] = 0;
    nodes[count - 1] = 1;
    for (int i = first; i < end; i++) {
        /* Jacobi zeros lie well inside these brackets, which are equal steps in the angle. */
        const long double steps = count + (1 - drop) / 2.0L;
        const long double middle = i + (drop == 2 ? 0.25L : 0.75L);
        long double low = (1 - cosl(PINT_PI_WIDE * (middle - 0.4L) / steps)) / 2;
        long double high = (1 - cosl(PINT_PI_WIDE * (middle + 0.4L) / steps)) / 2;
        const bool rising = node_polynomial(count, drop, low) < 0;
        for (int halving = 0; halving < LDBL_MANT_DIG + 8; halving++) {
            nodes[i] = (low + high) / 2;
            if ((node_polynomial(count, drop, nodes[i]) < 0) == rising)
                low = nodes[i];
            else
                high = nodes[i];
        }
    }
}

long double pint_lagrange(const long double *nodes, int count, int index, long double x) {
    long double product = 1;
    for (int k = 0; k < count; k++)
        if (k != index)
            product *= (x - nodes[k]) / (nodes[index] - nodes[k]);
    return product;
}

void pint_lagrange_integrals(const long double *nodes, int count, long double to,
                             long double *integrals) {
    const int points = count / 2 + 1;
    long double gauss[PINT_MAX_STAGES];
    pint_nodes(PINT_GAUSS, points, gauss);
    for (int j = 0; j < count; j++)
        integrals[j] = 0;
    for (int q = 0; q < points; q++) {
        const long double slope = points * node_polynomial(points - 1, 0, gauss[q]);
        const long double weight = 4 * gauss[q] * (1 - gauss[q]) / (slope * slope);
        for (int j = 0; j < count; j++)
            integrals[j] += to * weight * pint_lagrange(nodes, count, j, to * gauss[q]);
    }
}

/* Lobatto IIIC fixes the first column at b_1 and IIIC* the last at 0; the others then integrate
 * polynomials of one degree less. */
static void lobatto_iiic_row(const long double *c, int stages, bool star, long double b_first,
                             int i, long double *row) {
    if (star) {
        pint_lagrange_integrals(c, stages - 1, c[i], row);
        row[stages - 1] = 0;
        return;
    }
    pint_lagrange_integrals(c + 1, stages - 1, c[i], row + 1);
    row[0] = b_first;
    for (int j = 1; j < stages; j++)
        row[j] -= b_first * pint_lagrange(c + 1, stages - 1, j - 1, 0);
}

void pint_family_tableau(pint_family family, int stages, pint_tableau *tableau) {
    long double c[PINT_MAX_STAGES];
    pint_nodes(family, stages, c);
    pint_tableau collocation = {.stages = stages};
    for (int i = 0; i <= stages; i++)
        pint_lagrange_integrals(c, stages, i < stages ? c[i] : 1, collocation.a[i]);
    const long double *b = pint_weights(&collocation);
    *tableau = collocation;
    for (int i = 0; i < stages; i++) {
        if (family == PINT_LOBATTO_IIIC || family == PINT_LOBATTO_IIIC_STAR)
            lobatto_iiic_row(c, stages, family == PINT_LOBATTO_IIIC_STAR, b[0], i, tableau->a[i]);
        for (int j = 0; j < stages; j++) {
            if (family == PINT_LOBATTO_IIIB)
                tableau->a[i][j] = b[j] * (1 - collocation.a[j][i] / b[i]);
            if (fabsl(tableau->a[i][j]) < 64 * LDBL_EPSILON)
                tableau->a[i][j] = 0;
        }
    }
}
