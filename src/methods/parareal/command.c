#include "methods/mgrit/mgrit.h"
#include "methods/parareal/predict.h"

#define FIELD(name) offsetof(pint_parareal_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_parareal_options),
    PINT_METHOD_OPTION(pint_parareal_options, "FINE,COARSE"),
    {"coarsen", "M", PINT_OPTION_TEXT, FIELD(coarsen), .help = "Fine steps per slice",
     .fallback = "2"},
    PINT_COARSEN_SPACE_OPTION(pint_parareal_options),
    {"iterations", "K", PINT_OPTION_COUNT, FIELD(iterations), .help = "Rows to show",
     .fallback = "those up to --tol, at most 20"},
    {"cost", "FINE,COARSE", PINT_OPTION_TEXT, FIELD(cost),
     .help = "Measured time of one step of each method", .fallback = "from their stages"},
    {"margin", "X", PINT_OPTION_POSITIVE, FIELD(margin),
     .help = "Find the fewest fine steps per slice whose factor is within 1+X times an exact fine "
             "solver's"},
    {"constants", "C1,C2,C3", PINT_OPTION_TEXT, FIELD(constants),
     .help = "Add the nonlinear bound of Gander and Hairer; needs no spectrum"},
    {0}};

static const pint_key keys[] = {
    {"slices", "Slices", "The number of time slices"},
    {"iteration", "Iteration", "The iteration that the row is for"},
    {"exact", "Exact bound", "On the largest error over time after this iteration"},
    {"superlinear", "Superlinear bound",
     "The largest difference of the fine and coarse steppers; in a row, the bound from it"},
    {"linear", "Linear bound", "The factor for any number of slices; in a row, its power"},
    {"nonlinear", "Nonlinear bound", "That of Gander and Hairer (2008), from --constants"},
    PINT_WORST_KEYS,
    PINT_ANSWER_KEYS,
    PINT_TROUBLE_KEYS,
    PINT_LEAST_KEY,
    {"regime", "Regime", "linear, superlinear or sequential"},
    PINT_SPEEDUP_KEY,
    {"linear_exact_fine", "With an exact fine solver",
     "The linear bound that --margin compares with"},
    {"min_coarsen", "Fewest fine steps", "Per slice, to come within --margin of that"},
    PINT_FINE_ERROR_KEY,
    {0}};

const pint_command pint_parareal_command = {
    .name = "parareal",
    .summary = "Bound the convergence of Parareal, iteration by iteration.",
    .example =
        "--model heat:n=63 --t-end 1 --steps 4096 --coarsen 64 --method sdirk2-l,backward-euler",
    .takes = PINT_MAY_TAKE_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_MATRICES |
             PINT_TAKES_PER_MODE | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_parareal_options),
    .keys = keys,
    .emphasis = {.topic = "Convergence of Parareal",
                 .shown = "iteration exact factor iterations verdict standing norm superlinear "
                          "linear nonlinear slices speedup min_coarsen last_change",
                 .upper = "exact superlinear linear nonlinear linear_exact_fine",
                 .figure = "factor"},
    .predict = pint_predict_parareal,
    .advice = {.contenders = pint_parareal_contenders}};

pint_status pint_parareal(const pint_spectrum *spectrum, const pint_parareal_options *options,
                          const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_parareal_command, spectrum, options, run, report, error);
}
