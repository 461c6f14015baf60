#include "methods/mgrit/setup.h"

#include "methods/mgrit/propagator/blocks.h"

pint_status pint_split_for(pint_prediction *p, pint_hierarchy *h, pint_split_request how) {
    how.levels = h->levels;
    how.factors = h->factor;
    if ((p->spectrum->range_factor > 1 || p->spectrum->projected.full) && !how.affordable)
        PINT_TRY(pint_affordable_order(h, &how.affordable, p->error));
    PINT_TRY(pint_split_problem(p, how));
    h->transfers = p->spectrum->blocks ? p->spectrum->blocks->transfers : 0;
    return PINT_OK;
}
