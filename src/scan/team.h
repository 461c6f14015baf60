/* The threads and ranks of one scan, and how they work through a list of blocks. */
#ifndef PINT_SCAN_TEAM_H
#define PINT_SCAN_TEAM_H

#include "scan/block.h"

enum { PINT_THINNING = 13 };

/* Entries first + k·stride of the list, for k < count; if `thinned`, k skips the multiples of
 * PINT_THINNING, which an earlier pass took. */
typedef struct pint_pass {
    int64_t first, stride, count;
    bool thinned;
    const double *incumbents;
    double *table; /* [count][lead + figures], or NULL */
    int lead;      /* 0, or 3 for the mode's number, real and imaginary part */
    /* Rows that the calling thread hands to run->per_mode while the others start. */
    const double *pending;
    size_t pending_rows;
} pint_pass;

typedef struct pint_team {
    pint_arena arena;
    const pint_scan *scan;
    pint_distinct distinct; /* mode is NULL if the list is the whole spectrum */
    bool poles_are_infinite;
    int threads;
    struct pint_worker *workers;
    const char **columns; /* for run->per_mode */
    double *exchange;
    int64_t done;
    pint_peak *peaks; /* so far; `at` is not set */
    pint_unstable unstable;
} pint_team;

/* The caller frees team->arena, after a failure too. */
pint_status pint_team_start(pint_team *team, const pint_scan *scan, pint_error *error);
pint_status pint_team_work(pint_team *team, const pint_pass *pass, pint_error *error);
pint_status pint_team_deliver(const pint_team *team, const double *rows, size_t count,
                              pint_error *error);

#endif
