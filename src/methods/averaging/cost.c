#include "methods/averaging/cost.h"

#include "core/scalar.h"
#include "stepper/method.h"

/* A level sweeps its steps in turn, and shares their slices among its processors. */
static double time_of(const pint_cascade *c, const double *points, int level, double processors) {
    const double run = (double)c->run[level];
    const double sweep = run * c->methods[level]->tableau.stages * (level ? points[level] : 1);
    if (level == 0)
        return sweep;
    const double slices = fmax(1, ceil(run / processors)) *
                          time_of(c, points, level - 1, fmax(1, floor(processors / run)));
    return sweep + (double)c->iterations[level] * (slices + sweep);
}

double pint_cascade_time(const pint_cascade *c, const double *points, int64_t processors) {
    return time_of(c, points, c->levels - 1, processors ? (double)processors : INFINITY);
}
