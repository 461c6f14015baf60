/* Its rows in `compare`. */
#include "command/contest.h"
#include "core/number_text.h"
#include "methods/averaging/predict.h"

static pint_status contend(pint_contest *c, bool plain) {
    const pint_averaging_options options = {
        PINT_WITH_METHOD(c), .system = c->system, .nonlinearity = c->nonlinearity,
        .processors = c->machine.processors, .no_averaging = plain};
    PINT_TRY(pint_averaging(NULL, &options, &c->run, &c->own, &c->refusal));
    const char *lists[2] = {"", ""};
    for (int64_t r = 0; r < (int64_t)pint_report_rows(c->own); r++)
        for (int i = 0; i < 2; i++)
            lists[i] = pint_text(
                &c->p->arena, "%s%s%s", lists[i], r ? "," : "",
                pint_rounded(pint_report_number(c->own, r, i ? "iterations" : "window"), 4).text);
    PINT_PARAMETERS(c, "--coarsen %s --iterations %s %s%s", pint_own_text(c, "coarsen"), lists[1],
                    plain ? "--no-averaging" : "--window ", plain ? "" : lists[0]);
    c->iterations = pint_own_figure(c, "iterations");
    c->time = c->sequential / pint_own_figure(c, "speedup");
    return PINT_OK;
}

static pint_status averaging(pint_contest *c) {
    return c->system
               ? contend(c, false)
               : pint_bad_usage(
                     &c->refusal,
                     "it is for a nonlinear --system, and a linear problem has nothing to average");
}

static pint_status without_averaging(pint_contest *c) { return contend(c, true); }

const pint_contender pint_averaging_contenders[] = {
    {"averaging", averaging, PINT_FOR_BOTH},
    {"no-averaging", without_averaging, PINT_FOR_SYSTEMS},
    {0}};
