/* The parts of a problem that no matrix of any level couples. */
#ifndef PINT_SPECTRUM_PARTS_H
#define PINT_SPECTRUM_PARTS_H

#include "spectrum/tiers.h"

/* The unknowns of all levels are numbered together, and a level without a transfer shares those of
 * the one above. Only parts with unknowns on level 0 count. */
typedef struct pint_parts {
    int count;
    int first[PINT_MAX_LEVELS + 1]; /* of each level's unknowns; the last is their number */
    int *start;                     /* [count + 1], into `members` */
    int *members;                   /* ascending within each part */
} pint_parts;

/* With `halves`, unknowns i and i + order/2 belong together. */
pint_status pint_find_parts(pint_arena *arena, const pint_sparse_tier *tiers, int levels,
                            const pint_matrix *mass, bool halves, pint_parts *parts,
                            pint_error *error);

/* The unknowns of one part on one level. */
typedef struct pint_members {
    const int *at;
    int count, first;
} pint_members;

pint_members pint_members_of(const pint_parts *parts, int part, int level, int order);

/* Empty if the matrix has order 0. */
pint_array pint_submatrix(pint_algebra *g, const pint_matrix *a, pint_members rows,
                          pint_members columns);

#endif
