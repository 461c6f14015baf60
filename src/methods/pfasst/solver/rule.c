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
static pint_status find_diagonal(const pint_sdc_setting *setting, pint_rule *rule,
                                 pint_error *error) {
    const int first = setting->lobatto;
    const int n = rule->count - first;
    double start[PINT_MAX_STAGES] = {log(rule->q[first][first])};
    pint_rule fewer = {0};
    if (n > 1)
        PINT_TRY(pint_make_rule(setting, rule->count - 1, &fewer, error));
    for (int i = 0; n > 1 && i < n; i++) {
        const int like = first + (i * (n - 2) + n / 2) / (n - 1 + (n == 2));
        start[i] = log(fewer.sweeper[like][like] / fewer.nodes[like] * rule->nodes[first + i] *
                       fewer.count / rule->count);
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

pint_status pint_make_rule(const pint_sdc_setting *setting, int count, pint_rule *rule,
                           pint_error *error) {
    *rule = (pint_rule){.count = count};
    PINT_TRY(pint_solver_nodes(setting->lobatto, count, rule->nodes, error));
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            rule->q[i][j] = pint_cardinal_integral(rule->nodes, count, j, 0, rule->nodes[i]);
            if (setting->sweeper == PINT_IE && j <= i)
                rule->sweeper[i][j] = rule->nodes[j] - (j ? rule->nodes[j - 1] : 0);
            if (setting->sweeper == PINT_MIN_SR_NS && j == i)
                rule->sweeper[i][j] = rule->nodes[j] / count;
        }
    if (setting->sweeper == PINT_LU) {
        memcpy(rule->sweeper, rule->q, sizeof rule->q);
        eliminate(setting->lobatto, count, rule->sweeper);
    }
    return setting->sweeper == PINT_MIN_SR_S ? find_diagonal(setting, rule, error) : PINT_OK;
}
