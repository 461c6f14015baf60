/* A step straight from its stability polynomials, for work too short to pay for a ladder. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_STEP_LANES_H
#define PINT_METHODS_MGRIT_PROPAGATOR_STEP_LANES_H

#include "core/lanes.h"
#include "spectrum/spectrum.h"
#include "stepper/stability.h"

/* dt times the modes of a list with both parts. Lanes past its end repeat the last. */
static inline vcomplex modes_from(const pint_spectrum *list, int64_t first, double dt) {
    vreal re = vsplat(0);
    vreal im = vsplat(0);
    FOR_LANES(k) {
        const int64_t mode = pint_min(first + k, list->count - 1);
        LANE(re, k) = dt * list->re[mode];
        LANE(im, k) = dt * list->im[mode];
    }
    return vmake(re, im);
}

static inline vcomplex step_at(const pint_stability *r, vcomplex z) {
    vcomplex top = vconstant(0);
    vcomplex bottom = vconstant(0);
    for (int k = r->degree; k >= 0; k--) {
        top = vmac(vconstant((double)r->numerator[k]), top, z);
        bottom = vmac(vconstant((double)r->denominator[k]), bottom, z);
    }
    return vdivide(top, bottom);
}

#endif
