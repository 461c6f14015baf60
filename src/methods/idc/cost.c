/* Its time under the cost model of `compare`. */
#include "methods/idc/predict.h"

static pint_status ridc(pint_contest *c) {
    pint_idc_options options = {PINT_WITH_METHOD(c),
                                .nodes = pint_max(2, pint_min(4, c->machine.processors))};
    options.steps = pint_ceil_div(options.steps, options.nodes - 1) * (options.nodes - 1);
    PINT_TRY(pint_refuse_unstable(c));
    PINT_CONTEND(c, pint_idc);
    if (pint_own_figure(c, "stable") == 0)
        return pint_bad_usage(&c->refusal, "it is not shown to be stable on this problem");
    if (isnan(pint_own_figure(c, "error")) && !(pint_own_figure(c, "amplification") <= 1 + 1e-12))
        return pint_bad_usage(&c->refusal, "its corrections may amplify the error");
    if (!isnan(pint_own_figure(c, "error")))
        PINT_TRY(pint_require_error(c, "RIDC", pint_own_figure(c, "error"), c->fine.rough));
    PINT_PARAMETERS(c, "--variant ridc --nodes %d", (int)options.nodes);
    c->iterations = pint_own_figure(c, "corrections");
    c->time = (c->iterations + 1) * c->sequential /
                  fmin((double)c->machine.processors, pint_own_figure(c, "speedup")) +
              c->steps * c->machine.message;
    return PINT_OK;
}

const pint_contender pint_idc_contenders[] = {{"idc", ridc, PINT_FOR_LINEAR}, {0}};
