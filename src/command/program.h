/* A real program that runs a method, and the forecast of its log. */
#ifndef PINT_COMMAND_PROGRAM_H
#define PINT_COMMAND_PROGRAM_H

#include <pintbound/forecast.h>
#include <pintbound/tune.h>

#include "command/answer.h"
#include "command/machine.h"
#include "read/log_dialect.h"

typedef struct pint_log_forecast {
    double tol;
    bool relative;
    bool fixed;      /* no tolerance stops the run */
    int most_lines;  /* the program then gives up */
    int least_lines; /* to compute, for the comparison with a log */
    bool bounded;    /* the worst case is wanted too */
    bool brief; /* between the first residual and the last, lower bounds above the target will do */
    int likely_lines; /* a guess that may spare a second try; or 0 */
    bool screened; /* it will probably give up, and then lower bounds will do for its residuals */
    bool first_block;     /* of a run that has several, only that is wanted */
    int *kept_iterations; /* where a search wants each step's count; or NULL */
    /* The rest is for the program to set. Each array is [most_lines and least_lines], and NaN where
     * there is no figure. */
    int computed;
    double *residual, *bound;
    double *logged;      /* what the log shows, where that is not the residual that stops the run */
    double floor;        /* of round-off */
    bool typical;        /* the guess is random */
    bool steady;         /* it is not, and the solution is a constant */
    const char *remark;  /* a sentence to follow the answer; or NULL */
    pint_answer answer;  /* its factor, bound, norm and peak; exact_after counts lines */
    bool rehearsed;      /* the cycle was run at full size */
    const char *failure; /* of a step, which ended it; or NULL */
    const struct pint_demand *projection; /* that it was followed on; or NULL */
    /* Where the steps stop one by one, and the lines are those of the first block. */
    int *step_iterations; /* [steps]; or NULL */
    int64_t steps, block_steps;
    double missed; /* the largest residual with which one gave up; or 0 */
    /* From pint_look_ahead. */
    int lines;
    bool reached;
    bool noise; /* the tolerance is a share of a first residual that is only round-off */
    double target;
} pint_log_forecast;

/* A setting in which a run may differ from what the user believes. */
typedef struct pint_cause {
    const char *option; /* NULL ends a table */
    const char *values; /* apart by spaces */
} pint_cause;

typedef struct pint_program {
    const char *name, *title;
    const char *takes; /* the options of `forecast` that not all programs do, each between spaces */
    double tol;
    bool relative;
    bool stops_at_equal;
    int first_number;   /* of its lines */
    bool start_is_line; /* its log has a line, without a residual, for a skipped way down */
    int uncounted;      /* lines that are no iteration */
    const pint_cause *causes;
    pint_status (*forecast)(pint_prediction *p, const struct pint_program *self,
                            const pint_forecast_options *options, pint_log_forecast *expected);
    const char *tunes; /* as `takes`, for `tune` */
    /* `shared` has the options that `tune` was given and that `forecast` has too. */
    pint_status (*tune)(pint_prediction *p, const struct pint_program *self,
                        const pint_tune_options *options, const pint_forecast_options *shared);
    /* The time of a run that has these settings and this log, where a step costs machine->step. */
    pint_status (*count_steps)(pint_prediction *p, const struct pint_program *self,
                               const pint_forecast_options *run, const pint_log *log,
                               const pint_machine *machine, double *time);
    pint_log_dialect log;
} pint_program;

/* Sets the forecast's tolerance and arrays from the options, and has the program fill it. */
pint_status pint_follow_program(pint_prediction *p, const pint_program *program,
                                const pint_forecast_options *options, pint_log_forecast *expected);

/* As the program counts them; the largest of any step. */
int pint_iterations_of(const pint_program *program, const pint_log_forecast *expected);

/* What a search needs of a forecast. */
typedef struct pint_ending {
    double iterations; /* as the program counts them; infinite if it does not reach its tolerance */
    double first;      /* the residual in the first line, or NaN */
    double factor;     /* where that comes free; else NaN */
    bool typical;   /* the count is not certain: the guess is random, or the target is round-off */
    double room;    /* the target over the round-off floor */
    bool estimate;  /* it is from a projection, or a rehearsal */
    bool unsettled; /* and that projection still changed */
    double last_change; /* of that; or NaN */
} pint_ending;

/* A forecast without its table. `how` has what the caller may set of one. */
pint_status pint_forecast_ending(const pint_program *program, const pint_spectrum *problem,
                                 const pint_forecast_options *options, pint_log_forecast how,
                                 const pint_run *run, pint_ending *ending, pint_error *error);

/* `settled` and `last_change` for the setting that a search chose, if it was on a projection. */
void pint_put_settling(pint_prediction *p, const pint_ending *ending);

/* Finds where the program stops among the lines so far. Returns how many are probably needed, which
 * is no more than were computed if that is enough. */
int pint_look_ahead(const pint_program *program, pint_log_forecast *expected);

#endif
