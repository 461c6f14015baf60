/* The window task on modes, with their steps straight from the stability polynomials. */
#ifndef PINT_METHODS_MGRIT_BLOCKS_FEW_MODES_H
#define PINT_METHODS_MGRIT_BLOCKS_FEW_MODES_H

#include "methods/mgrit/blocks/trail.h"

static inline vcomplex step_at(const pint_stability *r, vcomplex z) {
    vcomplex top = vconstant(0);
    vcomplex bottom = vconstant(0);
    for (int k = r->degree; k >= 0; k--) {
        top = vmac(vconstant((double)r->numerator[k]), top, z);
        bottom = vmac(vconstant((double)r->denominator[k]), bottom, z);
    }
    return vscale(vmul(top, vconj(bottom)), 1 / vabs2(bottom));
}

static inline mat as_block(pint_stack *s, vcomplex a, bool is_complex) {
    const mat m = unset(s, 1 + is_complex, 1 + is_complex);
    CELL(m, 0, 0) = a.re;
    if (is_complex) {
        CELL(m, 1, 1) = a.re;
        CELL(m, 1, 0) = a.im;
        CELL(m, 0, 1) = -a.im;
    }
    return m;
}

static inline group group_of_modes(const pint_few_modes *sample, int first,
                                   const pint_hierarchy *h) {
    pint_stack *kept = &sample->stacks[PINT_KEPT];
    const group g = {pint_push(kept, (size_t)h->levels * sizeof *g.level)};
    vcomplex z = vconstant(0);
    FOR_LANES(k) {
        const int64_t mode = pint_min(first + k, sample->modes->count - 1);
        LANE(z.re, k) = sample->dt * sample->modes->re[mode];
        LANE(z.im, k) = sample->dt * sample->modes->im[mode];
    }
    for (int l = 0; l < h->levels; l++) {
        const vcomplex step = step_at(&sample->methods[l]->stability, z);
        g.level[l][STEP] = as_block(kept, step, sample->are_complex);
        g.level[l][RESTRICT].at = NULL;
        if (l + 1 == h->levels)
            break;
        g.level[l][POWER] = as_block(kept, vpower(step, h->factor[l]), sample->are_complex);
        z = vscale(z, vsplat((double)h->factor[l]));
    }
    return g;
}

PINT_WINDOW_KERNEL(LANES_NAME(pint_window_kernel)) {
    int least = windows->least;
    for (int at = first; at < first + PINT_MAX_LANES && least <= windows->most; at += PINT_LANES) {
        const cycler c = {&sample->stacks[PINT_SCRATCH], h, .g = group_of_modes(sample, at, h)};
        least = trail_in_windows(&sample->stacks[PINT_KEPT], c, windows, sample->tol, least);
        pint_stack_clear(&sample->stacks[PINT_KEPT]);
    }
    return least;
}

#endif
