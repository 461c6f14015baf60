#include "methods/mgrit/mgrit.h"
#include "methods/mgrit/predict.h"

#define FIELD(name) offsetof(pint_mgrit_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_mgrit_options),
    PINT_METHOD_OPTION(pint_mgrit_options, "LIST"),
    {"coarsen", "LIST", PINT_OPTION_TEXT, FIELD(coarsen), .help = "Coarsening factors",
     .fallback = "2"},
    {"levels", "L|A..B", PINT_OPTION_TEXT, FIELD(levels),
     .help = "Levels, or a row for each of a range", .fallback = "one more than --coarsen lists"},
    {"relax", "LIST", PINT_OPTION_TEXT, FIELD(relax),
     .help = "F, FCF, FCFCF, ...; CF from level 1 on", .fallback = "FCF", .choices = "F FCF FCFCF"},
    {"weight", "LIST", PINT_OPTION_TEXT, FIELD(weight), .help = "Weights of C-relaxation",
     .fallback = "1"},
    {"cycle", "V|F", PINT_OPTION_TEXT, FIELD(cycle), .help = "The cycle", .fallback = "V",
     .choices = "V F"},
    {"bound", "LIST", PINT_OPTION_TEXT, FIELD(bound),
     .help = "exact, inequality, approximation (the default three), residual, all-points, tight, "
             "or all; add powers for the sharper iteration count, which the default has, and "
             "typical for the count from a random guess",
     .choices = "exact inequality approximation residual all-points tight all powers typical"},
    PINT_COARSEN_SPACE_OPTION(pint_mgrit_options),
    {"iterations", "K", PINT_OPTION_COUNT, FIELD(iterations),
     .help = "Also give the norms of the first K powers of the propagator"},
    {"engine", "fast|dense", PINT_OPTION_TEXT, FIELD(engine),
     .help = "dense forms each mode's matrix: the slow reference", .fallback = "fast",
     .choices = "fast dense"},
    {0}};

static const pint_key keys[] = {
    PINT_HIERARCHY_KEYS,
    {"exact", "Exact bound", "The 2-norm of the error propagator at C-points: a sharp bound"},
    {"inequality", "Inequality bound", "The root of its 1-norm times its maximum norm: a bound"},
    {"approximation", "Approximation",
     "The estimate of Hessenthaler et al. (2020), which can be too low"},
    {"residual", "Residual bound", "A sharp bound on the ratio of residuals after whole cycles"},
    {"all_points", "All points", "A sharp bound with the F-points included"},
    {"tight_lower", "Lower bound", "On exact, for two levels, after Southworth (2019)"},
    {"tight_upper", "Upper bound", "On exact, for two levels, after Southworth (2019)"},
    {"recursion", "Recursive bound",
     "For the deepest F-cycles: a bound from the norms of the parts of each level"},
    {"projected", "Projected", "Beside a loose bound on a large matrix, an estimate of exact"},
    PINT_WORST_KEYS,
    PINT_ANSWER_KEYS,
    PINT_LEAST_KEY,
    PINT_TROUBLE_KEYS,
    {"power_#", "Power #", "The bound on the error after so many iterations"},
    {"typical_iterations", "Typical iterations", "An estimate for a random guess"},
    PINT_FINE_ERROR_KEY,
    {0}};

const pint_program *const pint_mgrit_programs[] = {&pint_xbraid.program, &pint_pymgrit.program,
                                                   NULL};

const pint_command pint_mgrit_command = {
    .name = "mgrit",
    .summary = "Bound the convergence of multigrid reduction in time.",
    .example = "--model heat:n=63 --t-end 1 --steps 4096 --coarsen 4,4 --method sdirk2-l",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_MATRICES | PINT_TAKES_PER_MODE |
             PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_mgrit_options),
    .keys = keys,
    .emphasis = {.topic = "Convergence of MGRIT",
                 .shown = "levels exact iterations recursion residual all_points tight_lower "
                          "tight_upper projected typical_iterations power_# verdict standing "
                          "inequality approximation coarsen relax cycle norm last_change",
                 .upper = "exact inequality residual all_points tight_upper recursion power_#",
                 .lower = "tight_lower",
                 .figure = "factor"},
    .predict = pint_predict_mgrit,
    .advice = {.contenders = pint_mgrit_contenders,
               .programs = pint_mgrit_programs,
               .tune = pint_tune_mgrit}};

pint_status pint_mgrit(const pint_spectrum *spectrum, const pint_mgrit_options *options,
                       const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_mgrit_command, spectrum, options, run, report, error);
}
