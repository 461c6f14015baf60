#include "methods/stmg/fourier.h"

#include "core/dense.h"

enum { SAMPLES = 48, HARMONICS = 4 };

static void evaluate(const void *context, const pint_modes *modes, const double *floors,
                     void *workspace, double (*values)[PINT_BATCH]) {
    (void)floors;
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

static double complex system_symbol(const pint_space_time *s, double complex z, double theta) {
    return 1 - s->theta * z - (1 + (1 - s->theta) * z) * cexp(-I * theta);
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

/* Linear interpolation couples a low frequency with its aliases at θ + π and ξ + π. */
static double two_grid_radius(const pint_space_time *s, bool coarsens_space, double theta,
                              double xi) {
    const int order = coarsens_space ? HARMONICS : 2;
    const double scale = coarsens_space ? 2 : 1;
    const double complex coarse =
        system_symbol(s, 2 * pint_space_symbol(s, scale * xi, scale * s->model->width), 2 * theta);
    double complex system[HARMONICS];
    double complex smoother[HARMONICS];
    double interpolation[HARMONICS];
    for (int k = 0; k < order; k++) {
        const double own_theta = theta + PINT_PI * (k % 2);
        const double own_xi = xi + PINT_PI * (k >= 2);
        const double complex z = pint_space_symbol(s, own_xi, s->model->width);
        system[k] = system_symbol(s, z, own_theta);
        smoother[k] = (double complex)pint_power(1 - s->damping * system[k] / (1 - s->theta * z),
                                                 2 * (int64_t)s->sweeps);
        interpolation[k] = (1 + cos(own_theta)) / 2 * (coarsens_space ? (1 + cos(own_xi)) / 2 : 1);
    }
    double complex symbol[HARMONICS * HARMONICS];
    for (int k = 0; k < order * order; k++)
        symbol[k] =
            ((k % order == k / order) -
             2 * interpolation[k % order] * interpolation[k / order] * system[k / order] / coarse) *
            smoother[k / order];
    return pint_small_spectral_radius(order, symbol);
}

/* Cubes crowd the samples towards 0, where the symbol changes fastest. */
double pint_two_grid_factor(const pint_space_time *s, bool coarsens_space) {
    double largest = 0;
    for (int i = -SAMPLES; i <= SAMPLES; i++)
        for (int k = 1; k <= SAMPLES; k++) {
            const double radius =
                two_grid_radius(s, coarsens_space, PINT_PI / 2 * pow((double)i / SAMPLES, 3),
                                PINT_PI / (coarsens_space ? 2 : 1) * pow((double)k / SAMPLES, 3));
            largest = radius > largest || isnan(radius) ? radius : largest;
        }
    return largest;
}
