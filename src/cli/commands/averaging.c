#include "cli/commands/list.h"

#define FIELD(name) offsetof(pint_averaging_options, name)

static const cli_option options[] = {
    CLI_STEP_OPTIONS(pint_averaging_options),
    {"method", "LIST", CLI_FILES, FIELD(method),
     "Names from `pintbound method`, or tableau files (explicit-midpoint)"},
    {"frequencies", "LIST|FILE", CLI_FILES, FIELD(frequencies),
     "Angular frequencies of the modulation equation; or give the spectrum of L"},
    {"weights", "LIST|FILE", CLI_FILES, FIELD(weights),
     "The size of each frequency's term, or the amplitude of each mode of L (1)"},
    {"epsilon", "E", CLI_POSITIVE, FIELD(epsilon),
     "With a spectrum: the small parameter in u' + Lu/E = N(u) (1)"},
    {"coarsen", "LIST", CLI_TEXT, FIELD(coarsen), "Coarsening factors (2)"},
    {"levels", "L", CLI_TEXT, FIELD(levels), "Levels (one more than --coarsen lists)"},
    {"window", "LIST", CLI_TEXT, FIELD(window), "Averaging windows, from level 1 (chosen)"},
    {"iterations", "LIST", CLI_TEXT, FIELD(iterations), "Parareal iterations, from level 1 (1)"},
    {"constants", "c,C1,C2,C3", CLI_TEXT, FIELD(constants),
     "Add the error bound without averaging"},
    {"averaged-constants", "c,C,C2,M0,M1,K", CLI_TEXT, FIELD(averaged_constants),
     "Add the error bound with averaging"},
    {0}};

static pint_status call(const cli_request *r, pint_report **report, pint_error *error) {
    const pint_averaging_options *given = r->options;
    return given->tol != 0 ? cli_refuse_solver_option("--tol", error)
                           : pint_averaging(r->spectrum, given, r->run, report, error);
}

const cli_command cli_averaging = {
    .name = "averaging",
    .summary = "Choose the windows of multi-level Parareal with averaging.",
    .example = "--frequencies 2,20,200 --t-end 6 --steps 6000 --coarsen 10,10",
    .takes = CLI_SPECTRUM_OPTIONAL | CLI_PLOT,
    .options = options,
    .options_size = sizeof(pint_averaging_options),
    .call = call};
