#include "cli/commands/list.h"

#define FIELD(name) offsetof(pint_tune_options, name)

static const cli_option options[] = {
    CLI_STEP_OPTIONS(pint_tune_options),
    CLI_METHOD_OPTION(pint_tune_options, "LIST"),
    {"processors", "P", CLI_COUNT, FIELD(processors), "Processors in the time direction"},
    {"coarsen", "LIST", CLI_TEXT, FIELD(coarsen), "Fix the coarsening factors"},
    {"levels", "L|A..B", CLI_TEXT, FIELD(levels), "Fix the levels, or their range"},
    {"relax", "LIST", CLI_TEXT, FIELD(relax), "Fix the relaxation"},
    {"weight", "LIST", CLI_TEXT, FIELD(weight), "Fix the weights"},
    {"cycle", "V|F", CLI_TEXT, FIELD(cycle), "Fix the cycle"},
    {"coarse-methods", "LIST", CLI_FILES, FIELD(coarse_methods),
     "Methods to try on the coarse levels"},
    {"cost", "LIST", CLI_TEXT, FIELD(cost),
     "Measured time of one step of each --method, then of each coarse method (from their stages)"},
    {"message-cost", "X", CLI_POSITIVE, FIELD(message_cost),
     "Time of one message, in the same unit (a tenth of a fine step)"},
    {"search", "pruned|exhaustive", CLI_TEXT, FIELD(search),
     "exhaustive tries every candidate on every mode (pruned)"},
    {0}};

CLI_DEFINE_CALL(pint_tune)

const cli_command cli_tune = {
    .name = "tune",
    .summary = "Choose levels, coarsening and relaxation for a machine.",
    .example = "--model heat:n=15 --t-end 1 --steps 1024 --processors 64 --method sdirk2-l",
    .takes = CLI_SPECTRUM | CLI_PLOT,
    .options = options,
    .options_size = sizeof(pint_tune_options),
    .call = call};
