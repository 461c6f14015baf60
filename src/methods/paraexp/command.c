#include "methods/paraexp/predict.h"

#define FIELD(name) offsetof(pint_paraexp_options, name)

static const pint_option own_options[] = {PINT_STEP_OPTIONS(pint_paraexp_options),
                                          PINT_METHOD_OPTION(pint_paraexp_options, "NAME"),
                                          {"processors", "P", PINT_OPTION_COUNT, FIELD(processors),
                                           .help = "Time slices, one to a processor"},
                                          {0}};

static const pint_key keys[] = {{"degree", "Degree", "Of the Chebyshev series for the exponential"},
                                {"substeps", "Substeps", "Into which the exponential is cut"},
                                {"products", "Products", "With L, for one exponential"},
                                {"centre", "Centre", "Of the ellipse round the spectrum"},
                                {"focus_real", "Focus, real", "From the centre"},
                                {"focus_imag", "Focus, imaginary", "From the centre"},
                                PINT_SPEEDUP_KEY,
                                PINT_EFFICIENCY_KEY,
                                PINT_ANSWER_KEYS,
                                {0}};

const pint_command pint_paraexp_command = {
    .name = "paraexp",
    .summary = "Predict the work and efficiency of ParaExp.",
    .example = "--model wave:n=63 --t-end 1 --steps 4096 --processors 8 --method gauss4",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_paraexp_options),
    .keys = keys,
    .emphasis = {.topic = "Work and accuracy of ParaExp",
                 .shown = "speedup efficiency products degree substeps verdict standing",
                 .figure = "speedup"},
    .predict = pint_predict_paraexp,
    .advice = {.contenders = pint_paraexp_contenders}};

pint_status pint_paraexp(const pint_spectrum *spectrum, const pint_paraexp_options *options,
                         const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_paraexp_command, spectrum, options, run, report, error);
}
