/* An option: where its value goes, how it is checked, and its help. */
#ifndef PINT_COMMAND_OPTION_H
#define PINT_COMMAND_OPTION_H

#include "core/arena.h"

typedef enum pint_option_kind {
    PINT_OPTION_TEXT,        /* const char * */
    PINT_OPTION_FILES,       /* the same, and it may name files to read, alone or in a list */
    PINT_OPTION_STEPPERS,    /* the same, or names from the catalogue */
    PINT_OPTION_POSITIVE,    /* double above 0, as 0 means "not given" */
    PINT_OPTION_NONNEGATIVE, /* double whose default is 0 */
    PINT_OPTION_COUNT,       /* int64_t from 1 */
    PINT_OPTION_STEPS,       /* the same, or inf */
    PINT_OPTION_FLAG,        /* int */
    PINT_OPTION_FUNCTIONS    /* const char *: names of pint_data with a function */
} pint_option_kind;

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): tables are written in this order
typedef struct pint_option {
    const char *name; /* NULL ends a table */
    const char *argument;
    pint_option_kind kind;
    size_t offset; /* in the struct that the table fills */
    const char *help;
    const char *fallback; /* the default, in words if need be; may be NULL */
    const char *choices;  /* words to offer, apart by spaces; may be NULL */
    bool in_memory;       /* of no use on the command line */
    bool for_tables;      /* it says how to read any file of numbers */
    bool changes;         /* it is only for a command that follows a problem through time */
    bool no_table;        /* its file is none of those */
} pint_option;

static inline bool pint_option_reads(const pint_option *option) {
    return option->kind == PINT_OPTION_FILES || option->kind == PINT_OPTION_STEPPERS ||
           option->kind == PINT_OPTION_FUNCTIONS;
}

/* Checks `text`, which must outlive `target`, and puts its value in the option's field there. */
pint_status pint_option_store(const pint_option *option, const char *text, void *target,
                              pint_error *error);

/* From one struct to another, for two options of one kind. */
void pint_option_copy(const pint_option *from, const void *source, const pint_option *to,
                      void *target);

bool pint_option_is_set(const pint_option *option, const void *target);
/* The help, with the default after it. */
const char *pint_option_help(pint_arena *arena, const pint_option *option);

// clang-format off
#define PINT_TIME_OPTIONS(type) PINT_TIME_OPTIONS_IN(type, )
#define PINT_TIME_OPTIONS_IN(type, in) \
    {"steps", "N", PINT_OPTION_STEPS, offsetof(type, in steps), \
     .help = "Fine time steps, such as 1024 or 2^20"}, \
    {"dt", "H", PINT_OPTION_POSITIVE, offsetof(type, in dt), .help = "The fine step"}, \
    {"t-end", "T", PINT_OPTION_POSITIVE, offsetof(type, in t_end), \
     .help = "The length of the run, in place of --dt"}

#define PINT_STEP_OPTIONS(type) PINT_STEP_OPTIONS_IN(type, )
#define PINT_STEP_OPTIONS_IN(type, in) \
    PINT_TIME_OPTIONS_IN(type, in), \
    {"tol", "X", PINT_OPTION_POSITIVE, offsetof(type, in tol), \
     .help = "The error reduction wanted", .fallback = "1e-8"}

#define PINT_METHOD_OPTION(type, argument) PINT_METHOD_OPTION_IN(type, , argument)
#define PINT_METHOD_OPTION_IN(type, in, argument) \
    {"method", argument, PINT_OPTION_STEPPERS, offsetof(type, in method), \
     .help = "Names from `pintbound method`, or tableau files", .fallback = "backward-euler"}

#define PINT_LEVEL_COST_OPTION(type) PINT_LEVEL_COST_OPTION_IN(type, )
#define PINT_LEVEL_COST_OPTION_IN(type, in) \
    {"level-cost", "LIST", PINT_OPTION_TEXT, offsetof(type, in level_cost), \
     .help = "What the cost of a step is multiplied by on each level", .fallback = "1"}

#define PINT_SWEEP_OPTIONS(type) PINT_SWEEP_OPTIONS_IN(type, )
#define PINT_SWEEP_OPTIONS_IN(type, in) \
    {"quadrature", "radau|lobatto|gauss", PINT_OPTION_TEXT, offsetof(type, in quadrature), \
     .help = "The kind of nodes", .fallback = "radau", .choices = "radau lobatto gauss"}, \
    {"explicit-sweeper", "ee|pic", PINT_OPTION_TEXT, offsetof(type, in explicit_sweeper), \
     .help = "IMEX sweeps, for --explicit, a model's advection, and --forcing", \
     .fallback = "ee with --explicit", .choices = "ee pic"}, \
    {"interpolation-order", "N", PINT_OPTION_TEXT, offsetof(type, in interpolation_order), \
     .help = "pySDC's iorder, for --coarsen-space", .fallback = "2"}, \
    {"restriction-order", "N", PINT_OPTION_TEXT, offsetof(type, in restriction_order), \
     .help = "pySDC's rorder; 0 injects", .fallback = "2"}

#define PINT_CONTROLLER_OPTIONS(type) PINT_CONTROLLER_OPTIONS_IN(type, )
#define PINT_CONTROLLER_OPTIONS_IN(type, in) \
    {"stop", "each|all", PINT_OPTION_TEXT, offsetof(type, in stop), \
     .help = "pySDC: all is all_to_done", .fallback = "each", .choices = "each all"}, \
    {"sweeper-guess", "spread|copy|zero", PINT_OPTION_TEXT, offsetof(type, in sweeper_guess), \
     .help = "pySDC's initial_guess", .fallback = "spread", .choices = "spread copy zero"}, \
    {"residual-type", "T", PINT_OPTION_TEXT, offsetof(type, in residual_type), \
     .help = "pySDC: full-abs, last-abs, full-rel or last-rel", .fallback = "full-abs", \
     .choices = "full-abs last-abs full-rel last-rel"}, \
    {"problem", "LIST", PINT_OPTION_FUNCTIONS, offsetof(type, in problem), .in_memory = true, \
     .help = "pySDC: the functions of each level, on which its run is rehearsed"}

#define PINT_SWEEPER_CHOICES "ie lu min-sr-s min-sr-ns min-sr-flex pic trap ee"

#define PINT_SDC_OPTIONS(type) \
    {"nodes", "LIST", PINT_OPTION_TEXT, offsetof(type, nodes), \
     .help = "Collocation nodes in a step, on each level", .fallback = "3,2"}, \
    {"variant", "V", PINT_OPTION_TEXT, offsetof(type, variant), \
     .help = "pfasst, or on one level jacobi or gauss-seidel", \
     .fallback = "pfasst, or jacobi for one number of --nodes", \
     .choices = "pfasst jacobi gauss-seidel"}, \
    {"sweeper", "LIST", PINT_OPTION_STEPPERS, offsetof(type, sweeper), \
     .help = "ie, lu, min-sr-s, min-sr-ns, min-sr-flex, pic, trap, ee, or a file with its matrix", \
     .fallback = "ie", .choices = PINT_SWEEPER_CHOICES}, \
    {"sweeps", "LIST", PINT_OPTION_TEXT, offsetof(type, sweeps_by_level), \
     .help = "Sweeps in an iteration; a level that is not listed gets 1", .fallback = "1"}, \
    PINT_SWEEP_OPTIONS(type), \
    {"block-steps", "N", PINT_OPTION_COUNT, offsetof(type, block_steps), \
     .help = "The steps that are solved at once: pySDC's num_procs", .fallback = "--steps"}, \
    {"coarse-solve", "exact|sweep", PINT_OPTION_TEXT, offsetof(type, coarse_solve), \
     .help = "exact, after the fine sweeps, as in the theory; or one sweep before them, as in " \
             "pySDC", .fallback = "sweep", .choices = "exact sweep"}

#define PINT_RESIDUAL_OPTIONS(type) PINT_RESIDUAL_OPTIONS_IN(type, )
#define PINT_RESIDUAL_OPTIONS_IN(type, in) \
    {"temporal-norm", "1|2|inf", PINT_OPTION_TEXT, offsetof(type, in temporal_norm), \
     .help = "The norm of a solver's residual over time", .fallback = "2", .choices = "1 2 inf"}, \
    {"spatial-norm", "NORM", PINT_OPTION_TEXT, offsetof(type, in spatial_norm), \
     .help = "problem, which is that of a --mass, or euclidean", .fallback = "problem", \
     .choices = "problem euclidean"}, \
    {"norm-scale", "X", PINT_OPTION_POSITIVE, offsetof(type, in norm_scale), \
     .help = "What your norm in space is multiplied by, such as the root of the mesh width", \
     .fallback = "1"}, \
    {"residual-form", "step|equation", PINT_OPTION_TEXT, offsetof(type, in residual_form), \
     .help = "equation is XBraid with braid_SetResidual", .fallback = "step", \
     .choices = "step equation"}

#define PINT_SYSTEM_OPTIONS(type) \
    {"system", "FILE", PINT_OPTION_FILES, offsetof(type, system), \
     .help = "Your own u' = Lu + N(u), as JSON with linear, terms and initial"}, \
    {"nonlinearity", "FUNCTION", PINT_OPTION_FUNCTIONS, offsetof(type, nonlinearity), \
     .help = "From C or Python: a function that is added to the terms", .in_memory = true}

#define PINT_COARSEN_SPACE_OPTION(type) \
    {"coarsen-space", "LIST", PINT_OPTION_TEXT, offsetof(type, coarsen_space), \
     .help = "1, or 2 to halve the grid of a --model below that level", .fallback = "1"}
// clang-format on

#endif
