#include "methods/paradiag/iterative.h"

/* |αp/(1 − αp)| for p = R^N: the only eigenvalue of the iteration that is not zero. */
static double head_tail_factor(double alpha, pint_wide power) {
    const long double size = alpha * cabsl(power);
    return size < 1e100L ? (double)(size / cabsl(1 - alpha * power)) : 1;
}

static double size_or_infinity(pint_wide power) {
    return isnan(cabsl(power)) ? INFINITY : (double)cabsl(power);
}

/* The two-step recurrence has the roots exp(±iφ), with sin²(φ/2) = −z/(4·r1(z)). */
static void numerov(const pint_circulant *c, double complex mode, double *factor, double *growth) {
    const long double z = c->second_order ? creal(mode) * c->dt : -cimag(mode) * cimag(mode);
    const pint_wide phi = 2 * casinl(csqrtl(-z / (4 * (1 - z / 12 + 10 * c->gamma * z * z / 12))));
    *factor = *growth = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        const pint_wide power = cexpl(I * (long double)(sign * c->count) * phi);
        *factor = fmax(*factor, head_tail_factor(c->alpha, power));
        *growth = fmax(*growth, size_or_infinity(power));
    }
}

/* The ∞-norm of (I − G·C_α)⁻¹·((F − G)·F^r·Z^(1+r) − αG·e_1·e_n'): its row sums are monotone
 * between the first rows and the last. */
static void coarse_correction(const pint_circulant *c, const pint_level *levels, double *factor,
                              double *own) {
    const int64_t n = c->count - c->sweeps;
    const long double a = levels[1].modulus;
    const long double defect =
        size_or_infinity(levels[0].defect * (c->sweeps ? levels[0].power : 1));
    const long double parareal =
        defect == 0 || n <= 1 + c->sweeps
            ? 0
            : defect * pint_geometric_sum(levels[1].gap, n - 1 - c->sweeps);
    const pint_wide power = pint_power(levels[1].lambda, n);
    const long double head = c->alpha * fmaxl(a, c->sweeps && n > 1 ? a * a : a) * (1 + parareal);
    const long double norm =
        fmaxl(head, parareal + c->alpha * cabsl(power)) / cabsl(1 - c->alpha * power);
    *factor = isnan(norm) ? INFINITY : (double)norm; /* only past the range of long double */
    *own = pint_summed_defect(defect, levels[1].gap);
}

/* Parareal's ∞-norm with G = (1 − α)F/(1 − αF). */
static double coarse_solver(const pint_circulant *c, pint_wide fine) {
    if (c->count == 1)
        return 0;
    const long double inverse = 1 / cabsl(1 - c->alpha * fine);
    const long double norm =
        c->alpha * cabsl(fine * (1 - fine)) * inverse *
        pint_geometric_sum(1 - (1 - c->alpha) * cabsl(fine) * inverse, c->count - 1);
    return isnan(norm) ? INFINITY : (double)norm;
}

static void evaluate(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)incumbents;
    (void)workspace;
    const pint_circulant *c = context;
    for (int i = 0; i < modes->count; i++) {
        double *factor = &values[PINT_CIRCULANT_FACTOR][i];
        double *second = &values[PINT_CIRCULANT_SECOND][i];
        pint_level levels[2] = {{0}};
        pint_batch_levels(modes, i, levels);
        if (c->kind == PINT_NUMEROV) {
            numerov(c, pint_complex(modes->z_re[i], modes->z_im[i]), factor, second);
        } else if (c->kind == PINT_COARSE_CORRECTION) {
            coarse_correction(c, levels, factor, second);
        } else {
            *factor = c->kind == PINT_ONE_STEP ? head_tail_factor(c->alpha, levels[0].power)
                                               : coarse_solver(c, levels[0].power);
            *second = size_or_infinity(levels[0].power);
        }
    }
}

pint_analysis pint_circulant_analysis(const pint_circulant *c) {
    static const char *const names[2][PINT_CIRCULANT_FIGURES] = {{"factor", "growth"},
                                                                 {"factor", "parareal_factor"}};
    return (pint_analysis){.figures = PINT_CIRCULANT_FIGURES,
                           .names = names[c->kind == PINT_COARSE_CORRECTION],
                           .context = c,
                           .evaluate = evaluate};
}

double pint_circulant_iterations(const pint_circulant *c, double first, double factor,
                                 double roundoff, double tol) {
    if ((c->increment ? DBL_EPSILON : roundoff) > tol || isinf(first))
        return INFINITY;
    return first + roundoff <= tol
               ? 1
               : 1 + pint_iterations_to(tol / (first + roundoff), factor + roundoff);
}

double pint_choose_alpha(const pint_circulant *c, double first_gain, double gain, double growth,
                         int64_t order, double tol) {
    static const double mantissas[] = {5, 3, 2, 1};
    double best = 0.5;
    double fewest = INFINITY;
    for (int step = 0; step < 4 * 16; step++) {
        const int decade = step / 4 + 1;
        const double alpha = mantissas[step % 4] / pow(10, decade);
        const double scale = growth * alpha < 1 ? alpha / (1 - growth * alpha) : INFINITY;
        const double iterations =
            pint_circulant_iterations(c, first_gain * scale, gain * scale,
                                      DBL_EPSILON * pint_circulant_condition(alpha, order), tol);
        if (iterations < fewest) {
            fewest = iterations;
            best = alpha;
        }
    }
    return best;
}
