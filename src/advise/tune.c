/* `tune`: its options. The search is that of the method. */
#include "advise/forecast.h"
#include "command/prediction.h"

#include <pintbound/tune.h>

#define COMMON " steps dt t-end tol processors cost level-cost message-cost coarsen-space "

static pint_forecast_options shared_with_forecast(const pint_prediction *p,
                                                  const pint_tune_options *options) {
    pint_forecast_options shared = {.size = sizeof shared};
    for (const pint_option *own = p->command->options; own->name; own++)
        if (pint_forecast_option(own->name))
            pint_option_copy(own, options, pint_forecast_option(own->name), &shared);
    return shared;
}

static pint_status predict(pint_prediction *p, const void *given) {
    const pint_tune_options *options = given;
    if (options->solver) {
        const pint_program *program = NULL;
        PINT_TRY(pint_choose_program(options->solver, &program, p->error));
        PINT_TRY(pint_refuse_foreign(
            p, program->title, options,
            pint_text(&p->arena, COMMON "solver initial forcing abs-tol%s", program->tunes)));
        pint_put_text(&p->report->input, "solver", program->name);
        pint_tune_options started = *options;
        if (!options->forcing)
            PINT_TRY(pint_start_from_spike(p, &started.initial));
        const pint_forecast_options shared = shared_with_forecast(p, &started);
        return program->tune(p, program, &started, &shared);
    }
    PINT_TRY(pint_refuse_foreign(
        p, "without --solver, tune", options,
        COMMON "method coarsen levels relax weight cycle coarse-methods steppers search "));
    for (const pint_command *const *method = pint_commands; *method; method++)
        if ((*method)->advice.tune)
            return (*method)->advice.tune(p, options);
    return pint_bad_usage(p->error, "no method can be tuned");
}

#define FIELD(name) offsetof(pint_tune_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_tune_options),
    PINT_METHOD_OPTION(pint_tune_options, "LIST"),
    {"processors", "P", PINT_OPTION_COUNT, FIELD(processors),
     .help = "Processors in the time direction"},
    {"coarsen", "LIST", PINT_OPTION_TEXT, FIELD(coarsen), .help = "Fix the coarsening factors"},
    {"levels", "L|A..B", PINT_OPTION_TEXT, FIELD(levels), .help = "Fix the levels, or their range"},
    {"relax", "LIST", PINT_OPTION_TEXT, FIELD(relax), .help = "Fix the relaxation",
     .choices = "F FCF FCFCF"},
    {"weight", "LIST", PINT_OPTION_TEXT, FIELD(weight), .help = "Fix the weights"},
    {"cycle", "V|F", PINT_OPTION_TEXT, FIELD(cycle), .help = "Fix the cycle", .choices = "V F"},
    {"coarse-methods", "LIST", PINT_OPTION_STEPPERS, FIELD(coarse_methods),
     .help = "Methods to try on the coarse levels. sdirk, stencil and polynomial fit one to each "
             "level, and design tries all three"},
    {"steppers", "PREFIX", PINT_OPTION_TEXT, FIELD(steppers),
     .help =
         "Write the stencil or polynomial of each level L to PREFIXL.mtx and PREFIXL-solve.mtx"},
    PINT_LEVEL_COST_OPTION(pint_tune_options),
    {"cost", "LIST", PINT_OPTION_TEXT, FIELD(cost),
     .help = "Measured time of one step of each --method, then of each coarse method",
     .fallback = "from their stages"},
    {"message-cost", "X", PINT_OPTION_POSITIVE, FIELD(message_cost),
     .help = "Time of one message, in the same unit", .fallback = "a tenth of a fine step"},
    {"search", "pruned|exhaustive", PINT_OPTION_TEXT, FIELD(search),
     .help = "exhaustive goes on for longer to rule out every other hierarchy",
     .fallback = "pruned", .choices = "pruned exhaustive"},
    {"coarsen-space", "LIST|auto", PINT_OPTION_TEXT, FIELD(coarsen_space),
     .help = "1, or 2 to halve the grid of a --model below that level; auto searches",
     .fallback = "1", .choices = "auto"},
    {"solver", "xbraid|pymgrit|pysdc", PINT_OPTION_TEXT, FIELD(solver),
     .help = "Count iterations as that program will, with its own tolerance",
     .choices = "xbraid pymgrit pysdc"},
    {"initial", "FILE", PINT_OPTION_FILES, FIELD(initial), .help = "With --solver: u(0)",
     .fallback = "all ones, or a spike if those are steady"},
    {"forcing", "FILE", PINT_OPTION_FILES, FIELD(forcing),
     .help = "With --solver: f in u' = Lu + f"},
    {"abs-tol", "X", PINT_OPTION_POSITIVE, FIELD(abs_tol),
     .help = "With --solver: stop at a residual of this size"},
    {"guess", "G", PINT_OPTION_TEXT, FIELD(guess),
     .help = "XBraid and PyMGRIT: zero, initial, random or a number", .fallback = "zero",
     .choices = "zero initial random"},
    {"skip", "on|off", PINT_OPTION_TEXT, FIELD(skip),
     .help = "braid_SetSkip, or PyMGRIT's nested_iteration", .fallback = "on", .choices = "on off"},
    PINT_RESIDUAL_OPTIONS(pint_tune_options),
    {"nodes", "LIST", PINT_OPTION_TEXT, FIELD(nodes), .help = "pySDC: fix the nodes",
     .fallback = "3, or those of the order of --method"},
    {"variant", "V", PINT_OPTION_TEXT, FIELD(variant), .help = "pySDC: fix the variant",
     .choices = "pfasst jacobi gauss-seidel"},
    {"sweeper", "LIST", PINT_OPTION_STEPPERS, FIELD(sweeper), .help = "pySDC: fix the sweepers",
     .choices = PINT_SWEEPER_CHOICES},
    {"sweeps", "LIST", PINT_OPTION_TEXT, FIELD(sweeps_by_level), .help = "pySDC: fix the sweeps"},
    {"predict", "P", PINT_OPTION_TEXT, FIELD(predict), .help = "pySDC: fix the predictor",
     .choices = "none fine-only burnin"},
    {"block-steps", "N", PINT_OPTION_COUNT, FIELD(block_steps),
     .help = "pySDC: fix the steps that are solved at once"},
    {"max-iterations", "K", PINT_OPTION_COUNT, FIELD(max_iterations),
     .help = "pySDC: no step may need more", .fallback = "100"},
    PINT_SWEEP_OPTIONS(pint_tune_options),
    PINT_CONTROLLER_OPTIONS(pint_tune_options),
    {0}};

static const pint_key keys[] = {
    {"solver", "Solver", "The method that the setting amounts to"},
    PINT_HIERARCHY_KEYS,
    {"method", "Steppers", "On each level, as --method takes them"},
    {"coarsen_space", "Coarsening in space", "2 below each level whose grid is halved"},
    {"variant", "Variant", "Of pySDC's iteration"},
    {"nodes", "Nodes", "On each level"},
    {"sweeper", "Sweeper", "What a sweep solves with"},
    {"sweeps", "Sweeps", "On the fine level, in one iteration"},
    {"predict", "Predictor", "What comes before the first iteration"},
    {"block_steps", "Block", "The steps that are solved at once"},
    {"node_processors", "Over nodes", "The processors that share the nodes of a step"},
    PINT_ANSWER_KEYS,
    PINT_LEAST_KEY,
    PINT_SPEEDUP_KEY,
    PINT_EFFICIENCY_KEY,
    {"cycle_cost", "Cycle cost", "The time of the steps in turn in one cycle"},
    {"cycle_messages", "Cycle messages", "The messages in turn in one cycle"},
    {"break_even", "Break-even", "The fewest processors on which the setting gains"},
    {"#_speedup", "Speed-up of #", "What another method would give, where tuning gains nothing"},
    {"iterations_wider", "If 20% wider", "The iterations if the spectrum is 20% wider"},
    {"iterations_narrower", "If 20% narrower", "The iterations if it is 20% narrower"},
    {"iterations_faster", "If 5% faster",
     "The iterations if the speed is 5% above that of the fit"},
    {"iterations_slower", "If 5% slower", "The iterations if it is 5% below"},
    {"step_costs", "Costs", "What a step on each level is charged"},
    {"halo", "Halo", "How far each fitted step reaches, in points or in products with L"},
    {"speedup_alone", "Alone",
     "What the cheapest fitted step that meets --tol gains on one processor"},
    {"named_speedup", "Without design", "The best speed-up with named methods alone"},
    {"speedup_limit", "Speed-up limit", "No hierarchy of named methods has more, by the bounds"},
    {"tableau_#", "Tableau of level #", "A designed stepper, as a file that --method reads"},
    {"candidates", "Candidates", "Settings tried"},
    PINT_FINE_ERROR_KEY,
    {0}};

const pint_command pint_tune_command = {
    .name = "tune",
    .summary = "Choose levels, coarsening and relaxation for a machine.",
    .example = "--model heat:n=15 --t-end 1 --steps 1024 --processors 64 --method sdirk2-l",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_MATRICES | PINT_TAKES_TABLEAUX |
             PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_tune_options),
    .keys = keys,
    .emphasis = {.shown = "coarsen nodes speedup iterations relax sweeper block_steps "
                          "node_processors sweeps method "
                          "coarsen_space cycle weight predict variant standing norm named_speedup",
                 .figure = "speedup"},
    .predict = predict};

pint_status pint_tune(const pint_spectrum *spectrum, const pint_tune_options *options,
                      const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_tune_command, spectrum, options, run, report, error);
}
