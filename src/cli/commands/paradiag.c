#include "cli/commands/list.h"
#include "core/names.h"

#define FIELD(name) offsetof(pint_paradiag_options, name)

static const cli_option options[] = {
    CLI_STEP_OPTIONS(pint_paradiag_options),
    CLI_METHOD_OPTION(pint_paradiag_options, "LIST"),
    {"variant", "V", CLI_TEXT, FIELD(variant),
     "circulant (which also takes --method numerov:GAMMA), geometric, bvm, coarse-correction or "
     "coarse-solver (circulant)"},
    {"alpha", "A", CLI_POSITIVE, FIELD(alpha), "The corner of the circulant matrix (chosen)"},
    {"stretch", "RHO", CLI_POSITIVE, FIELD(stretch),
     "geometric: each step is 1+RHO times the last (chosen)"},
    {"coarsen", "M", CLI_TEXT, FIELD(coarsen),
     "coarse-correction and coarse-solver: fine steps per slice (2)"},
    {"relax", "F|FCF", CLI_TEXT, FIELD(relax), "coarse-correction: F is Parareal (FCF)"},
    {0}};

static pint_status call(const cli_request *r, pint_report **report, pint_error *error) {
    const pint_paradiag_options *given = r->options;
    return r->spectrum && given->variant && pint_same_name(given->variant, "bvm")
               ? cli_refuse_solver_option("a spectrum", error)
               : pint_paradiag(r->spectrum, given, r->run, report, error);
}

const cli_command cli_paradiag = {
    .name = "paradiag",
    .summary = "Predict the methods that diagonalise in time.",
    .example = "--variant circulant --model wave:n=63 --t-end 2 --steps 256 --method trapezoidal",
    .takes = CLI_SPECTRUM_OPTIONAL | CLI_PER_MODE | CLI_PLOT,
    .options = options,
    .options_size = sizeof(pint_paradiag_options),
    .call = call};
