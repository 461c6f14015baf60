/* From the space to the finalists, confirmed on the whole problem. */
#ifndef PINT_METHODS_MGRIT_TUNE_SEARCH_H
#define PINT_METHODS_MGRIT_TUNE_SEARCH_H

#include "methods/mgrit/tune/space.h"

typedef struct pint_search_result {
    pint_ranking ranking;
    pint_ranking named; /* before any design */
    double named_time;  /* of the best without a design */
    double least_time;  /* no hierarchy of named methods takes less */
    double design_gain; /* without `designs`: the time that a quick design would take, over that of
                           the best */
} pint_search_result;

/* With `keep`, the candidates are left with their estimates, for a ranking by other
 * means; pint_confirm must follow. */
pint_status pint_search_hierarchies(const pint_space *space, bool keep, pint_search_result *result,
                                    pint_error *error);
/* Counts each on the whole problem, until the finalists stand, or the best alone. With `ranked`,
 * their times stay. */
pint_status pint_confirm(const pint_space *space, pint_ranking *ranking, bool ranked,
                         pint_error *error);
/* The other rows keep the count that `mgrit` would go on to prove. */
pint_status pint_prove_best(const pint_space *space, pint_ranking *ranking, pint_error *error);

#endif
