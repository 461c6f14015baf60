#include "methods/parareal/analysis.h"

#include <inttypes.h>

/* Lemma 4.3 with n = N − 1 and a = |G|: ‖M^k‖∞ = Σ_{j≥k} t_j·(1 − a)^(j−k), where
 * t_j = C(n, j)·a^(n−j). Summed over all j from 0 this is (1 − a)^(−k), so the side on which the
 * terms fall is the one to add up. */
static double log_power_norm(double n, double k, double log_binomial, double a, double log_a,
                             double gap) {
    const double log_first = log_binomial + (n > k ? (n - k) * log_a : 0);
    double term = 1;
    if ((n - k) * fabs(gap) <= (k + 1) * a) {
        double sum = 1;
        for (int64_t j = (int64_t)k; (double)j < n && fabs(term) > 1e-17; j++) {
            term *= (n - (double)j) * gap / ((double)(j + 1) * a);
            sum += term;
        }
        return log_first + log(sum);
    }
    double below = 0;
    for (int64_t j = (int64_t)k; j > 0 && fabs(term) > 1e-17 * fabs(below); j--) {
        term *= (double)j * a / ((n - (double)j + 1) * gap);
        below += term;
    }
    const double log_whole = -k * log(fabs(gap));
    if (gap > 0)
        return log_whole + log1p(-exp(log_first - log_whole) * below);
    return log_first + log((fmod(k, 2) == 0 ? 1 : -1) * exp(log_whole - log_first) - below);
}

static void evaluate_iterations(const pint_parareal_plan *plan, const pint_level *levels,
                                const double *incumbents, double (*values)[PINT_BATCH], int i) {
    const double n = (double)(plan->slices - 1);
    const double gap = (double)levels[1].gap;
    const double a = (double)levels[1].modulus;
    const double log_a = fabs(gap) < 0.5 ? log1p(-gap) : log(a);
    const double log_defect = (double)logl(cabsl(levels[0].defect));
    for (int index = 0; index < plan->count; index++) {
        const double k = (double)plan->iterations[index];
        const int exact = pint_parareal_exact(index);
        if (levels[0].defect == 0 || k > n) {
            values[exact][i] = values[exact + 1][i] = 0;
            continue;
        }
        const double linear = gap > 0 ? exp(k * (log_defect - log(gap))) : INFINITY;
        const double superlinear =
            plan->slices == PINT_STEPS_INFINITE
                ? INFINITY
                : exp(k * log_defect + plan->log_binomials[index] + (n - k) * fmax(log_a, 0));
        values[exact + 1][i] = superlinear;
        if (plan->slices == PINT_STEPS_INFINITE || isinf(log_defect))
            values[exact][i] = linear;
        else if (incumbents && fmin(linear, superlinear) < incumbents[exact])
            values[exact][i] = PINT_NO_FIGURE;
        else
            values[exact][i] = exp(k * log_defect +
                                   log_power_norm(n, k, plan->log_binomials[index], a, log_a, gap));
    }
}

static void evaluate(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)workspace;
    const pint_parareal_plan *plan = context;
    for (int i = 0; i < modes->count; i++) {
        pint_level levels[2];
        pint_batch_levels(modes, i, levels);
        const long double square = pint_wide_abs2(levels[0].defect);
        const long double defect = isnan(square) ? INFINITY : sqrtl(square);
        levels[0].defect = defect;
        values[PINT_SUPERLINEAR][i] = (double)defect;
        values[PINT_LINEAR][i] = pint_summed_defect(defect, levels[1].gap);
        if (plan->count)
            evaluate_iterations(plan, levels, incumbents, values, i);
    }
}

pint_status pint_parareal_prepare(pint_arena *arena, int64_t slices, const int64_t *iterations,
                                  int count, pint_parareal_plan *plan, pint_error *error) {
    const char **names = PINT_NEW(arena, const char *, pint_parareal_exact(count));
    *plan = (pint_parareal_plan){{.figures = pint_parareal_exact(count),
                                  .names = names,
                                  .context = plan,
                                  .prunes = count > 0,
                                  .evaluate = evaluate},
                                 slices,
                                 count,
                                 iterations,
                                 PINT_NEW(arena, double, count)};
    if (!names || !plan->log_binomials)
        return pint_no_memory(error);
    names[PINT_SUPERLINEAR] = "superlinear";
    names[PINT_LINEAR] = "linear";
    for (int index = 0; index < count; index++) {
        plan->log_binomials[index] = pint_log_binomial(slices - 1, iterations[index]);
        names[pint_parareal_exact(index)] = pint_printf(arena, "exact_%" PRId64, iterations[index]);
        names[pint_parareal_exact(index) + 1] =
            pint_printf(arena, "superlinear_%" PRId64, iterations[index]);
    }
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

double pint_parareal_nonlinear_bound(const double *constants, int order, double slice_length,
                                     int64_t slices, int64_t k) {
    if (k >= slices)
        return 0;
    const double log_local = (order + 1) * log(slice_length);
    return exp(log(constants[2]) + log_local + (double)k * (log(constants[0]) + log_local) +
               pint_log_binomial(slices, k + 1) +
               (double)(slices - k - 1) * log1p(constants[1] * slice_length));
}
