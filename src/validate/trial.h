/* A real run beside its prediction: what every solver needs, and how observations are judged. */
#ifndef PINT_VALIDATE_TRIAL_H
#define PINT_VALIDATE_TRIAL_H

#include "command/command.h"
#include "core/number_text.h"
#include "report/picture.h"
#include "validate/grids.h"
#include "validate/propagator.h"
#include "validate/timeline.h"

/* A solver with options of its own puts these first in its struct. */
typedef struct pint_solver_options {
    size_t size;
    const char *guess;
    double seed;
    int64_t max_iterations;
    double claim;
    int history, burgers;
} pint_solver_options;

#define PINT_SOLVER_FIELD(name) offsetof(pint_solver_options, name)
// clang-format off
#define PINT_SEED_OPTION \
    {"seed", "N", PINT_OPTION_NONNEGATIVE, PINT_SOLVER_FIELD(seed), \
     .help = "For the initial value and the random guess", .fallback = "0"}
#define PINT_LIMIT_OPTION \
    {"max-iterations", "K", PINT_OPTION_COUNT, PINT_SOLVER_FIELD(max_iterations), \
     .help = "Give up after so many", .fallback = "100"}
#define PINT_BURGERS_OPTION \
    {"burgers", NULL, PINT_OPTION_FLAG, PINT_SOLVER_FIELD(burgers), \
     .help = "Solve Burgers' equation, whose linearisation is the advection-diffusion --model"}
#define PINT_SOLVER_OPTIONS(guesses) \
    {"guess", guesses, PINT_OPTION_TEXT, PINT_SOLVER_FIELD(guess), \
     .help = "The first iterate", .fallback = "random"}, \
    PINT_SEED_OPTION, PINT_LIMIT_OPTION, PINT_BURGERS_OPTION, \
    {"claim", "FACTOR", PINT_OPTION_POSITIVE, PINT_SOLVER_FIELD(claim), \
     .help = "Judge the run by this factor, such as another tool's, in place of ours"}

#define PINT_TRIAL_KEYS \
    {"observed", "Observed", "What the real run gave for the figure that is predicted"}, \
    PINT_OUTCOME_KEYS

#define PINT_OUTCOME_KEYS \
    {"observed_iterations", "Observed iterations", "Until the error had fallen by --tol"}, \
    {"final_error", "Final error", "The distance from sequential stepping, over its size"}, \
    {"holds", "Bound holds", "Whether no proven bound was broken; null if none was tested"}, \
    {"estimate_exceeded", "Estimate exceeded", "Whether the run was slower than an estimate"}
// clang-format on

typedef enum pint_guess { PINT_RANDOM_GUESS, PINT_COARSE_GUESS, PINT_WORST_GUESS } pint_guess;

/* Of a check; several combine to the largest. */
typedef enum pint_outcome { PINT_UNTESTED, PINT_OBEYED, PINT_BROKEN } pint_outcome;

static inline pint_outcome pint_both(pint_outcome a, pint_outcome b) { return a > b ? a : b; }

/* An overflow, or no finite limit, tests nothing. */
static inline pint_outcome pint_within(double observed, double limit) {
    if (!isfinite(observed) || !isfinite(limit))
        return PINT_UNTESTED;
    return observed <= limit ? PINT_OBEYED : PINT_BROKEN;
}

typedef struct pint_trial {
    pint_arena arena;
    const pint_request *request;
    const pint_solver_options *options;
    pint_guess guess;
    int max_iterations;
    pint_report *report; /* the prediction, to which the observations are added */
    pint_timing timing;
    pint_system system;
    pint_solver_grid grids[PINT_MAX_LEVELS];
    int n;                           /* values in a state of the finest level */
    double complex *initial, *spare; /* a state, and room for three of any level */
    bool modes_bound;                /* the spectrum allows proven bounds */
    pint_outcome outcome;
    pint_error *error;
} pint_trial;

/* The body of a solver's command. `solve` first puts the prediction in t->report. */
pint_status pint_run_trial(const pint_request *request, pint_status (*solve)(pint_trial *t),
                           pint_report **report, pint_error *error);

/* Puts into t->report what the command of the solver's name predicts for `options`. */
pint_status pint_trial_predict(pint_trial *t, const void *options);

/* Opens the timing and the system, and draws the initial value. Not collective. */
pint_status pint_trial_begin(pint_trial *t, const pint_spectrum *spectrum, pint_timing timing,
                             int flags, bool second_order);

/* Fills in t->grids, for a solver that can take a system per level. */
pint_status pint_trial_open_grids(pint_trial *t, const pint_spectrum *problem, int levels,
                                  const char *coarsen_space);
/* line's points by sequential stepping, with `between` steps from one to the next. Each rank steps
 * from the start and keeps its share. */
void pint_step_through(const pint_trial *t, const pint_step_operator *step, int64_t between,
                       const pint_timeline *line);
void pint_fill_randomly(const pint_trial *t, const pint_timeline *line);

/* Norms by iteration, from 0. */
typedef struct pint_history {
    double *norms;
    int count;
    double noise; /* below this a norm is round-off */
} pint_history;

pint_status pint_history_make(pint_trial *t, pint_history *history);

/* `scale` is the size of what the norm was computed from, and `steps` how many led to it. */
void pint_history_add(pint_history *history, double norm, double scale, double steps);

static inline double pint_reduction(const pint_history *h, int k) {
    return h->norms[0] > 0 ? h->norms[k] / h->norms[0] : 0;
}

/* Converged, lost in round-off, overflowed, or out of iterations. */
bool pint_is_finished(const pint_trial *t, const pint_history *history);

/* The worst ratio of successive norms above round-off, from iteration `from` on; else NaN. */
double pint_worst_ratio(const pint_history *history, int from);
pint_outcome pint_obeys(const pint_history *history, int from, double factor);

/* observed_iterations, and the last error over the size of the sequential solution. */
void pint_put_outcome(pint_trial *t, const pint_history *errors, double solution_size,
                      pint_record *record);

/* A broken proven bound fails the run; an exceeded estimate is only marked, and leaves `holds`
 * null. */
void pint_judge(pint_trial *t, pint_record *record, pint_outcome outcome, bool proven);

/* Adds `observed` to each row k = 1, 2, …, and judges it by the row's proven bound under `key`. */
void pint_judge_rows(pint_trial *t, const pint_history *errors, const char *key);

/* The geometric mean of the ratios in the later half of the run, above round-off. */
double pint_late_ratio(const pint_history *history);

void pint_draw_history(pint_report *report, const char *name, const pint_history *history,
                       double factor);

/* For a method that does not iterate. */
void pint_draw_one_figure(pint_report *report, const char *title, const char *limit_name,
                          double limit, double observed);

#define PINT_DEFINE_SOLVER_CALL(solve)                                                             \
    static pint_status call(const pint_request *r, pint_report **report, pint_error *error) {      \
        return pint_run_trial(r, solve, report, error);                                            \
    }

#endif
