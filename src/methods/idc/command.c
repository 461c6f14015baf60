#include "methods/idc/predict.h"

#define FIELD(name) offsetof(pint_idc_options, name)

static const pint_option own_options[] = {
    PINT_TIME_OPTIONS(pint_idc_options),
    PINT_METHOD_OPTION(pint_idc_options, "NAME"),
    {"variant", "idc|pidc|ridc", PINT_OPTION_TEXT, FIELD(variant),
     .help = "Sequential, pipelined by windows, or by steps", .fallback = "ridc",
     .choices = "idc pidc ridc"},
    {"nodes", "M", PINT_OPTION_COUNT, FIELD(nodes),
     .help = "Equidistant points of the quadrature, both ends included", .fallback = "4"},
    {"corrections", "K", PINT_OPTION_COUNT, FIELD(corrections), .help = "Correction sweeps",
     .fallback = "as many as raise the order"},
    {0}};

static const pint_key keys[] = {
    {"corrections", "Corrections", "The number of correction sweeps"},
    {"order", "Order", "Of accuracy"},
    {"amplification", "Amplification", "The largest growth of a mode in one window"},
    {"stable", "Stable", "Whether no mode grows"},
    {"error", "Error bound", "At the end of the run, over the initial value"},
    PINT_SPEEDUP_KEY,
    PINT_ANSWER_KEYS,
    {0}};

const pint_command pint_idc_command = {
    .name = "idc",
    .summary = "Predict integral deferred correction: IDC, PIDC and RIDC.",
    .example = "--model heat:n=31 --t-end 1 --steps 120 --nodes 4 --variant ridc",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_idc_options),
    .keys = keys,
    .emphasis = {.topic = "Accuracy and stability of integral deferred correction",
                 .shown = "corrections order error amplification stable speedup standing norm",
                 .upper = "error amplification",
                 .figure = "error amplification"},
    .predict = pint_predict_idc,
    .advice = {.contenders = pint_idc_contenders}};

pint_status pint_idc(const pint_spectrum *spectrum, const pint_idc_options *options,
                     const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_idc_command, spectrum, options, run, report, error);
}
