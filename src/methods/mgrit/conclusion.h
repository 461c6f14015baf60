/* From the figures of one hierarchy to its answer. */
#ifndef PINT_METHODS_MGRIT_CONCLUSION_H
#define PINT_METHODS_MGRIT_CONCLUSION_H

#include "command/answer.h"
#include "command/hierarchy.h"
#include "methods/mgrit/count/count.h"

/* Sets the iterations, their standing and their lower bound, and what stopped the count. */
void pint_take_count(pint_count count, pint_answer *answer);

/* `leading` is the bound in `row` that says most about the error, or −1. */
pint_status pint_conclude(pint_prediction *p, const pint_hierarchy *h, const pint_ladder *ladder,
                          int leading, pint_answer answer, pint_record *row);

#endif
