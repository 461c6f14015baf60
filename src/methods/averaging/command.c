#include "methods/averaging/predict.h"
#include "methods/averaging/problem.h"

#define FIELD(name) offsetof(pint_averaging_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_averaging_options),
    {"method", "LIST", PINT_OPTION_STEPPERS, FIELD(method),
     .help = "Names from `pintbound method`, or tableau files", .fallback = "explicit-midpoint"},
    PINT_SYSTEM_OPTIONS(pint_averaging_options),
    {"problem", "P", PINT_OPTION_TEXT, FIELD(problem),
     .help = "A built-in system: decay, oscillation:R, three-scale, spring or shallow-water:BURGER",
     .choices = "decay oscillation: three-scale spring shallow-water:"},
    {"processors", "P", PINT_OPTION_COUNT, FIELD(processors),
     .help = "With a system: processors in the time direction", .fallback = "one for every slice"},
    {"no-averaging", NULL, PINT_OPTION_FLAG, FIELD(no_averaging),
     .help = "With a system: solve the unaveraged equation on every level"},
    {"frequencies", "LIST|FILE", PINT_OPTION_FILES, FIELD(frequencies),
     .help = "Angular frequencies of the modulation equation; or give the spectrum of L"},
    {"weights", "LIST|FILE", PINT_OPTION_FILES, FIELD(weights),
     .help = "The size of each frequency's term, or the amplitude of each mode of L",
     .fallback = "1"},
    {"epsilon", "E", PINT_OPTION_POSITIVE, FIELD(epsilon),
     .help = "With a spectrum: the small parameter in u' + Lu/E = N(u)", .fallback = "1"},
    {"coarsen", "LIST", PINT_OPTION_TEXT, FIELD(coarsen), .help = "Coarsening factors",
     .fallback = "2; for a --system, chosen"},
    {"levels", "L", PINT_OPTION_TEXT, FIELD(levels), .help = "Levels",
     .fallback = "one more than --coarsen lists"},
    {"window", "LIST", PINT_OPTION_TEXT, FIELD(window), .help = "Averaging windows, from level 1",
     .fallback = "chosen"},
    {"iterations", "LIST", PINT_OPTION_TEXT, FIELD(iterations),
     .help = "Parareal iterations, from level 1", .fallback = "1; for a --system, predicted"},
    {"constants", "c,C1,C2,C3", PINT_OPTION_TEXT, FIELD(constants),
     .help = "Add the error bound without averaging"},
    {"averaged-constants", "c,C,C2,M0,M1,K", PINT_OPTION_TEXT, FIELD(averaged_constants),
     .help = "Add the error bound with averaging"},
    {0}};

static const pint_key keys[] = {
    {"max_frequency", "Highest frequency", "Of the modulation equation"},
    {"serial_steps", "Serial steps", "Steps in turn, with a processor for every slice"},
    PINT_SPEEDUP_KEY,
    {"best_coarsen", "Best coarsening", "The factor that gives the fewest serial steps"},
    {"another_level_pays", "Another level pays", "Whether one more level would save serial steps"},
    {"bound", "Error bound", "From the constants given"},
    {"fine_share", "Fine share", "The part of the bound from the finest level"},
    {"corollary_bound", "Simpler bound", "For equal factors and iterations"},
    {"level", "Level", "Counted from the finest, 0"},
    {"step", "Step", "Of this level"},
    {"window", "Window", "The one analysed"},
    {"best_window", "Best window", "That minimises accumulated_defect"},
    {"min_window", "Shortest window", "Within 1.5 times the best defect"},
    {"max_window", "Longest window", "Within 1.5 times the best defect"},
    {"damping", "Damping", "The most of any frequency that the window leaves"},
    {"defect", "Defect", "The largest error of one step"},
    {"accumulated_defect", "Accumulated defect", "Over the run and the next iteration"},
    {"quadrature_points", "Quadrature points", "That the window needs"},
    {"resolved_up_to", "Resolved up to", "The highest frequency that the step follows"},
    {"averaged_from", "Averaged from", "The lowest frequency that the window removes"},
    {"neither", "Neither", "Frequencies that are neither resolved nor averaged"},
    {"mending_step", "Mending step", "A step that leaves none of them"},
    {"bound_share", "Share of the bound", "The part from this level"},
    {"coarsen", "Coarsening", "The coarsening factor below each level"},
    {"levels", "Levels", "The number of levels"},
    {"resonant", "Resonant strength",
     "The rate of the combinations that turn less than a radian in the run"},
    {"near_resonant", "Near-resonant strength", "That of those which the coarsest step can follow"},
    {"fast", "Fast strength", "That of the rest, which the window must remove"},
    {"frequency_#", "Frequency #", "Of one of the strongest combinations"},
    {"strength_#", "Strength #", "The rate at which it changes the solution, beside its size"},
    {"kind_#", "Kind #", "resonant, near-resonant or fast"},
    {"combination_#", "Combination #", "The frequencies of L that make it"},
    {"trial_steps", "Steps tried", "The coarsest steps on which the estimate rests"},
    {"trial_share", "Cost of the trials", "Their evaluations of N, over those of the real run"},
    PINT_ANSWER_KEYS,
    {0}};

static pint_status check(pint_prediction *p, const void *given) {
    const pint_averaging_options *options = given;
    return options->tol != 0 && !pint_names_problem(options) ? pint_refuse_idle(p, "--tol")
                                                             : PINT_OK;
}

const pint_command pint_averaging_command = {
    .name = "averaging",
    .summary = "Choose the windows of multi-level Parareal with averaging.",
    .example = "--frequencies 2,20,200 --t-end 6 --steps 6000 --coarsen 10,10",
    .takes = PINT_MAY_TAKE_SPECTRUM | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_averaging_options),
    .keys = keys,
    .emphasis = {.topic = "Accuracy and cost of Parareal with averaging",
                 .shown = "level step window iterations speedup coarsen accumulated_defect "
                          "quadrature_points verdict standing bound",
                 .upper = "bound corollary_bound",
                 .figure = "speedup"},
    .predict = pint_predict_averaging,
    .check = check,
    .advice = {.contenders = pint_averaging_contenders}};

pint_status pint_averaging(const pint_spectrum *spectrum, const pint_averaging_options *options,
                           const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_averaging_command, spectrum, options, run, report, error);
}
