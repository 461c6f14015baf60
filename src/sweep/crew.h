/* The threads and ranks of one sweep, and how they work through a list of blocks. */
#ifndef PINT_SWEEP_CREW_H
#define PINT_SWEEP_CREW_H

#include "sweep/block.h"

enum { PINT_THINNING = 13 };

/* Entries first + k·stride of the list, for k < count; if `thinned`, k skips the multiples of
 * PINT_THINNING, which an earlier pass took. */
typedef struct pint_pass {
    int64_t first, stride, count;
    bool thinned;
    const double *floors;
    double *table; /* [count][lead + figures], or NULL */
    int lead;      /* 0, or 3 for the mode's number, real and imaginary part */
    /* Rows that the calling thread hands to run->per_mode while the others start. */
    const double *pending;
    size_t pending_rows;
} pint_pass;

typedef struct pint_crew {
    pint_arena arena;
    const pint_sweep *sweep;
    pint_distinct distinct; /* mode is NULL if the list is the whole spectrum */
    bool poles_are_infinite;
    int threads;
    struct pint_worker *workers;
    const char **columns; /* for run->per_mode */
    double *exchange;
    int64_t done;
    pint_peak *peaks; /* so far; `at` is not set */
    pint_unstable unstable;
} pint_crew;

/* The caller frees crew->arena, after a failure too. */
pint_status pint_crew_hire(pint_crew *crew, const pint_sweep *sweep, pint_error *error);
pint_status pint_crew_work(pint_crew *crew, const pint_pass *pass, pint_error *error);
pint_status pint_crew_deliver(const pint_crew *crew, const double *rows, size_t count,
                              pint_error *error);

#endif
