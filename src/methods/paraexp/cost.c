/* Its time under the cost model of `compare`. */
#include "methods/paraexp/predict.h"

static pint_status paraexp(pint_contest *c) {
    const pint_paraexp_options options = {
        PINT_WITH_METHOD(c), .processors = pint_min(c->machine.processors, c->p->timing.steps)};
    PINT_TRY(pint_refuse_unstable(c));
    PINT_CONTEND(c, pint_paraexp);
    PINT_PARAMETERS(c, "--processors %s", pint_exact_text((double)options.processors).text);
    c->time = c->sequential / pint_own_figure(c, "speedup") +
              pint_tree_depth(&c->machine) * c->machine.message;
    return PINT_OK;
}

const pint_contender pint_paraexp_contenders[] = {{"paraexp", paraexp, PINT_FOR_LINEAR}, {0}};
