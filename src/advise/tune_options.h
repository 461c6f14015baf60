/* What `tune` and `plan` share. `in` is the path to a pint_tune_options, with its dot. */
#ifndef PINT_ADVISE_TUNE_OPTIONS_H
#define PINT_ADVISE_TUNE_OPTIONS_H

#include "command/key.h"
#include "command/option.h"

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define PINT_TUNE_OPTIONS(type, in) \
    PINT_STEP_OPTIONS_IN(type, in), \
    PINT_METHOD_OPTION_IN(type, in, "LIST"), \
    {"coarsen", "LIST", PINT_OPTION_TEXT, offsetof(type, in coarsen), .help = "Fix the coarsening factors"}, \
    {"levels", "L|A..B", PINT_OPTION_TEXT, offsetof(type, in levels), .help = "Fix the levels, or their range"}, \
    {"relax", "LIST", PINT_OPTION_TEXT, offsetof(type, in relax), .help = "Fix the relaxation", \
     .choices = "F FCF FCFCF"}, \
    {"weight", "LIST", PINT_OPTION_TEXT, offsetof(type, in weight), .help = "Fix the weights"}, \
    {"cycle", "V|F", PINT_OPTION_TEXT, offsetof(type, in cycle), .help = "Fix the cycle", .choices = "V F"}, \
    {"coarse-methods", "LIST", PINT_OPTION_STEPPERS, offsetof(type, in coarse_methods), \
     .help = "Methods to try on the coarse levels. sdirk, stencil and polynomial fit one to each " \
             "level, and design tries all three"}, \
    PINT_LEVEL_COST_OPTION_IN(type, in), \
    {"cost", "LIST", PINT_OPTION_TEXT, offsetof(type, in cost), \
     .help = "Measured time of one step of each --method, then of each coarse method", \
     .fallback = "from their stages"}, \
    {"message-cost", "X", PINT_OPTION_POSITIVE, offsetof(type, in message_cost), \
     .help = "Time of one message, in the same unit", .fallback = "a tenth of a fine step"}, \
    {"search", "pruned|exhaustive", PINT_OPTION_TEXT, offsetof(type, in search), \
     .help = "exhaustive goes on for longer to rule out every other hierarchy", \
     .fallback = "pruned", .choices = "pruned exhaustive"}, \
    {"coarsen-space", "LIST|auto", PINT_OPTION_TEXT, offsetof(type, in coarsen_space), \
     .help = "1, or 2 to halve the grid of a --model below that level; auto searches", \
     .fallback = "1", .choices = "auto"}, \
    {"solver", "xbraid|pymgrit|pysdc", PINT_OPTION_TEXT, offsetof(type, in solver), \
     .help = "Count iterations as that program will, with its own tolerance", \
     .choices = "xbraid pymgrit pysdc"}, \
    {"initial", "FILE", PINT_OPTION_FILES, offsetof(type, in initial), .help = "With --solver: u(0)", \
     .fallback = "all ones, or a spike if those are steady"}, \
    {"forcing", "FILE", PINT_OPTION_FILES, offsetof(type, in forcing), \
     .help = "With --solver: f in u' = Lu + f"}, \
    {"abs-tol", "X", PINT_OPTION_POSITIVE, offsetof(type, in abs_tol), \
     .help = "With --solver: stop at a residual of this size"}, \
    {"guess", "G", PINT_OPTION_TEXT, offsetof(type, in guess), \
     .help = "XBraid and PyMGRIT: zero, initial, random or a number", .fallback = "zero", \
     .choices = "zero initial random"}, \
    {"skip", "on|off", PINT_OPTION_TEXT, offsetof(type, in skip), \
     .help = "braid_SetSkip, or PyMGRIT's nested_iteration", .fallback = "on", .choices = "on off"}, \
    PINT_RESIDUAL_OPTIONS_IN(type, in), \
    {"nodes", "LIST", PINT_OPTION_TEXT, offsetof(type, in nodes), .help = "pySDC: fix the nodes", \
     .fallback = "3, or those of the order of --method"}, \
    {"variant", "V", PINT_OPTION_TEXT, offsetof(type, in variant), .help = "pySDC: fix the variant", \
     .choices = "pfasst jacobi gauss-seidel"}, \
    {"sweeper", "LIST", PINT_OPTION_STEPPERS, offsetof(type, in sweeper), .help = "pySDC: fix the sweepers", \
     .choices = PINT_SWEEPER_CHOICES}, \
    {"sweeps", "LIST", PINT_OPTION_TEXT, offsetof(type, in sweeps_by_level), .help = "pySDC: fix the sweeps"}, \
    {"predict", "P", PINT_OPTION_TEXT, offsetof(type, in predict), .help = "pySDC: fix the predictor", \
     .choices = "none fine-only burnin"}, \
    {"block-steps", "N", PINT_OPTION_COUNT, offsetof(type, in block_steps), \
     .help = "pySDC: fix the steps that are solved at once"}, \
    {"max-iterations", "K", PINT_OPTION_COUNT, offsetof(type, in max_iterations), \
     .help = "pySDC: no step may need more", .fallback = "100"}, \
    PINT_SWEEP_OPTIONS_IN(type, in), \
    PINT_CONTROLLER_OPTIONS_IN(type, in)
// NOLINTEND(bugprone-macro-parentheses)

#define PINT_SETTING_KEYS \
    PINT_HIERARCHY_KEYS, \
    {"method", "Steppers", "On each level, as --method takes them"}, \
    {"coarsen_space", "Coarsening in space", "2 below each level whose grid is halved"}, \
    {"variant", "Variant", "Of pySDC's iteration"}, \
    {"nodes", "Nodes", "On each level"}, \
    {"sweeper", "Sweeper", "What a sweep solves with"}, \
    {"sweeps", "Sweeps", "On the fine level, in one iteration"}, \
    {"predict", "Predictor", "What comes before the first iteration"}, \
    {"block_steps", "Block", "The steps that are solved at once"}, \
    {"node_processors", "Over nodes", "The processors that share the nodes of a step"}
// clang-format on

#endif
