#include "methods/pfasst/nodes.h"

#include "core/lapack.h"
#include "core/scalar.h"
#include "stepper/collocation.h"

#include <string.h>

enum { MOST = PINT_MAX_STAGES, ROOM = MOST * (MOST + 2), NEWTON_STEPS = 60 };

static void fill_nodes(pint_quadrature kind, int count, long double *nodes, pint_node_set *set) {
    static const pint_family families[] = {PINT_RADAU_IIA, PINT_LOBATTO_IIIA, PINT_GAUSS};
    long double weights[MOST];
    *set = (pint_node_set){.count = count};
    pint_nodes(families[kind], count, nodes);
    pint_lagrange_integrals(nodes, count, 1, weights);
    for (int i = 0; i < count; i++) {
        long double integrals[MOST];
        set->weights[i] = (double)weights[i];
        pint_lagrange_integrals(nodes, count, nodes[i], integrals);
        set->at[i] = (double)nodes[i];
        for (int j = 0; j < count; j++)
            set->q[i][j] = (double)integrals[j];
    }
}

/* Uᵀ from Qᵀ = LU (Weiser 2015). A node at 0 gives a pivot of 0, which is passed over, so its
 * column of Q stays. */
static void factorise(pint_node_set *set) {
    double a[ROOM] = {0};
    lapack_int pivots[MOST];
    for (int k = 0; k < set->count * set->count; k++)
        a[k] = set->q[k / set->count][k % set->count];
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, set->count, set->count, a, set->count, pivots);
    for (int i = 0; i < set->count; i++)
        for (int j = 0; j <= i; j++)
            set->sweeper[i][j] = a[i * set->count + j];
}

/* X·Q − I is nilpotent if det(I + z(X·Q − I)) is 1 for every z. The equations are its coefficients,
 * from its values on a circle. Returns the relative size of the step. */
static double newton_step(const pint_node_set *set, int first, double *x) {
    const int n = set->count - first;
    double jacobian[ROOM] = {0};
    double step[MOST] = {0};
    lapack_int pivots[MOST];
    for (int point = 0; point <= n; point++) {
        const double complex z = cexp(2 * PINT_PI * I * point / (n + 1));
        double complex k[ROOM] = {0}; /* both transposed */
        double complex slopes[ROOM] = {0};
        for (int at = 0; at < n * n; at++) {
            slopes[at] = z * set->q[first + at / n][first + at % n];
            k[at] = (at / n == at % n) * (1 - z) + x[at / n] * slopes[at];
        }
        if (LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, n, k, n, pivots, slopes, n) != 0)
            return NAN;
        double complex determinant = 1;
        for (int i = 0; i < n; i++)
            determinant *= pivots[i] == i + 1 ? k[i * n + i] : -k[i * n + i];
        for (int power = 0; power < n; power++) {
            determinant *= conj(z);
            step[power] += creal(determinant);
            for (int i = 0; i < n; i++)
                jacobian[i * n + power] += creal(determinant * slopes[i * n + i]) * x[i];
        }
    }
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, jacobian, n, pivots, step, n) != 0)
        return NAN;
    const double size = fabs(step[cblas_idamax(n, step, 1)]);
    for (int i = 0; i < n; i++)
        x[i] *= 1 - step[i] * fmin(1, 0.1 / size);
    return size;
}

/* M·d is about a smooth function of the node, so one node fewer gives the start. */
static double continued(const pint_node_set *fewer, int first, double node) {
    if (fewer->count - first < 2)
        return node * fewer->sweeper[first][first] * fewer->count;
    int i = first;
    while (i + 2 < pint_min(fewer->count, MOST) && fewer->at[i + 1] < node)
        i++;
    const double power = log(fewer->sweeper[i + 1][i + 1] / fewer->sweeper[i][i]) /
                         log(fewer->at[i + 1] / fewer->at[i]);
    return fewer->count * fewer->sweeper[i][i] * pow(node / fewer->at[i], power);
}

/* MIN-SR-S of Čaklović, Lunet, Götschel and Ruprecht (2025). */
static pint_status make_nilpotent(pint_quadrature kind, pint_node_set *set, pint_error *error) {
    const int first = kind == PINT_LOBATTO;
    const int count = set->count;
    long double nodes[MOST];
    fill_nodes(kind, first + 1, nodes, set);
    set->sweeper[first][first] = set->q[first][first];
    while (set->count < count) {
        const pint_node_set fewer = *set;
        fill_nodes(kind, fewer.count + 1, nodes, set);
        double inverse[MOST] = {0};
        for (int i = first; i < set->count; i++)
            inverse[i - first] = set->count / continued(&fewer, first, set->at[i]);
        double size = 1;
        for (int step = 0; step < NEWTON_STEPS && size > 1e-14; step++)
            size = newton_step(set, first, inverse);
        bool found = size < 1e-7;
        for (int i = first; i < set->count; i++) {
            set->sweeper[i][i] = 1 / inverse[i - first];
            found &= set->sweeper[i][i] > (i ? set->sweeper[i - 1][i - 1] : 0);
        }
        if (!found)
            return pint_bad_usage(error,
                                  "--sweeper min-sr-s: Newton's method finds no increasing "
                                  "diagonal for %d nodes; use at most %d, or --sweeper lu",
                                  set->count, fewer.count);
    }
    return PINT_OK;
}

/* Of the sweepers that follow from the nodes alone, on and below the diagonal. */
static double simple_entry(pint_sweeper sweeper, const pint_node_set *set, int i, int j) {
    const double backward = set->at[j] - (j ? set->at[j - 1] : 0);
    const double forward = j < i ? set->at[j + 1] - set->at[j] : 0;
    switch (sweeper) {
    case PINT_IE:
        return backward;
    case PINT_EE:
        return forward;
    case PINT_TRAP:
        return (backward + forward) / 2;
    case PINT_MIN_SR_NS:
        return i == j ? set->at[i] / set->count : 0;
    default:
        return 0;
    }
}

static pint_status find_sweepers(const pint_sdc_setting *s, int l, pint_node_set *set,
                                 pint_error *error) {
    const pint_sdc_level *level = &s->level[l];
    const bool flexible = level->sweeper == PINT_MIN_SR_FLEX;
    if (l && l + 1 == s->levels && s->exact) {
        memcpy(set->sweeper, set->q, sizeof set->q);
        memcpy(set->explicit_sweeper, set->q, sizeof set->q);
        return PINT_OK;
    }
    for (int i = 0; i < set->count; i++)
        for (int j = 0; j <= i; j++)
            set->sweeper[i][j] = level->matrix ? level->matrix[i * set->count + j]
                                               : simple_entry(level->sweeper, set, i, j);
    if (level->sweeper == PINT_LU)
        factorise(set);
    if (level->sweeper == PINT_MIN_SR_S || (flexible && level->sweeps > set->count))
        PINT_TRY(make_nilpotent(s->quadrature, set, error));
    set->flexible = flexible;
    for (int i = 0; i < set->count; i++)
        for (int j = 0; j < i; j++)
            set->explicit_sweeper[i][j] = simple_entry(level->explicit_sweeper, set, i, j);
    return PINT_OK;
}

pint_status pint_find_node_sets(const pint_sdc_setting *s, pint_node_set *levels,
                                pint_error *error) {
    long double nodes[PINT_SDC_LEVELS][MOST];
    for (int l = 0; l < s->levels; l++) {
        const int count = s->level[l].nodes;
        fill_nodes(s->quadrature, count, nodes[l], &levels[l]);
        PINT_TRY(find_sweepers(s, l, &levels[l], error));
        for (int i = 0; l && i < levels[l - 1].count; i++)
            for (int j = 0; j < count; j++) {
                levels[l - 1].to_coarser[j][i] =
                    (double)pint_lagrange(nodes[l - 1], levels[l - 1].count, i, nodes[l][j]);
                levels[l - 1].from_coarser[i][j] =
                    (double)pint_lagrange(nodes[l], count, j, nodes[l - 1][i]);
            }
    }
    return PINT_OK;
}
