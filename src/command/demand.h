/* How a prediction asks for a projection, and tells what it found on one. */
#ifndef PINT_COMMAND_DEMAND_H
#define PINT_COMMAND_DEMAND_H

#include "command/prediction.h"
#include "projection/projection.h"

/* One attempt fills it in, and command/settle.c reads it. */
typedef struct pint_demand {
    pint_projection *projection;
    pint_subspace *space;   /* which the attempt needs in place of the matrices; or NULL */
    bool once;              /* it only guides a search whose counts settle by themselves */
    bool loose;             /* it had only a bound for a matrix that is not normal */
    bool unproven;          /* and even its factor was an estimate */
    pint_question question; /* for the estimate beside that bound */
    double dt, horizon;

    /* Of an attempt on a projection. */
    int vectors;     /* 0 if nothing was left out */
    bool complete;   /* they span everything */
    bool may_grow;   /* there is a larger size to try */
    double headroom; /* the order of a block that takes seconds, over that of the largest */
    double left_out; /* of the forcing */

    /* Of a log, which decides for itself when it has settled. */
    bool has_log, done, settled;
    double change;
    pint_arena *arena;
    const double *residuals;
    int lines;
    bool reached;
} pint_demand;

/* If only a projection can follow a run on the problem, or the caller `insists`, the attempt ends
 * here with a status that makes it start again on one. */
pint_status pint_project_for_run(pint_prediction *p, pint_question question, bool insists);

/* The same for the worst case, unless the analysis was the user's choice: then it gives PINT_OK. */
pint_status pint_project_for_worst_case(pint_prediction *p, bool once);

/* The same for a search that counts as a solver does, where no sharp enclosure can guide it. */
pint_status pint_project_for_search(pint_prediction *p);

/* The same for Ritz values, where nothing encloses the problem and there is no step. */
pint_status pint_project_without_run(pint_prediction *p);

/* Notes that a projection could say more than the bound in hand. */
void pint_offer_projection(const pint_prediction *p);

/* What a log says, for the comparison with that on fewer vectors. */
typedef struct pint_trial_log {
    const double *residuals;
    int lines;
    bool reached;
    double floor;
    bool only_count; /* the lines between the first and the last do not matter */
    bool typical;
} pint_trial_log;

/* Sets `change`, `settled` and `done`. */
void pint_judge_log(pint_demand *demand, pint_trial_log log);

/* Why a projection that has not settled grew no further, as a clause. */
const char *pint_why_unsettled(pint_arena *arena, const pint_demand *demand);

#endif
