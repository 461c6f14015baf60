/* Its time under the cost model of `compare`. */
#include "methods/stmg/predict.h"

/* A V-cycle: smoothing and a residual on every level. */
static pint_status stmg(pint_contest *c) {
    const pint_stmg_options options = {PINT_WITH_METHOD(c)};
    PINT_TRY(pint_refuse_unstable(c));
    if (!pint_has_two_grid_factor(c->p->spectrum, c->p->timing.methods[0]))
        return pint_bad_usage(
            &c->refusal,
            "its two-grid analysis needs a parabolic model in one dimension and a theta-method");
    PINT_CONTEND(c, pint_stmg);
    PINT_PARAMETERS(c, "--damping %s", pint_short(pint_own_figure(c, "damping")));
    c->iterations = pint_own_figure(c, "cycle_iterations");
    double steps = 2 * pint_share(c) + log2(c->steps);
    for (int l = 1; l < PINT_MAX_LEVELS && ldexp(c->steps, -l) >= 1; l++)
        steps += (ldexp(pint_share(c), -l) + 1) * (c->level_cost[l] - 1);
    c->time = c->iterations *
              (steps * 2.25 * c->machine.step[0] + 5 * log2(c->steps) * c->machine.message);
    return PINT_OK;
}

const pint_contender pint_stmg_contenders[] = {{"stmg", stmg, PINT_FOR_LINEAR}, {0}};
