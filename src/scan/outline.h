/* Where to sample the edges of a region, so that no peak falls between two samples. */
#ifndef PINT_SCAN_OUTLINE_H
#define PINT_SCAN_OUTLINE_H

#include "scan/scan.h"

/* Samples reach from this size of z, on the coarsest level, to its inverse on the finest. */
#define PINT_SMALLEST_SAMPLE 1e-13

/* The point origin + t·direction, in units of z. */
typedef struct pint_sample {
    double complex origin, direction;
    double t;
    bool starts_run; /* it is not the neighbour of the sample before */
    bool skimmed;    /* it is in a window that stands for more */
    bool on_ray;
} pint_sample;

static inline double complex pint_sample_z(const pint_sample *sample, double t) {
    return sample->origin + t * sample->direction;
}

pint_status pint_outline(pint_arena *arena, const pint_scan *scan, pint_sample **samples,
                         size_t *count, pint_error *error);

/* The same as a list. */
pint_status pint_list_outline(pint_arena *arena, const pint_scan *scan, pint_spectrum *list,
                              pint_error *error);
/* The samples that serve any steppers, as a list. */
pint_status pint_list_region(pint_arena *arena, const pint_scan *scan, pint_spectrum *list,
                             pint_error *error);

/* The coarsest step over the finest. */
static inline double pint_ladder_span(const pint_ladder *ladder) {
    const int last = ladder->levels - 1;
    return last < 0 ? 1 : ladder->rungs[last].scale * (double)ladder->rungs[last].factor;
}

#endif
