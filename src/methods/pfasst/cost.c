#include "methods/pfasst/cost.h"

#include "methods/pfasst/predict.h"

/* A solve at each node but one at 0, where there is only an evaluation. */
static double sweep_time(const pint_sdc_setting *s, int level) {
    return s->nodes[level] - 0.75 * s->lobatto;
}

double pint_block_time(const pint_sdc_setting *s, pint_block_cost cost, double iterations) {
    const double message = cost.steps > 1 ? cost.message : 0;
    const double fine = cost.solve * sweep_time(s, 0) + message;
    if (s->variant == PINT_JACOBI)
        return iterations * s->sweeps * fine;
    /* The first sweep through the steps fills the pipeline. */
    const double passing = s->levels == 2 ? cost.coarse_solve * sweep_time(s, 1) + message : fine;
    const double each = passing + (s->levels == 2 ? s->sweeps * fine : 0);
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
    const pint_sdc_setting setting = {PINT_PFASST, 2, {3, 2}, .sweeper = PINT_LU, .sweeps = 1};
    c->time = pint_share(c) *
              pint_block_time(&setting,
                              (pint_block_cost){
                                  options.steps, 1,
                                  options.coarsen_space ? ldexp(1, -c->p->spectrum->model.dim) : 1,
                                  c->machine.message, false},
                              c->iterations);
    return PINT_OK;
}

const pint_contender pint_pfasst_contenders[] = {{"pfasst", pfasst, PINT_FOR_LINEAR}, {0}};
