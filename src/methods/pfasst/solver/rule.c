#include "methods/pfasst/solver/rule.h"

#include "validate/quadrature.h"

#include <gsl/gsl_multiroots.h>
#include <math.h>
#include <string.h>

/* Eliminates in the columns of `a` from `first` on, with pivoting, so that it becomes lower
 * triangular. Returns the determinant of that part. */
static double eliminate(int first, int count, pint_rule_matrix a) {
    double determinant = 1;
    for (int k = first; k < count; k++) {
        int pivot = k;
        for (int j = k + 1; j < count; j++)
            pivot = fabs(a[k][j]) > fabs(a[k][pivot]) ? j : pivot;
        for (int i = k; pivot != k && i < count; i++) {
            const double former = a[i][k];
            a[i][k] = a[i][pivot];
            a[i][pivot] = former;
        }
        determinant *= pivot == k ? a[k][k] : -a[k][k];
        for (int j = k + 1; j < count; j++)
            for (int i = count - 1; i >= k; i--)
                a[i][j] -= a[k][j] / a[k][k] * a[i][k];
    }
    return determinant;
}

/* det(I + t·(D⁻¹Q − I)) − 1 at points t round 0, for the logarithms of the diagonal. */
static int miss_nilpotence(const gsl_vector *logarithms, void *context, gsl_vector *misses) {
    const pint_rule *rule = context;
    const int n = (int)logarithms->size;
    const int first = rule->count - n;
    for (int point = 0; point < n; point++) {
        const double t = cos(M_PI * (point + 0.25) / n);
        pint_rule_matrix a = {{0}};
        for (int i = first; i < rule->count; i++)
            for (int j = first; j < rule->count; j++)
                a[i][j] = (1 - t) * (i == j) +
                          t * rule->q[i][j] * exp(-gsl_vector_get(logarithms, (size_t)(i - first)));
        gsl_vector_set(misses, (size_t)point, (eliminate(first, rule->count, a) - 1) / t);
    }
    return 0;
}

/* Powell's hybrid method, from the solution for a node fewer. */
static pint_status find_diagonal(int first, const pint_rule *fewer, pint_rule *rule,
                                 pint_error *error) {
    const int n = rule->count - first;
    double start[PINT_MAX_STAGES] = {log(rule->q[first][first])};
    for (int i = 0; n > 1 && i < n; i++) {
        const int like = first + (i * (n - 2) + n / 2) / (n - 1 + (n == 2));
        start[i] = log(fewer->sweeper[like][like] / fewer->nodes[like] * rule->nodes[first + i] *
                       fewer->count / rule->count);
    }
    gsl_multiroot_function function = {miss_nilpotence, (size_t)n, rule};
    gsl_multiroot_fsolver *solver =
        gsl_multiroot_fsolver_alloc(gsl_multiroot_fsolver_hybrids, (size_t)n);
    gsl_vector_view view = gsl_vector_view_array(start, (size_t)n);
    gsl_multiroot_fsolver_set(solver, &function, &view.vector);
    for (int step = 0; step < 500 && gsl_multiroot_test_residual(solver->f, 1e-14) != 0;)
        step += gsl_multiroot_fsolver_iterate(solver) == 0 ? 1 : 100;
    bool found = gsl_multiroot_test_residual(solver->f, 1e-10) == 0;
    for (int i = first; i < rule->count; i++) {
        rule->sweeper[i][i] = exp(gsl_vector_get(solver->x, (size_t)(i - first)));
        found &= i == 0 || rule->sweeper[i][i] > rule->sweeper[i - 1][i - 1];
    }
    gsl_multiroot_fsolver_free(solver);
    return found ? PINT_OK
                 : pint_bad_usage(
                       error,
                       "--sweeper min-sr-s: the solver finds no diagonal for %d nodes; use fewer",
                       rule->count);
}

static pint_status find_integrals(pint_quadrature kind, int count, pint_rule *rule,
                                  pint_error *error) {
    static const int ends[] = {[PINT_RADAU] = 1, [PINT_LOBATTO] = 2, [PINT_GAUSS_NODES] = 0};
    *rule = (pint_rule){.count = count};
    PINT_TRY(pint_solver_nodes(ends[kind], count, rule->nodes, error));
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            rule->q[i][j] = pint_cardinal_integral(rule->nodes, count, j, 0, rule->nodes[i]);
    return PINT_OK;
}

/* The θ-method from node to node. */
static void march(const pint_rule *rule, double theta, pint_rule_matrix a) {
    for (int i = 0; i < rule->count; i++) {
        const double gap = rule->nodes[i] - (i ? rule->nodes[i - 1] : 0);
        if (i) {
            memcpy(a[i], a[i - 1], sizeof a[i]);
            a[i][i - 1] += (1 - theta) * gap;
        }
        a[i][i] += theta * gap;
    }
}

pint_status pint_make_rule(const pint_sdc_setting *setting, int l, int sweep, pint_rule *rule,
                           pint_error *error) {
    const pint_sdc_level *level = &setting->level[l];
    const int count = level->nodes;
    const pint_sweeper kind = level->sweeper;
    PINT_TRY(find_integrals(setting->quadrature, count, rule, error));
    if (kind == PINT_MIN_SR_S || (kind == PINT_MIN_SR_FLEX && sweep > count)) {
        for (int fewer = 1 + (setting->quadrature == PINT_LOBATTO); fewer <= count; fewer++) {
            const pint_rule before = *rule;
            PINT_TRY(find_integrals(setting->quadrature, fewer, rule, error));
            PINT_TRY(find_diagonal(setting->quadrature == PINT_LOBATTO, &before, rule, error));
        }
    } else if (kind == PINT_MIN_SR_NS || kind == PINT_MIN_SR_FLEX) {
        for (int i = 0; i < count; i++)
            rule->sweeper[i][i] = rule->nodes[i] / (kind == PINT_MIN_SR_NS ? count : sweep);
    } else if (kind == PINT_LU) {
        memcpy(rule->sweeper, rule->q, sizeof rule->q);
        eliminate(setting->quadrature == PINT_LOBATTO, count, rule->sweeper);
    } else if (kind == PINT_IE || kind == PINT_TRAP || kind == PINT_EE) {
        march(rule, kind == PINT_TRAP ? 0.5 : kind == PINT_IE, rule->sweeper);
    }
    for (int k = 0; level->matrix && k < count * count; k++)
        rule->sweeper[k / count][k % count] = level->matrix[k];
    if (level->explicit_sweeper == PINT_EE)
        march(rule, 0, rule->explicit_sweeper);
    if (setting->quadrature != PINT_GAUSS_NODES || setting->block_steps == 1)
        return PINT_OK;
    for (int j = 0; j < count; j++)
        rule->q[count][j] = rule->sweeper[count][j] = rule->explicit_sweeper[count][j] =
            pint_cardinal_integral(rule->nodes, count, j, 0, 1);
    rule->count++;
    return PINT_OK;
}
