#include "methods/pfasst/cost.h"

#include "methods/pfasst/predict.h"

/* A solve at each node but one at 0, where there is only an evaluation. Nodes in parallel pay a
 * message for each sum over them. */
double pint_sweep_time(const pint_sdc_setting *s, const pint_block_cost *cost, int level) {
    const int nodes = s->level[level].nodes;
    if (cost->over_nodes)
        return cost->solve[level] + nodes * cost->message;
    return cost->solve[level] * (nodes - 0.75 * (s->quadrature == PINT_LOBATTO));
}

static double sweep_time(const pint_sdc_setting *s, const pint_block_cost *cost, int level) {
    return pint_sweep_time(s, cost, level) + (cost->steps > 1 ? cost->message : 0);
}

double pint_block_time(const pint_sdc_setting *s, pint_block_cost cost, double iterations) {
    const double fine = sweep_time(s, &cost, 0);
    if (s->variant == PINT_JACOBI)
        return iterations * s->level->sweeps * fine;
    /* The first sweep through the steps fills the pipeline. */
    const double passing = sweep_time(s, &cost, s->levels - 1);
    double each = passing;
    for (int l = 0; l + 1 < s->levels; l++)
        each += (l ? 2 : 1) * s->level[l].sweeps * sweep_time(s, &cost, l);
    return (double)(cost.steps - 1) * passing + iterations * each +
           (cost.burns_in ? passing + fine : 0);
}

/* Each processor takes one step of a block, and the blocks go in turn. */
static pint_status pfasst(pint_contest *c) {
    pint_pfasst_options options = {PINT_WITH_STEPS(c), .sweeper = "lu"};
    options.steps = pint_min(options.steps, c->machine.processors);
    options.coarsen_space = c->coarsen_space && *c->coarsen_space == '2' ? "2" : NULL;
    PINT_CONTEND(c, pint_pfasst);
    PINT_PARAMETERS(c, "--nodes 3,2 --sweeper lu%s",
                    options.coarsen_space ? " --coarsen-space 2" : "");
    c->iterations = pint_own_figure(c, "iterations");
    PINT_TRY(pint_require_accuracy(c, "radau-iia5"));
    const pint_sdc_setting setting = {PINT_PFASST, 2,
                                      .level = {{3, .sweeps = 1}, {2, .sweeps = 1}}};
    const double coarse = options.coarsen_space ? ldexp(1, -c->p->spectrum->model.dim) : 1;
    const pint_block_cost cost = {
        options.steps, {1, coarse * c->level_cost[1]}, .message = c->machine.message};
    c->time = pint_share(c) * pint_block_time(&setting, cost, c->iterations);
    return PINT_OK;
}

const pint_contender pint_pfasst_contenders[] = {{"pfasst", pfasst, PINT_FOR_LINEAR}, {0}};
