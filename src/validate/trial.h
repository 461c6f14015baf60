/* A real run beside its prediction: what every solver needs, and how observations are judged. */
#ifndef PINT_VALIDATE_TRIAL_H
#define PINT_VALIDATE_TRIAL_H

#include "cli/command.h"
#include "core/number_text.h"
#include "report/picture.h"
#include "validate/propagator.h"
#include "validate/timeline.h"

typedef struct pint_solver_options {
    size_t size;
    const char *guess;
    double seed;
    int64_t max_iterations;
    double claim;
    int history, no_averaging, burgers;
    const char *problem;
    int64_t scan;
} pint_solver_options;

#define PINT_SOLVER_FIELD(name) offsetof(pint_solver_options, name)
#define PINT_SEED_OPTION                                                                           \
    {                                                                                              \
        "seed", "N", CLI_NONNEGATIVE, PINT_SOLVER_FIELD(seed),                                     \
            "For the initial value and the random guess (0)"                                       \
    }
#define PINT_LIMIT_OPTION                                                                          \
    {                                                                                              \
        "max-iterations", "K", CLI_COUNT, PINT_SOLVER_FIELD(max_iterations),                       \
            "Give up after so many (100)"                                                          \
    }
#define PINT_SOLVER_OPTIONS(guesses)                                                               \
    {"guess", guesses, CLI_TEXT, PINT_SOLVER_FIELD(guess), "The first iterate (random)"},          \
        PINT_SEED_OPTION, PINT_LIMIT_OPTION,                                                       \
        {"burgers", NULL, CLI_FLAG, PINT_SOLVER_FIELD(burgers),                                    \
         "Solve Burgers' equation, whose linearisation is the advection-diffusion --model"},       \
    {                                                                                              \
        "claim", "FACTOR", CLI_POSITIVE, PINT_SOLVER_FIELD(claim),                                 \
            "Judge the run by this factor, such as another tool's, in place of ours"               \
    }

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
    const cli_request *request;
    const pint_solver_options *options;
    pint_guess guess;
    int max_iterations;
    pint_report *report; /* the prediction, to which the observations are added */
    pint_timing timing;
    pint_system system;
    double complex *initial, *spare; /* a vector, and room for three */
    bool modes_bound;                /* the spectrum allows proven bounds */
    pint_outcome outcome;
    pint_error *error;
} pint_trial;

/* The body of a solver's command. `solve` first puts the prediction in t->report. */
pint_status pint_run_trial(const cli_request *request, pint_status (*solve)(pint_trial *t),
                           pint_report **report, pint_error *error);

/* Opens the timing and the system, and draws the initial value. Not collective. */
pint_status pint_trial_begin(pint_trial *t, const pint_spectrum *spectrum, pint_timing timing,
                             int flags, bool second_order);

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

#define PINT_DEFINE_SOLVER_CALL(solve)                                                             \
    static pint_status call(const cli_request *r, pint_report **report, pint_error *error) {       \
        return pint_run_trial(r, solve, report, error);                                            \
    }

/* Ends with NULL. */
extern const cli_command *const pint_solvers[];
extern const cli_command pint_validate_mgrit, pint_validate_parareal, pint_validate_paradiag,
    pint_validate_advection, pint_validate_averaging, pint_validate_pfasst, pint_validate_stmg,
    pint_validate_swr, pint_validate_idc, pint_validate_paraexp;

#endif
