/* What other methods take from this one. */
#ifndef PINT_METHODS_MGRIT_MGRIT_H
#define PINT_METHODS_MGRIT_MGRIT_H

#include "command/answer.h"
#include "command/contest.h"

/* The fastest hierarchy, with these options fixed unless they are NULL. */
pint_status pint_contend_tuned(pint_contest *c, const char *levels, const char *relax);

/* Two levels with F-relaxation on blocks, where a coarse step on a coarser grid is P·Φ·R. */
typedef struct pint_two_levels {
    pint_peak difference, limit; /* ‖F − G‖, and the norm of E for any number of slices */
    pint_peak first;             /* ‖E‖ */
    pint_unstable unstable;
    pint_answer counted; /* its iterations, their standing and their lower bound */
    bool loose;          /* the limit on work left some powers to products of lower ones */
    int count;
    double *powers; /* [count]: ‖E^k‖ from k = 1 */
} pint_two_levels;

/* Splits the problem if it needs that, and only then fills in *out. `shown` is the number of powers
 * wanted, or less than 0 for those up to the tolerance and at most that many. */
pint_status pint_two_levels_on_blocks(pint_prediction *p, int64_t per_slice, int64_t slices,
                                      const char *coarsen_space, int shown, pint_two_levels *out);

#endif
