/* A command is a table of options and a library call. */
#ifndef PINT_CLI_COMMAND_H
#define PINT_CLI_COMMAND_H

#include "core/status.h"

#include <pintbound/pintbound.h>

typedef enum cli_kind {
    CLI_TEXT,        /* const char * */
    CLI_FILES,       /* the same, and it may name files to read, alone or in a list */
    CLI_POSITIVE,    /* double above 0, as 0 means "not given" */
    CLI_NONNEGATIVE, /* double whose default is 0 */
    CLI_COUNT,       /* int64_t from 1 */
    CLI_STEPS,       /* the same, or inf */
    CLI_FLAG         /* int */
} cli_kind;

typedef struct cli_option {
    const char *name; /* NULL ends a table */
    const char *argument;
    cli_kind kind;
    size_t offset;
    const char *help;
} cli_option;

typedef struct cli_request {
    const pint_spectrum *spectrum;
    const void *options, *solver_options;
    const pint_run *run;
    const char *argument;
} cli_request;

enum { CLI_SPECTRUM = 1, CLI_SPECTRUM_OPTIONAL = 2, CLI_PER_MODE = 4, CLI_PLOT = 8 };

typedef struct cli_command {
    const char *name, *summary, *example;
    const char *argument; /* the name of an optional word after the command */
    int takes;
    const cli_option *options; /* of a struct that starts with its size */
    size_t options_size;
    pint_status (*call)(const cli_request *request, pint_report **report, pint_error *error);

    /* A solver of `validate` has the options of this command, and then its own. */
    const struct cli_command *predictor;
} cli_command;

#define CLI_TIME_OPTIONS(type)                                                                     \
    {"steps", "N", CLI_STEPS, offsetof(type, steps), "Fine time steps, such as 1024 or 2^20"},     \
        {"dt", "H", CLI_POSITIVE, offsetof(type, dt), "The fine step"}, {                          \
        "t-end", "T", CLI_POSITIVE, offsetof(type, t_end),                                         \
            "The length of the run, in place of --dt"                                              \
    }

#define CLI_STEP_OPTIONS(type)                                                                     \
    CLI_TIME_OPTIONS(type), {                                                                      \
        "tol", "X", CLI_POSITIVE, offsetof(type, tol), "The error reduction wanted (1e-8)"         \
    }

#define CLI_METHOD_OPTION(type, argument)                                                          \
    {                                                                                              \
        "method", argument, CLI_FILES, offsetof(type, method),                                     \
            "Names from `pintbound method`, or tableau files (backward-euler)"                     \
    }

#define CLI_DEFINE_CALL(function)                                                                  \
    static pint_status call(const cli_request *r, pint_report **report, pint_error *error) {       \
        return function(r->spectrum, r->options, r->run, report, error);                           \
    }

/* For what a prediction takes only on behalf of its solver. */
static inline pint_status cli_refuse_solver_option(const char *what, pint_error *error) {
    return pint_bad_usage(
        error, "this prediction does not depend on %s, which only `validate` uses; leave it out",
        what);
}

/* Ends with NULL. */
extern const cli_command *const cli_commands[];

/* What differs between `pintbound` and `pintbound-mpi`. */
typedef struct cli_program {
    const char *name;
    const cli_command *const *solvers; /* of `validate`, or NULL */
    pint_run run;                      /* rank 0 does all the printing */
    /* Makes the first failure of any rank the outcome on all of them; may be NULL. */
    pint_status (*agree)(pint_status status, pint_error *error);
} cli_program;

/* Returns the exit status. */
int cli_main(const cli_program *program, int argc, char **argv);

#endif
