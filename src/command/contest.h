/* A method under the one cost model of `compare` (docs/compare.md). A refusal, left in `refusal`,
 * is the reason that it is not ranked. */
#ifndef PINT_COMMAND_CONTEST_H
#define PINT_COMMAND_CONTEST_H

#include "command/answer.h"
#include "command/machine.h"

typedef struct pint_contest {
    pint_prediction *p;
    pint_machine machine;
    double steps, dt; /* dt is 0 for a region */
    pint_run run;
    const char *coarsen_space;          /* for a method that can; or NULL */
    const char *system, *nonlinearity;  /* in place of a spectrum; or NULL */
    const char *coarse_methods;         /* likewise */
    double level_cost[PINT_MAX_LEVELS]; /* over that of level 0 */
    pint_report *own;                   /* of the method in hand */
    pint_error refusal;
    const char *parameters; /* these three are for the method to set */
    double iterations, time;
    double sequential;  /* the time of the user's own stepping on one processor */
    pint_fidelity fine; /* of that stepping */
    int64_t answer;     /* the section of `own` that has it */
} pint_contest;

#define PINT_WITH_STEPS(c)                                                                         \
    .size = sizeof options, .steps = (c)->p->timing.steps, .dt = (c)->dt, .tol = (c)->p->timing.tol
#define PINT_WITH_METHOD(c) PINT_WITH_STEPS(c), .methods = (c)->p->timing.methods, .method_count = 1
#define PINT_CONTEND(c, function)                                                                  \
    PINT_TRY(function((c)->p->spectrum, &options, &(c)->run, &(c)->own, &(c)->refusal))
#define PINT_PARAMETERS(c, ...) ((c)->parameters = pint_printf(&(c)->p->arena, __VA_ARGS__))

static inline double pint_own_figure(const pint_contest *c, const char *key) {
    return pint_report_number(c->own, PINT_SUMMARY, key);
}
static inline const char *pint_own_text(const pint_contest *c, const char *key) {
    return pint_report_text(c->own, PINT_SUMMARY, key);
}

/* The most steps on one processor. */
static inline double pint_share(const pint_contest *c) {
    return ceil(c->steps / (double)c->machine.processors);
}

pint_status pint_refuse_unstable(pint_contest *c);
pint_status pint_require_error(pint_contest *c, const char *scheme, double error, double fine);

/* For a method that steps with a scheme of its own. */
pint_status pint_require_accuracy(pint_contest *c, const char *scheme);

/* NAME_speedup for each method that can stand in; null without a machine. */
pint_status pint_offer_stand_ins(pint_prediction *p, const pint_machine *machine);

#endif
