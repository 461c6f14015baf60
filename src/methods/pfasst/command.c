#include "methods/pfasst/predict.h"

#define FIELD(name) offsetof(pint_pfasst_options, name)

static const pint_option own_options[] = {PINT_STEP_OPTIONS(pint_pfasst_options),
                                          PINT_SDC_OPTIONS(pint_pfasst_options),
                                          PINT_COARSEN_SPACE_OPTION(pint_pfasst_options),
                                          {"iterations", "K", PINT_OPTION_COUNT, FIELD(iterations),
                                           .help = "Rows to show",
                                           .fallback = "those up to --tol, at most 20"},
                                          {0}};

static const pint_key keys[] = {{"iteration", "Iteration", "The iteration that the row is for"},
                                PINT_WORST_KEYS,
                                PINT_ANSWER_KEYS,
                                PINT_FINE_ERROR_KEY,
                                {0}};

const pint_command pint_pfasst_command = {
    .name = "pfasst",
    .summary = "Bound the convergence of SDC and PFASST.",
    .example = "--model advection-diffusion:n=64,nu=0.1 --t-end 1 --steps 32",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_MATRICES | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_pfasst_options),
    .keys = keys,
    .emphasis = {.topic = "Convergence of PFASST",
                 .shown = "iteration norm factor iterations verdict standing",
                 .upper = "norm",
                 .figure = "iterations factor"},
    .predict = pint_predict_pfasst,
    .advice = {.contenders = pint_pfasst_contenders,
               .programs = (const pint_program *const[]){&pint_pysdc, NULL}}};

pint_status pint_pfasst(const pint_spectrum *spectrum, const pint_pfasst_options *options,
                        const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_pfasst_command, spectrum, options, run, report, error);
}
