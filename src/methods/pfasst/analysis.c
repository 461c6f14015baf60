#include "methods/pfasst/analysis.h"

#include "core/dense.h"

#include <string.h>

enum { MOST = PINT_MAX_STAGES, ROOM = MOST * (MOST + 2), ANGLES = 24 };

/* The error at the nodes of a step becomes own·e + from_old·(the last step's old end)
 * + from_new·(its new end). `own` is by columns. */
typedef struct blocks {
    int m;
    double complex own[ROOM], from_old[MOST], from_new[MOST];
    bool warped;
} blocks;

/* (I − z·q)⁻¹·b, for `columns` of order n. */
static bool solve(int n, double complex z, const double (*q)[MOST], int columns,
                  double complex *b) {
    double complex a[ROOM];
    lapack_int pivots[MOST];
    for (int k = 0; k < n * n; k++)
        a[k] = (k % n == k / n) - z * q[k % n][k / n];
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, columns, a, n, pivots, b, n) == 0;
}

static void apply(const double (*matrix)[MOST], int rows, int columns, double complex weight,
                  const double complex *x, double complex *sum) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            sum[i] += weight * matrix[i][j] * x[j];
}

/* Columns 0…m − 1 are unit errors, column m the old end and column m + 1 the new one. */
static bool find_blocks(const pint_collocation *c, double complex z, blocks *b) {
    const int m = b->m = c->fine;
    double complex smoothed[ROOM + MOST] = {0};
    double complex coarse[ROOM + MOST] = {0};
    for (int k = 0; k < m * (m + 1); k++)
        smoothed[k] = k < m * m ? z * (c->q_fine[k % m][k / m] - c->q_euler[k % m][k / m]) : 1;
    bool regular = solve(m, z, c->q_euler, m + 1, smoothed);
    for (ptrdiff_t j = 0; j < m + 2; j++) {
        double complex residual[MOST];
        for (int i = 0; i < m; i++)
            residual[i] = (j == m + 1) - smoothed[j * m + i];
        apply(c->q_fine, m, m, z, smoothed + j * m, residual);
        apply(c->restriction, c->coarse, m, 1, residual, coarse + j * c->coarse);
    }
    regular &= solve(c->coarse, z, c->q_coarse, m + 2, coarse);
    for (ptrdiff_t j = 0; j < m + 2; j++)
        apply(c->prolongation, m, c->coarse, 1, coarse + j * c->coarse, smoothed + j * m);
    memcpy(b->own, smoothed, (size_t)m * (size_t)m * sizeof *smoothed);
    memcpy(b->from_old, smoothed + m * m, (size_t)m * sizeof *smoothed);
    memcpy(b->from_new, smoothed + m * (m + 1), (size_t)m * sizeof *smoothed);
    return regular;
}

/* Minus the spectral radius of the symbol. Warped angles crowd round the pole at ζ = 1/G. */
static double negated_radius(double angle, void *context) {
    const blocks *b = context;
    const int m = b->m;
    const double complex g = b->from_new[m - 1];
    const double complex zeta =
        b->warped ? (conj(g) + cexp(I * angle)) / (1 + g * cexp(I * angle)) : cexp(I * angle);
    double complex symbol[ROOM];
    for (int j = 0; j < m; j++) {
        double complex *column = symbol + j * m;
        for (int i = 0; i < m; i++)
            column[i] = b->own[j * m + i] + (j == m - 1 ? zeta * b->from_old[i] : 0);
        const double complex carried = zeta * column[m - 1] / (1 - zeta * g);
        for (int i = 0; i < m; i++)
            column[i] += carried * b->from_new[i];
    }
    return -pint_small_spectral_radius(m, symbol);
}

static double long_time_factor(blocks *b, double complex z) {
    const double gap = 1 - cabs(b->from_new[b->m - 1]);
    if (gap < -1e-12 || (gap < 1e-14 && cabs(z) > 0.1))
        return INFINITY;
    double factor = 0;
    for (int warped = 0; warped <= (gap > 1e-10); warped++) {
        const double spacing = 2 * PINT_PI / ANGLES;
        double best = 0;
        double centre = 0;
        b->warped = warped;
        for (int k = 0; k < ANGLES; k++) {
            const double radius = -negated_radius((k + 0.5) * spacing, b);
            centre = radius > best ? (k + 0.5) * spacing : centre;
            best = radius > best || isnan(radius) ? radius : best;
        }
        if (isnan(best))
            return NAN;
        factor =
            fmax(factor,
                 gap > 1e-10
                     ? fmax(best, -negated_radius(pint_minimise(negated_radius, b, centre - spacing,
                                                                centre + spacing, 16),
                                                  b))
                     : best);
    }
    return factor;
}

/* E^k is block Toeplitz, so its first block column, column[node][step][m], holds every entry. */
static double iterate(const blocks *b, int64_t steps, double complex *column) {
    const int m = b->m;
    double rows[MOST] = {0};
    double largest_column = 0;
    for (int j = 0; j < m; j++) {
        double complex old_end = 0;
        double complex new_end = 0;
        double sum = 0;
        for (double complex *e = column + j * steps * m; e < column + (j + 1) * steps * m; e += m) {
            double complex next[MOST];
            for (int i = 0; i < m; i++) {
                next[i] = b->from_old[i] * old_end + b->from_new[i] * new_end;
                for (int k = 0; k < m; k++)
                    next[i] += b->own[k * m + i] * e[k];
            }
            old_end = e[m - 1];
            for (int i = 0; i < m; i++) {
                const double size = sqrt(pint_abs2(next[i]));
                new_end = e[i] = size == 0 ? 0 : next[i];
                rows[i] += size;
                sum += size;
            }
        }
        largest_column = isnan(sum) ? INFINITY : fmax(largest_column, sum);
    }
    double largest_row = 0;
    for (int i = 0; i < m; i++)
        largest_row = fmax(largest_row, rows[i]);
    return isinf(largest_column) ? INFINITY : sqrt(largest_column) * sqrt(largest_row);
}

static void evaluate(const void *context, const pint_modes *modes, const double *floors,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)floors;
    const pint_pfasst_plan *plan = context;
    const int m = plan->nodes->fine;
    for (int i = 0; i < modes->count; i++) {
        const double complex z = pint_complex(modes->z_re[i], modes->z_im[i]);
        blocks b;
        const bool regular = find_blocks(plan->nodes, z, &b);
        if (plan->iterations == 0) {
            if (!regular)
                values[0][i] = INFINITY;
            else
                values[0][i] = z == 0 ? 0 : long_time_factor(&b, z);
            continue;
        }
        double complex *column =
            memset(workspace, 0, (size_t)(plan->steps * m * m) * sizeof *column);
        for (int j = 0; j < m; j++)
            column[j * plan->steps * m + j] = 1;
        for (int k = 0; k < plan->iterations; k++)
            values[k][i] = regular ? iterate(&b, plan->steps, column) : INFINITY;
    }
}

pint_analysis pint_pfasst_analysis(const pint_pfasst_plan *plan, const char *const *names) {
    const size_t entries =
        plan->iterations ? (size_t)(plan->steps * plan->nodes->fine * plan->nodes->fine) : 0;
    return (pint_analysis){.figures = plan->iterations ? plan->iterations : 1,
                           .names = names,
                           .context = plan,
                           .workspace = entries * sizeof(double complex),
                           .costly = true,
                           .evaluate = evaluate};
}
