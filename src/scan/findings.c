#include "scan/findings.h"

#include <string.h>

void pint_join_findings(pint_findings *sum, const pint_findings *part, int figures) {
    sum->fault = pint_min(sum->fault, part->fault);
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        sum->unstable.count[l] += part->unstable.count[l];
    for (int f = 0; f < figures; f++)
        pint_raise_peak(&sum->peaks[f], part->peaks[f].value, part->peaks[f].mode);
}

/* Ranks can only take maxima. So a least value goes negated, and a sum as a table in which each
 * rank fills its own row. */
void pint_join_ranks(const pint_run *run, pint_findings *own, int figures, double *exchange) {
    double *cancelled = exchange;
    double *negated_fault = exchange + 1;
    double *peaks = exchange + 2;
    double(*unstable)[PINT_MAX_LEVELS] = (void *)(peaks + figures);
    memset(unstable, 0, (size_t)run->ranks * sizeof *unstable);
    *cancelled = own->cancelled;
    *negated_fault = -(double)own->fault;
    for (int f = 0; f < figures; f++)
        peaks[f] = own->peaks[f].value;
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        unstable[run->rank][l] = (double)own->unstable.count[l];

    own->cancelled =
        run->largest_across(run->context, exchange, pint_exchange_size(figures, run->ranks)) ||
        *cancelled > 0;
    own->fault = (int64_t) - *negated_fault;
    own->unstable = (pint_unstable){{0}};
    for (int rank = 0; rank < run->ranks; rank++)
        for (int l = 0; l < PINT_MAX_LEVELS; l++)
            own->unstable.count[l] += (int64_t)unstable[rank][l];

    /* Then the first block among those that reach each peak. */
    double *negated_blocks = peaks;
    for (int f = 0; f < figures; f++) {
        const bool reaches = own->peaks[f].value == peaks[f];
        own->peaks[f].value = peaks[f];
        negated_blocks[f] = reaches ? -(double)own->peaks[f].mode : -INFINITY;
    }
    own->cancelled |= run->largest_across(run->context, negated_blocks, (size_t)figures) != 0;
    for (int f = 0; f < figures; f++)
        own->peaks[f].mode = (int64_t)-negated_blocks[f];
}
