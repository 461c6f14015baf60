/* Its time under the cost model of `compare`. */
#include "methods/pfasst/predict.h"

/* Each processor takes one step of a block, and the blocks go in turn. */
static pint_status pfasst(pint_contest *c) {
    pint_pfasst_options options = {PINT_WITH_STEPS(c)};
    options.steps = pint_min(options.steps, c->machine.processors);
    PINT_CONTEND(c, pint_pfasst);
    c->parameters = "--nodes 3,2";
    c->iterations = pint_own_figure(c, "iterations");
    PINT_TRY(pint_require_accuracy(c, "radau-iia5"));
    c->time = pint_share(c) * ((double)options.steps * (4 + c->machine.message) +
                               c->iterations * (3 + 4 + 2 * c->machine.message));
    return PINT_OK;
}

const pint_contender pint_pfasst_contenders[] = {{"pfasst", pfasst}, {0}};
