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

// clang-format off
#define PINT_TROUBLE_KEYS \
    {"trouble_from", "Trouble from", "Where the steps change: the time from which the worst error lives"}, \
    {"trouble_to", "Trouble to", "And until which; 80% of its square is between them"}, \
    {"growth", "Growth", "The most that the fine steps magnify an error"}, \
    {"longest_window", "Longest window", "Where that is large: the time over which each iteration still lowers the error"}, \
    {"window_steps", "Window steps", "The fine steps of such a window"}
// clang-format on

#endif
