#include "cli/commands/list.h"

#include <math.h>

#define FIELD(name) offsetof(pint_stmg_options, name)

static const cli_option options[] = {
    CLI_STEP_OPTIONS(pint_stmg_options),
    CLI_METHOD_OPTION(pint_stmg_options, "NAME"),
    {"damping", "ETA", CLI_POSITIVE, FIELD(damping), "Of block Jacobi, up to 1 (chosen)"},
    {"sweeps", "S", CLI_COUNT, FIELD(sweeps),
     "Smoothing steps before and after the correction (1)"},
    {0}};

static pint_status call(const cli_request *r, pint_report **report, pint_error *error) {
    const pint_stmg_options *given = r->options;
    PINT_TRY(pint_stmg(r->spectrum, given, r->run, report, error));
    if (!isnan(pint_report_number(*report, PINT_SUMMARY, "factor")) ||
        (!given->sweeps && given->tol == 0))
        return PINT_OK;
    pint_report_free(*report);
    *report = NULL;
    return pint_bad_usage(error,
                          "--sweeps and --tol are for the two-grid factor, which needs a parabolic "
                          "--model in one dimension and a theta-method; leave them out");
}

const cli_command cli_stmg = {.name = "stmg",
                              .summary = "Analyse space-time multigrid.",
                              .example = "--model heat:n=63 --t-end 1 --steps 256",
                              .takes = CLI_SPECTRUM | CLI_PLOT,
                              .options = options,
                              .options_size = sizeof(pint_stmg_options),
                              .call = call};
