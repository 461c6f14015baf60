#include "methods/stmg/predict.h"

#define FIELD(name) offsetof(pint_stmg_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_stmg_options),
    PINT_METHOD_OPTION(pint_stmg_options, "NAME"),
    {"damping", "ETA", PINT_OPTION_POSITIVE, FIELD(damping), .help = "Of block Jacobi, up to 1",
     .fallback = "chosen"},
    {"sweeps", "S", PINT_OPTION_COUNT, FIELD(sweeps),
     .help = "Smoothing steps before and after the correction", .fallback = "1"},
    {0}};

static const pint_key keys[] = {
    {"damping", "Damping", "Of block Jacobi"},
    {"smoothing", "Smoothing", "The factor on high frequencies in time"},
    {"space_smoothing", "Smoothing in space", "The factor on high frequencies in space"},
    {"mesh_ratio", "Mesh ratio", "nu dt/dx^2"},
    {"critical_ratio", "Critical ratio", "The mesh ratio from which space may be coarsened"},
    {"coarsen_space", "Coarsen space", "Whether space is smoothed as well as time"},
    {"factor_time", "Factor, time", "Of two grids, coarsened in time"},
    {"factor_space_time", "Factor, space and time", "Of two grids, coarsened in both"},
    PINT_ANSWER_KEYS,
    {"cycle_iterations", "V-cycle iterations", "Of the cycle that coarsens down to one step"},
    {0}};

static pint_status check(pint_prediction *p, const void *given) {
    const pint_stmg_options *options = given;
    if (!isnan(pint_get_number(&p->report->summary, "factor")) ||
        (!options->sweeps && options->tol == 0))
        return PINT_OK;
    return pint_bad_usage(p->error,
                          "--sweeps and --tol are for the two-grid factor, which needs a parabolic "
                          "--model in one dimension and a theta-method; leave them out");
}

const pint_command pint_stmg_command = {
    .name = "stmg",
    .summary = "Analyse space-time multigrid.",
    .example = "--model heat:n=63 --t-end 1 --steps 256",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_stmg_options),
    .keys = keys,
    .emphasis = {.topic = "Convergence of space-time multigrid",
                 .shown = "factor iterations verdict standing norm cycle_iterations damping "
                          "smoothing coarsen_space mesh_ratio critical_ratio",
                 .figure = "factor"},
    .predict = pint_predict_stmg,
    .check = check,
    .advice = {.contenders = pint_stmg_contenders}};

pint_status pint_stmg(const pint_spectrum *spectrum, const pint_stmg_options *options,
                      const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_stmg_command, spectrum, options, run, report, error);
}
