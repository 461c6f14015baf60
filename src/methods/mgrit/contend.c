/* MGRIT in `compare`: the best that tuning finds. */
#include "methods/mgrit/mgrit.h"
#include "methods/mgrit/predict.h"

#include <pintbound/tune.h>

pint_status pint_contend_tuned(pint_contest *c, const char *levels, const char *relax) {
    const char *level_cost = "1";
    int last = PINT_MAX_LEVELS - 1;
    while (last > 0 && c->level_cost[last] == c->level_cost[last - 1])
        last--;
    for (int l = 1; l <= last; l++)
        level_cost =
            pint_text(&c->p->arena, "%s,%s", level_cost, pint_exact_text(c->level_cost[l]).text);
    const pint_tune_options options = {PINT_WITH_METHOD(c),
                                       .processors = c->machine.processors,
                                       .message_cost = c->machine.message,
                                       .levels = levels,
                                       .relax = relax,
                                       .coarse_methods = c->coarse_methods,
                                       .level_cost = level_cost,
                                       .coarsen_space = c->coarsen_space};
    PINT_TRY(pint_refuse_unstable(c));
    static const pint_command tuning = {.name = "tune",
                                        .takes = PINT_TAKES_MATRICES,
                                        .options_size = sizeof options,
                                        .predict = pint_find_best_mgrit};
    PINT_TRY(pint_predict(&tuning, c->p->spectrum, &options, &c->run, &c->own, &c->refusal));
    if (levels)
        PINT_PARAMETERS(c, "--coarsen %s", pint_own_text(c, "coarsen"));
    else
        PINT_PARAMETERS(c, "--coarsen %s --relax %s --cycle %s --weight %s",
                        pint_own_text(c, "coarsen"), pint_own_text(c, "relax"),
                        pint_own_text(c, "cycle"), pint_own_text(c, "weight"));
    if (c->coarsen_space)
        PINT_PARAMETERS(c, "%s --coarsen-space %s", pint_or_empty(c->parameters),
                        pint_own_text(c, "coarsen_space"));
    if (c->coarse_methods)
        PINT_PARAMETERS(c, "%s --coarse-methods %s", pint_or_empty(c->parameters),
                        c->coarse_methods);
    c->iterations = pint_own_figure(c, "iterations");
    c->time = c->sequential / pint_own_figure(c, "speedup");
    return PINT_OK;
}

static pint_status mgrit(pint_contest *c) { return pint_contend_tuned(c, NULL, NULL); }

const pint_contender pint_mgrit_contenders[] = {{"mgrit", mgrit, PINT_FOR_LINEAR}, {0}};
