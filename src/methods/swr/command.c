#include "methods/swr/predict.h"

#define FIELD(name) offsetof(pint_swr_options, name)

static const pint_option own_options[] = {PINT_STEP_OPTIONS(pint_swr_options),
                                          {"subdomains", "S", PINT_OPTION_COUNT, FIELD(subdomains),
                                           .help = "Subdomains in space", .fallback = "2"},
                                          {"overlap", "CELLS", PINT_OPTION_COUNT, FIELD(overlap),
                                           .help = "Cells that neighbours share", .fallback = "2"},
                                          {"robin", "P", PINT_OPTION_POSITIVE, FIELD(robin),
                                           .help = "The Robin parameter", .fallback = "chosen"},
                                          {0}};

static const pint_key keys[] = {
    {"robin", "Robin parameter", "The one used, chosen unless given"},
    {"condition", "Condition", "At the interfaces: dirichlet or robin"},
    PINT_ANSWER_KEYS,
    {"unbounded_factor", "Half-line factor", "Of two unbounded subdomains without a grid"},
    {"grid_iterations", "Iterations on the grid", "After which the leapfrog scheme is exact"},
    {"tent_height", "Tent height", "The time that one solve advances"},
    {"pitches", "Pitches", "The solves in turn of tent pitching"},
    {0}};

static pint_status check(pint_prediction *p, const void *given) {
    const pint_swr_options *options = given;
    return options->tol != 0 && p->spectrum->model.equation == PINT_WAVE
               ? pint_refuse_idle(p, "--tol")
               : PINT_OK;
}

const pint_command pint_swr_command = {
    .name = "swr",
    .summary = "Predict Schwarz waveform relaxation and tent pitching.",
    .example =
        "--model advection-diffusion:n=409,nu=0.1,length=8.2,bc=dirichlet --t-end 5 --steps 500",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_swr_options),
    .keys = keys,
    .emphasis = {.topic = "Convergence of Schwarz waveform relaxation",
                 .shown = "condition factor iterations verdict standing norm robin "
                          "unbounded_factor grid_iterations tent_height pitches",
                 .upper = "unbounded_factor",
                 .figure = "factor iterations"},
    .predict = pint_predict_swr,
    .check = check,
    .advice = {.contenders = pint_swr_contenders}};

pint_status pint_swr(const pint_spectrum *spectrum, const pint_swr_options *options,
                     const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_swr_command, spectrum, options, run, report, error);
}
