/* Continua in the complex plane, and the sets of z that --region names. */
#ifndef PINT_SPECTRUM_REGION_H
#define PINT_SPECTRUM_REGION_H

#include "core/arena.h"
#include "core/scalar.h"

/* from + t·direction for t in [0, length], with |direction| = 1. */
typedef struct pint_edge {
    double complex from, direction;
    double length;
} pint_edge;

/* The convex set with Re(conj(normal)·z) <= offset for each side. */
typedef struct pint_side {
    double complex normal;
    double offset;
} pint_side;

enum { PINT_MAX_SIDES = 32 };

typedef struct pint_region {
    /* Of a region that is symmetric about the real axis, those of the upper half are enough. */
    pint_edge edges[PINT_MAX_SIDES];
    pint_side sides[PINT_MAX_SIDES];
    int edge_count, side_count;
} pint_region;

typedef struct pint_box {
    double left, right, bottom, top;
    int64_t width, height;
} pint_box;

/* Sets *box if the text names one, and *region otherwise. */
pint_status pint_region_parse(pint_arena *arena, const char *text, pint_region *region,
                              pint_box *box, pint_error *error);
void pint_region_set_segment(pint_region *region, double complex from, double complex to);
bool pint_region_contains(const pint_region *region, double complex z);

#endif
