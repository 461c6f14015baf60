/* A command is data: its options, its keys, its checks and its work. The parser, the help, the
 * manual and the bindings are all made from this. */
#ifndef PINT_COMMAND_COMMAND_H
#define PINT_COMMAND_COMMAND_H

#include "command/key.h"
#include "command/option.h"

#include <pintbound/spectrum.h>

struct pint_prediction;
struct pint_contest;
struct pint_machine;
struct pint_program;

typedef pint_status pint_predictor(struct pint_prediction *p, const void *options);

enum {
    PINT_TAKES_SPECTRUM = 1,
    PINT_MAY_TAKE_SPECTRUM = 2,
    PINT_TAKES_PER_MODE = 4,
    PINT_TAKES_PLOT = 8,
    PINT_WANTS_EIGENVALUES = 16, /* of a matrix, even where they bound nothing */
    PINT_TAKES_MATRICES = 32,    /* as steps, whole, or with transfers */
    PINT_TAKES_SOLUTION = 128,
    PINT_TAKES_CHANGES = 512, /* in time: unequal steps, snapshots, a nonlinear system */
    PINT_ONLY_FOLLOWS = 256,  /* one run, so a large matrix needs no enclosure */
    PINT_TAKES_TABLEAUX = 64  /* its summary may have tableau_1, tableau_2, … */
};

typedef enum pint_domain { PINT_FOR_LINEAR, PINT_FOR_SYSTEMS, PINT_FOR_BOTH } pint_domain;

/* A row of `compare`. */
typedef struct pint_contender {
    const char *name; /* NULL ends a table */
    pint_status (*assess)(struct pint_contest *contest);
    pint_domain domain;
} pint_contender;

/* What a method does for the commands that advise. Any may be NULL. */
typedef struct pint_advice {
    const pint_contender *contenders;
    const struct pint_program *const *programs; /* that run it; NULL ends them */
    pint_predictor *tune;                       /* takes pint_tune_options */

    /* Where tuning gains nothing: adds a note on what this method would give, and its speed-up. */
    pint_status (*stand_in)(struct pint_prediction *p, const struct pint_machine *machine,
                            double *speedup);
} pint_advice;

typedef struct pint_request {
    const struct pint_command *command;
    const pint_spectrum *spectrum;
    const void *options;
    const void *solver_options; /* with these, a solver has a use for what `check` would refuse */
    const pint_run *run;
    const pint_report *rival;           /* the same prediction by another bound; or NULL */
    const pint_spectrum_source *source; /* says how to read files without a spectrum; or NULL */
} pint_request;

typedef pint_status pint_attempt(const pint_request *request, pint_report **report,
                                 pint_error *error);

typedef struct pint_command {
    const char *name, *summary, *example;
    const char *argument; /* if not NULL, a word after the command is its first option's value */
    int takes;
    const pint_option *options; /* of a struct that starts with its size */
    size_t options_size;
    const pint_key *keys;
    pint_emphasis emphasis;
    pint_predictor *predict;

    /* After `predict`: refuses an option that had no effect on it. May be NULL. */
    pint_predictor *check;
    pint_advice advice;

    /* A solver of `validate` has this in place of `predict`. It takes the options of the command of
     * its name, and then its own. */
    pint_attempt *solve;
} pint_command;

/* The methods, and then the other commands. Ends with NULL. */
extern const pint_command *const pint_commands[];

/* From a list that ends with NULL; the error starts with `what`. */
pint_status pint_choose_command(const char *what, const pint_command *const *list, const char *name,
                                const pint_command **command, pint_error *error);

/* The command itself, or for a solver the one that predicts it. */
const pint_command *pint_predictor_of(const pint_command *command);

pint_legend pint_legend_of(const pint_command *command);

static inline bool pint_takes_spectrum(const pint_command *command) {
    return command->takes & (PINT_TAKES_SPECTRUM | PINT_MAY_TAKE_SPECTRUM);
}

/* Checks the arguments, runs the command's prediction and cleans up. */
pint_status pint_run_prediction(const pint_request *request, pint_report **report,
                                pint_error *error);

/* The body of a typed public function. */
static inline pint_status pint_predict(const pint_command *command, const pint_spectrum *spectrum,
                                       const void *options, const pint_run *run,
                                       pint_report **report, pint_error *error) {
    return pint_run_prediction(&(pint_request){command, spectrum, options, .run = run}, report,
                               error);
}

#endif
