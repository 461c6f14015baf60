/* What pySDC does to one step of a block, in full-approximation form. */
#ifndef PINT_METHODS_PFASST_RUN_STEP_H
#define PINT_METHODS_PFASST_RUN_STEP_H

#include "methods/pfasst/nodes.h"
#include "methods/pfasst/run/equation.h"

typedef enum pint_sdc_guess { PINT_SPREAD, PINT_COPY, PINT_ZERO } pint_sdc_guess;

/* A vector for each node, but for `left` and `end`. */
typedef struct pint_level_values {
    double *left, *end;
    double *u, *rates;     /* with IMEX a node has two rates */
    double *tau, *arrived; /* below level 0: the FAS correction, and u as it was restricted */
} pint_level_values;

typedef struct pint_sdc_step {
    int64_t number; /* in the run */
    int sweep;      /* of an iteration, the last that its processor made */
    pint_level_values level[PINT_SDC_LEVELS];
} pint_sdc_step;

typedef struct pint_sdc_sweeper {
    const pint_sdc_setting *setting;
    const pint_node_set *nodes;
    const pint_sdc_problem *problem;
    double dt;
    bool forced_by_node;
    double *work; /* a vector of level 0 for each node, and two more */
} pint_sdc_sweeper;

/* The numbers that a step holds. */
size_t pint_sdc_step_length(const pint_sdc_sweeper *s);
pint_sdc_step pint_sdc_step_in(const pint_sdc_sweeper *s, double *room);

/* From `left` on level 0. */
pint_status pint_sdc_guess_nodes(const pint_sdc_sweeper *s, pint_sdc_step *step,
                                 pint_sdc_guess guess);
pint_status pint_sdc_sweep(const pint_sdc_sweeper *s, pint_sdc_step *step, int level);
void pint_sdc_find_end(const pint_sdc_sweeper *s, pint_sdc_step *step, int level);

/* Between `level` and the next. */
pint_status pint_sdc_restrict(const pint_sdc_sweeper *s, pint_sdc_step *step, int level);
pint_status pint_sdc_correct(const pint_sdc_sweeper *s, pint_sdc_step *step, int level);

/* On level 0, the largest at the nodes from `first` on. */
pint_status pint_sdc_residual(const pint_sdc_sweeper *s, const pint_sdc_step *step, int first,
                              double *largest);

#endif
