/* Coarse steps that are fitted to the fine steps that they stand for (docs/transport.md). */
#ifndef PINT_METHODS_MGRIT_FITTED_FAMILY_H
#define PINT_METHODS_MGRIT_FITTED_FAMILY_H

#include "command/prediction.h"
#include "rehearsal/fitted_step.h"

typedef struct pint_fit {
    int64_t span, steps; /* the fine steps in one, and its own in the run */
    int width, band;     /* of A, and the half of Q */
    double cost;         /* in solves */
    /* With τ for the fine steps and Ψ for the fit, the largest |Ψ − τ| as the run magnifies it. */
    double quality;
    double complex *on_sample; /* Ψ, if the family has a sample */
    double *coefficients;
    const int (*offsets)[3];
    pint_fitted_step *step; /* once it is built */
    int halo;
} pint_fit;

typedef struct pint_step_family {
    const char *name;
    pint_prediction *p;
    const pint_spectrum *problem;
    int most_width, most_band;
    /* The fine step on some modes, if the fit is a function of the mode. */
    int sample_count;
    double complex *fine, *z;
    bool scales; /* the step follows L, so it need not be fitted again to another speed */
    /* Fills in a fit that has its span, steps, width and band. */
    pint_status (*fit)(const struct pint_step_family *self, pint_fit *fit);
    pint_status (*build)(const struct pint_step_family *self, pint_fit *fit);
    void *context;
} pint_step_family;

/* Each leaves `fit` NULL where it does not apply. */
pint_status pint_periodic_stencils(pint_step_family *family);
pint_status pint_polynomials(pint_step_family *family);
pint_status pint_wave_stencils(pint_step_family *family);
pint_status pint_row_stencils(pint_step_family *family);

/* With `entries` in a row of I − dt·L. */
static inline double pint_stencil_cost(double points, int band, double entries) {
    return points / (4 * entries) + (band ? fmax(1, (2 * band + 1) / entries) : 0);
}

/* Infinite at a pole. */
static inline double complex pint_fine_step_at(const pint_prediction *p, double complex z) {
    pint_amplification r = {.value = INFINITY};
    pint_stability_at(&p->timing.methods[0]->stability, z, &r);
    return (double complex)r.value;
}

static inline double complex pint_steps_of(double complex step, int64_t count) {
    return step == 0 ? 0 : (double complex)cpowl(step, (long double)count);
}

static inline double pint_quality_at(double complex fitted, double complex fine, int64_t steps) {
    const double size = cabs(fitted);
    const double growth = size > 1 ? pow(size, (double)steps) : 1;
    const double quality = cabs(fitted - fine) * growth / (fmax(0, 1 - size) + 1 / (double)steps);
    return quality < INFINITY ? quality : INFINITY;
}

#endif
