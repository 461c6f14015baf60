/* What a thread or a rank found in a pass, and how such findings are joined. */
#ifndef PINT_SCAN_FINDINGS_H
#define PINT_SCAN_FINDINGS_H

#include "scan/block.h"

typedef struct pint_findings {
    pint_peak *peaks; /* [figures]; `at` is not set */
    pint_unstable unstable;
    int64_t fault;
    bool cancelled;
} pint_findings;

/* Of equal values the first block wins, so that no order of work changes the result. */
static inline void pint_raise_peak(pint_peak *peak, double value, int64_t block) {
    if (value > peak->value || (value == peak->value && block < peak->mode))
        *peak = (pint_peak){value, block, 0, false};
}

void pint_join_findings(pint_findings *sum, const pint_findings *part, int figures);

static inline size_t pint_exchange_size(int figures, int ranks) {
    return 2 + (size_t)figures + (size_t)ranks * PINT_MAX_LEVELS;
}

/* Gives every rank the findings of all. exchange[pint_exchange_size] */
void pint_join_ranks(const pint_run *run, pint_findings *own, int figures, double *exchange);

#endif
