#include "methods/averaging/window.h"

enum { TABLE_SIZE = 4000, TRIAL_WINDOWS = 400 };
static const double TABLE_SPACING = 0.125;
static const double KERNEL_MASS = 0.007029858406609657;
static const double BANDWIDTH = 1400;   /* |D| < 1e-16 beyond */
static const double ALIAS_MARGIN = 110; /* |D| < 1e-5 beyond */
static const double SMALL_DEFECT = 0.1;

/* The trapezoidal rule errs only by D at x less a multiple of 2π·intervals. */
double pint_kernel_damping(double x) {
    if (fabs(x) > BANDWIDTH)
        return 0;
    const int half = (int)((fabs(x) + BANDWIDTH) / (4 * PINT_PI)) + 1;
    double sum = exp(-4) / 2;
    for (int k = 1; k < half; k++) {
        const double s = 0.5 * k / half;
        sum += exp(1 / ((s - 0.5) * (s + 0.5))) * cos(x * s);
    }
    return sum / (half * KERNEL_MASS);
}

pint_status pint_averager_make(pint_arena *arena, const pint_frequencies *set, pint_averager *a,
                               pint_error *error) {
    *a = (pint_averager){set,
                         PINT_NEW(arena, double, TABLE_SIZE + 3),
                         PINT_NEW(arena, double complex, set->count),
                         PINT_NEW(arena, double complex, set->count),
                         PINT_NEW(arena, double, set->count),
                         0,
                         0};
    if (arena->failed || !a->table)
        return pint_no_memory(error);
    for (int k = 0; k < TABLE_SIZE + 3; k++)
        a->table[k] = pint_kernel_damping((k - 1) * TABLE_SPACING);
    return PINT_OK;
}

/* Cubic interpolation, good to 1e-8. */
static double tabulated_damping(const pint_averager *a, double x) {
    if (x >= TABLE_SIZE * TABLE_SPACING)
        return 0;
    const double *d = a->table + (int)(x / TABLE_SPACING);
    const double t = x / TABLE_SPACING - floor(x / TABLE_SPACING);
    return (t * (t - 1) * ((t + 1) * d[3] - (t - 2) * d[0]) +
            3 * (t + 1) * (t - 2) * ((t - 1) * d[1] - t * d[2])) /
           6;
}

/* A defect at θ adds up over the steps to A = min(N, 1/|sin(θ/2)|) times itself. In the next
 * iteration it meets the one at −θ, and their product does not oscillate, so it adds up N times. */
void pint_averager_aim(pint_averager *a, const pint_tableau *method, double step, double steps) {
    a->step = step;
    a->longest = step * fmax(1, steps);
    for (size_t i = 0; i < a->set->count; i++) {
        const double theta = a->set->omega[i] * step;
        a->exact[i] = theta > 0 ? cexp(I * theta / 2) * sin(theta / 2) / (theta / 2) : 1;
        a->sampled[i] = method->stages ? 0 : a->exact[i];
        for (int j = 0; j < method->stages; j++)
            a->sampled[i] +=
                (double)pint_weights(method)[j] * cexp(I * theta * (double)pint_row_sum(method, j));
        const double once = fmin(steps, 1 / fabs(sin(theta / 2)));
        a->repeats[i] = once * (once + steps) / 2;
    }
}

double pint_accumulated_defect(const pint_averager *a, double window) {
    double sum = 0;
    for (size_t i = 0; i < a->set->count; i++)
        sum += a->repeats[i] *
               pint_abs2(
                   a->set->weight[i] *
                   (a->exact[i] - tabulated_damping(a, a->set->omega[i] * window) * a->sampled[i]));
    return sqrt(sum);
}

double pint_trial_window(const pint_averager *a, double k, int count) {
    return fmin(a->longest, a->step / 16 * pow(256, k / (count - 1)));
}

pint_window_choice pint_choose_window(const pint_averager *a) {
    double defects[TRIAL_WINDOWS];
    int best = 0;
    for (int k = 0; k < TRIAL_WINDOWS; k++) {
        /* A dip that a change of 2% would miss is no use: the frequencies are not known so well. */
        const double window = pint_trial_window(a, k, TRIAL_WINDOWS);
        defects[k] = hypot(pint_accumulated_defect(a, 0.98 * window),
                           pint_accumulated_defect(a, 1.02 * window));
        best = defects[k] < defects[best] * (1 - 1e-6) ? k : best;
    }
    int first = best;
    int last = best;
    while (first > 0 && defects[first - 1] <= 1.5 * defects[best])
        first--;
    while (last + 1 < TRIAL_WINDOWS && defects[last + 1] <= 1.5 * defects[best])
        last++;
    return (pint_window_choice){pint_trial_window(a, best, TRIAL_WINDOWS),
                                pint_trial_window(a, first, TRIAL_WINDOWS),
                                pint_trial_window(a, last, TRIAL_WINDOWS)};
}

double pint_quadrature_points(const pint_averager *a, double window) {
    return window > 0 ? ceil((a->set->highest * window + ALIAS_MARGIN) / (2 * PINT_PI)) - 1 : 1;
}

pint_window_effect pint_window_effect_of(const pint_averager *a, double window) {
    pint_window_effect effect = {.lowest = {NAN, NAN, NAN},
                                 .highest = {NAN, NAN, NAN},
                                 .quadrature_points = pint_quadrature_points(a, window)};
    for (size_t i = 0; i < a->set->count; i++) {
        const double omega = a->set->omega[i];
        const double damping = pint_kernel_damping(omega * window);
        const double defect = a->set->weight[i] * cabs(a->exact[i] - damping * a->sampled[i]);
        const int if_small = damping >= 0.5 ? PINT_RESOLVED : PINT_AVERAGED;
        const int fate = defect > SMALL_DEFECT ? PINT_NEITHER : if_small;
        effect.damping = fmax(effect.damping, fabs(damping));
        effect.defect = fmax(effect.defect, defect);
        effect.count[fate]++;
        effect.lowest[fate] = fmin(effect.lowest[fate], omega);
        effect.highest[fate] = fmax(effect.highest[fate], omega);
    }
    return effect;
}
