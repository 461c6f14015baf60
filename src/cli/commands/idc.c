#include "cli/commands/list.h"

#define FIELD(name) offsetof(pint_idc_options, name)

static const cli_option options[] = {
    CLI_TIME_OPTIONS(pint_idc_options),
    CLI_METHOD_OPTION(pint_idc_options, "NAME"),
    {"variant", "idc|pidc|ridc", CLI_TEXT, FIELD(variant),
     "Sequential, pipelined by windows, or by steps (ridc)"},
    {"nodes", "M", CLI_COUNT, FIELD(nodes),
     "Equidistant points of the quadrature, both ends included (4)"},
    {"corrections", "K", CLI_COUNT, FIELD(corrections),
     "Correction sweeps (as many as raise the order)"},
    {0}};

CLI_DEFINE_CALL(pint_idc)

const cli_command cli_idc = {.name = "idc",
                             .summary = "Predict integral deferred correction: IDC, PIDC and RIDC.",
                             .example =
                                 "--model heat:n=31 --t-end 1 --steps 120 --nodes 4 --variant ridc",
                             .takes = CLI_SPECTRUM | CLI_PER_MODE | CLI_PLOT,
                             .options = options,
                             .options_size = sizeof(pint_idc_options),
                             .call = call};
