#include "cli/commands/list.h"
#include "spectrum/spectrum.h"

#define FIELD(name) offsetof(pint_swr_options, name)

static const cli_option options[] = {
    CLI_STEP_OPTIONS(pint_swr_options),
    {"subdomains", "S", CLI_COUNT, FIELD(subdomains), "Subdomains in space (2)"},
    {"overlap", "CELLS", CLI_COUNT, FIELD(overlap), "Cells that neighbours share (2)"},
    {"robin", "P", CLI_POSITIVE, FIELD(robin), "The Robin parameter (chosen)"},
    {0}};

static pint_status call(const cli_request *r, pint_report **report, pint_error *error) {
    const pint_swr_options *given = r->options;
    return given->tol != 0 && r->spectrum->source.model && r->spectrum->model.equation == PINT_WAVE
               ? cli_refuse_solver_option("--tol", error)
               : pint_swr(r->spectrum, given, r->run, report, error);
}

const cli_command cli_swr = {
    .name = "swr",
    .summary = "Predict Schwarz waveform relaxation and tent pitching.",
    .example =
        "--model advection-diffusion:n=409,nu=0.1,length=8.2,bc=dirichlet --t-end 5 --steps 500",
    .takes = CLI_SPECTRUM | CLI_PLOT,
    .options = options,
    .options_size = sizeof(pint_swr_options),
    .call = call};
