/* The window task on modes, with their steps straight from the stability polynomials. */
#ifndef PINT_METHODS_MGRIT_COUNT_WINDOW_LANES_H
#define PINT_METHODS_MGRIT_COUNT_WINDOW_LANES_H

#include "methods/mgrit/count/power_iteration.h"
#include "methods/mgrit/propagator/step_lanes.h"

static inline group group_of_modes(const pint_mode_sample *sample, int first,
                                   const pint_hierarchy *h) {
    pint_stack *kept = &sample->stacks[PINT_KEPT];
    const group g = {pint_push(kept, (size_t)h->levels * sizeof *g.level)};
    vcomplex z = modes_from(sample->modes, first, sample->dt);
    vcomplex power = z;
    for (int l = 0; l < h->levels; l++) {
        const vcomplex step = step_at(&sample->methods[l]->stability, z);
        g.level[l][STEP] = as_block(kept, step, sample->are_complex);
        g.level[l][RESTRICT].at = NULL;
        if (l > 0)
            g.level[l - 1][DEFECT] = as_block(kept, vsub(power, step), sample->are_complex);
        if (l + 1 == h->levels)
            break;
        power = vpower(step, h->factor[l]);
        g.level[l][POWER] = as_block(kept, power, sample->are_complex);
        z = vscale(z, vsplat((double)h->factor[l]));
    }
    return g;
}

PINT_WINDOW_KERNEL(LANES_NAME(pint_window_kernel)) {
    int least = windows->least;
    for (int at = first; at < first + PINT_MAX_LANES && least <= windows->most; at += PINT_LANES) {
        const cycler c = {&sample->stacks[PINT_SCRATCH], h, .g = group_of_modes(sample, at, h)};
        least = iterate_in_windows(&sample->stacks[PINT_KEPT], c, windows, sample->tol, least);
        pint_stack_clear(&sample->stacks[PINT_KEPT]);
    }
    return least;
}

#endif
