/* The norms of MGRIT's powers in a report, with the iteration counts and the picture. */
#ifndef PINT_METHODS_MGRIT_PREDICT_POWERS_H
#define PINT_METHODS_MGRIT_PREDICT_POWERS_H

#include "command/answer.h"
#include "command/hierarchy.h"

/* Counts the answer's iterations, and adds the first `shown` powers to the row. The answer's peak
 * is the first. */
pint_status pint_add_powers(pint_prediction *p, const pint_hierarchy *h, const pint_ladder *ladder,
                            int shown, bool typical, pint_answer *answer, pint_record *row);

#endif
