#include "methods/stmg/fourier.h"

#include "core/dense.h"

enum { SAMPLES = 48, HARMONICS = 4 };

static void evaluate(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)incumbents;
    (void)workspace;
    const double damping = *(const double *)context;
    const pint_level_batch *r = modes->level;
    /* The best θ turns R onto the positive axis if it can, and else as near as ±π/2 gets. */
    for (int i = 0; i < modes->count; i++)
        values[0][i] = r->lambda_re[i] <= 0 ? 1 - damping + damping * r->modulus[i]
                                            : hypot(1 - damping + damping * fabs(r->lambda_im[i]),
                                                    damping * r->lambda_re[i]);
}

pint_analysis pint_smoothing_analysis(const double *damping) {
    static const char *const names[] = {"smoothing"};
    return (pint_analysis){.figures = 1, .names = names, .context = damping, .evaluate = evaluate};
}

double complex pint_space_symbol(const pint_space_time *s, double xi, double width) {
    const pint_model *m = s->model;
    const double complex advection =
        pint_model_advects(m) ? fabs(m->speed) / width * pint_stencil_symbol(&m->stencil, xi) : 0;
    return -s->dt * (m->nu[0] * pow(2 * sin(xi / 2) / width, 2) + advection);
}

static double complex system_symbol(const pint_space_time *s, double complex z,
                                    double complex delay) {
    return 1 - s->theta * z - (1 + (1 - s->theta) * z) * delay;
}

double pint_space_smoothing(const pint_space_time *s) {
    double largest = 0;
    for (int k = 0; k <= 4 * SAMPLES; k++) {
        const double complex z =
            pint_space_symbol(s, PINT_PI / 2 * (1 + k / (4.0 * SAMPLES)), s->model->width);
        largest = fmax(largest, cabs((1 + (1 - s->theta) * z) / (1 - s->theta * z)));
    }
    return 1 - s->damping + s->damping * largest;
}

/* A frequency in space or time: its symbol, that of its alias at +π, and that on the coarse grid.
 */
typedef struct frequency {
    double complex fine[2], coarse;
    double interpolation[2];
} frequency;

static frequency in_time(double theta) {
    return (frequency){{cexp(-I * theta), cexp(-I * (theta + PINT_PI))},
                       cexp(-2 * I * theta),
                       {(1 + cos(theta)) / 2, (1 + cos(theta + PINT_PI)) / 2}};
}

static frequency in_space(const pint_space_time *s, bool coarsens, double xi) {
    const double scale = coarsens ? 2 : 1;
    const double width = s->model->width;
    return (frequency){{pint_space_symbol(s, xi, width), pint_space_symbol(s, xi + PINT_PI, width)},
                       2 * pint_space_symbol(s, scale * xi, scale * width),
                       {coarsens ? (1 + cos(xi)) / 2 : 1, (1 + cos(xi + PINT_PI)) / 2}};
}

/* Linear interpolation couples a low frequency with its aliases at θ + π and ξ + π. */
static void two_grid_symbol(const pint_space_time *s, int order, const frequency *time,
                            const frequency *space, double complex *symbol) {
    const double complex inverse = 1 / system_symbol(s, space->coarse, time->coarse);
    for (int k = 0; k < order; k++) {
        const double complex z = space->fine[k / 2];
        const double complex system = system_symbol(s, z, time->fine[k % 2]);
        const double complex smoother = (double complex)pint_power(
            1 - s->damping * system / (1 - s->theta * z), 2 * (int64_t)s->sweeps);
        const double complex restricted =
            2 * time->interpolation[k % 2] * space->interpolation[k / 2] * system * inverse;
        for (int i = 0; i < order; i++)
            symbol[k * order + i] =
                ((i == k) - time->interpolation[i % 2] * space->interpolation[i / 2] * restricted) *
                smoother;
    }
}

/* Cubes crowd the samples towards 0, where the symbol changes fastest. A few go first, so that most
 * of the others need no eigenvalues. */
double pint_two_grid_factor(const pint_space_time *s, bool coarsens_space) {
    const int order = coarsens_space ? HARMONICS : 2;
    frequency space[SAMPLES];
    for (int k = 0; k < SAMPLES; k++)
        space[k] = in_space(s, coarsens_space,
                            PINT_PI / (coarsens_space ? 2 : 1) * pow((k + 1.0) / SAMPLES, 3));
    double largest = 0;
    for (int stride = 8; stride > 0; stride /= 8)
        for (int i = -SAMPLES; i <= SAMPLES; i += stride) {
            const frequency time = in_time(PINT_PI / 2 * pow((double)i / SAMPLES, 3));
            for (int k = SAMPLES - 1; k >= 0; k -= stride) {
                double complex symbol[HARMONICS * HARMONICS];
                two_grid_symbol(s, order, &time, &space[k], symbol);
                if (pint_small_radius_is_below(order, symbol, largest))
                    continue;
                const double radius = pint_small_spectral_radius(order, symbol);
                largest = radius > largest || isnan(radius) ? radius : largest;
            }
        }
    return largest;
}
